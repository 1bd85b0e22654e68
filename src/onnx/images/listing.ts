import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileError, InputError, listSome, printable } from '../../base/errors.js';
import type { Warn } from '../../base/io/messages.js';

export interface Listing {
  /** From the folder, with forward slashes. */
  readonly names: readonly string[];
  /** None if the folder has no subfolders with pictures. */
  readonly labels?: Int32Array;
}

const PICTURE = /\.(png|jpe?g|jfif)$/i;
const OTHER_PICTURE = /\.(bmp|gif|tiff?|webp|p[bgp]m|heic|avif|jp2|jxl)$/i;
const HIDDEN = /^(\.|__MACOSX$|__pycache__$|@eaDir$)/;

/** The pictures of a folder, class by class. `isLabelled` says that a file gives their labels. */
export function listPictures(folder: string, isLabelled: boolean, warn: Warn): Listing {
  const top = entriesOf(folder, '');
  const classes = top.folders.map((name) => ({
    name,
    files: filesBelow(folder, name, [realpathSync(folder)]),
  }));
  const all = [...top.files, ...classes.flatMap(({ files }) => files)];
  const isPicture = (name: string): boolean => PICTURE.test(name);
  const [shown, others] = [printable(folder), all.filter((name) => OTHER_PICTURE.test(name))];
  if (!all.some(isPicture)) {
    const wayOut =
      others.length > 0
        ? `Convert ${listSome(others, 3)} to PNG.`
        : 'For a .npy or IDX file, name the file itself.';
    throw new InputError(`${shown} holds no PNG or JPEG images. ${wayOut}`);
  }
  if (others.length > 0)
    warn(`${shown}: only PNG and JPEG are read, which leaves out ${listSome(others, 3)}.`);

  const loose = top.files.filter(isPicture);
  const empty = classes.filter(({ files }) => !files.some(isPicture)).map(({ name }) => name);
  if (empty.length === classes.length) return { names: loose };
  if (loose.length > 0)
    warn(`${shown}: images outside the subfolders have no class, which leaves out ${listSome(loose, 3)}.`);

  const numbers = classNumbers(top.folders);
  if (!isLabelled && numbers?.some((number, position) => number !== position)) {
    warn(
      `${shown}: the names of the subfolders are taken as the classes. torchvision's ImageFolder would count ${listSome(top.folders, 4)} from 0 instead; for that, put a letter before each name.`,
    );
  }
  if (!isLabelled && !numbers && empty.length > 0)
    warn(`${shown}: subfolders without images still count as classes: ${listSome(empty)}.`);
  const pictures = classes.flatMap(({ files }, position) =>
    files.filter(isPicture).map((name) => ({ name, label: numbers?.[position] ?? position })),
  );
  return { names: pictures.map(({ name }) => name), labels: Int32Array.from(pictures, ({ label }) => label) };
}

/** Names are classes if all are different whole numbers, short enough not to be identifiers such as WordNet's. */
function classNumbers(names: readonly string[]): number[] | undefined {
  const numbers = names.map(Number);
  const areNumbers = names.every((name) => /^\d{1,5}$/.test(name)) && new Set(numbers).size === names.length;
  return areNumbers ? numbers : undefined;
}

/** Python sorts by code point, as the bytes of UTF-8 do and JavaScript does not. */
function byCodePoint(a: string, b: string): number {
  return Buffer.compare(Buffer.from(a), Buffer.from(b));
}

/** In ImageFolder's order: by the path of their folder, then by name. */
function filesBelow(root: string, start: string, outer: readonly string[]): string[] {
  const walk = (name: string, above: readonly string[]): { name: string; files: string[] }[] => {
    const { files, folders } = entriesOf(root, name);
    const real = realpathSync(join(root, name));
    if (above.includes(real))
      throw new InputError(
        `${printable(join(root, name))} links to a folder that it is in. Remove the link.`,
      );
    return [{ name, files }, ...folders.flatMap((inner) => walk(inner, [...above, real]))];
  };
  return walk(start, outer)
    .sort((a, b) => byCodePoint(a.name, b.name))
    .flatMap(({ files }) => files);
}

function entriesOf(root: string, folder: string): { files: string[]; folders: string[] } {
  const [files, folders]: string[][] = [[], []];
  let path = join(root, folder);
  try {
    for (const entry of readdirSync(path, { withFileTypes: true })) {
      if (HIDDEN.test(entry.name)) continue;
      const name = folder ? `${folder}/${entry.name}` : entry.name;
      path = join(root, name);
      const stats = entry.isSymbolicLink() ? statSync(path) : entry;
      if (stats.isDirectory()) folders.push(name);
      else if (stats.isFile()) files.push(name);
    }
  } catch (error) {
    throw fileError(error, 'read', printable(path));
  }
  return { files: files.sort(byCodePoint), folders: folders.sort(byCodePoint) };
}
