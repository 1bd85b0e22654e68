import { decodeText, type HashedFile } from '../../../base/io/files.js';
import { Library } from './library.js';

/** Many circuits of one run share a library, which takes longer to read than a small circuit. */
let last: { readonly key: string; readonly library: WeakRef<Library> } | undefined;

export function libraryOf(sources: readonly (HashedFile & { readonly bytes: Buffer })[]): Library {
  const key = sources.map(({ file, sha256 }) => file + sha256).join();
  const library =
    (last?.key === key && last.library.deref()) ||
    sources.map(({ bytes, file }) => new Library(decodeText(bytes), file)).reduce((all, one) => all.add(one));
  last = { key, library: new WeakRef(library) };
  return library;
}
