import { statSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { decodeText, type HashedFile, readBytes, sha256, unpacked } from '../../../base/io/files.js';
import { applyEdits, type Edit, tokensOf } from './tokens.js';

/** A source file as Yosys gets it: under a name of ours, so that no path reaches a script or the cache key. */
export interface Source extends HashedFile {
  readonly alias: string;
  readonly text: string;
  readonly isIncluded: boolean;
}

export type FileFinder = (name: string) => (HashedFile & { readonly text: string }) | undefined;

const ALIAS = /faultmeter_(\d+)\.v/g;

/**
 * Reads the files and all that they include or load memories from, named relative to `folder`. Includes are resolved here,
 * since Yosys would resolve `..` from the wrong place.
 */
export function readSources(
  paths: readonly string[],
  folder: string,
  includes: readonly string[] = [],
): Source[] {
  const queue = [...new Set(paths.map((path) => resolve(path)))];
  const listed = queue.length;
  const aliasOf = (path: string): string =>
    `faultmeter_${queue.includes(path) ? queue.indexOf(path) : queue.push(path) - 1}.v`;

  const sources: Source[] = [];
  for (const path of queue) {
    const { text, ...hashed } = readSource(path, folder);
    const folders = [dirname(path), ...includes, folder, ...queue.slice(0, listed).map(dirname)];
    const edits = includesOf(text).flatMap((include): Edit[] => {
      const found = findIn(folders, include.text);
      // A missing file is an error only if Yosys gets there: it may stand behind an `ifdef.
      return found ? [{ ...include, text: aliasOf(found) }] : [];
    });
    sources.push({
      ...hashed,
      alias: aliasOf(path),
      text: applyEdits(text, edits),
      isIncluded: sources.length >= listed,
    });
  }
  return sources;
}

/** For names that only elaboration can work out, such as those in parameters. It looks where `readSources` does. */
export function fileFinder(
  sources: readonly Source[],
  folder: string,
  includes: readonly string[],
): FileFinder {
  const folders = [...sources.map(({ file }) => dirname(resolve(folder, file))), ...includes, folder];
  return (name) => {
    const path = findIn(folders, name);
    return path === undefined ? undefined : readSource(path, folder);
  };
}

function findIn(folders: readonly string[], name: string): string | undefined {
  return folders.map((folder) => resolve(folder, name.replaceAll('\\', '/'))).find(isFile);
}

function readSource(path: string, folder: string): HashedFile & { text: string } {
  const bytes = readBytes(relative('.', path));
  return {
    file: relative(folder, path).replaceAll(sep, '/'),
    sha256: sha256(bytes),
    text: decodeText(unpacked(bytes, path)),
  };
}

/** Puts the files' own names back into a text from Yosys. */
export function withFileNames(text: string, sources: readonly Source[]): string {
  return text.replace(ALIAS, (alias, index: string) => sources[Number(index)]?.file ?? alias);
}

function includesOf(text: string): Edit[] {
  if (!/`include|\$readmem/.test(text)) return [];
  const includes: Edit[] = [];
  let previous = '';
  for (const { text: word, start } of tokensOf(text)) {
    if (/^(`include|\$readmem[bh])$/.test(previous) && /^".+"$/.test(word)) {
      includes.push({ start: start + 1, end: start + word.length - 1, text: word.slice(1, -1) });
    }
    if (word !== '(') previous = word;
  }
  return includes;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
