import { decodeText } from '../../base/io/files.js';
import { peek, type Chunks } from './bytes.js';

export const LF = 0x0a;
export const CR = 0x0d;

/** Turns UTF-16 into UTF-8, so that digits, separators and line ends are single bytes in any file. */
export async function* asciiCompatible(content: Chunks): Chunks {
  const [head, chunks] = await peek(content);
  const encoding = wideEncodingOf(head);
  if (!encoding) return yield* chunks;
  const decoder = new TextDecoder(encoding);
  for await (const chunk of chunks) yield Buffer.from(decoder.decode(chunk, { stream: true }));
  yield Buffer.from(decoder.decode());
}

/** Goes by the byte-order mark, or by the zero half of the first two characters. */
function wideEncodingOf(head: Buffer): string | undefined {
  const start = head.toString('hex');
  if (/^fffe|^((?!00)..00){2}/.test(start)) return 'utf-16le';
  if (/^feff|^(00(?!00)..){2}/.test(start)) return 'utf-16be';
  return undefined;
}

export function decodeLine(bytes: Buffer, start: number, end: number): string {
  const text = bytes.toString('utf8', start, end);
  if (text.includes('\ufffd')) return decodeText(bytes.subarray(start, end));
  // Files joined with `cat` have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
  return text === '\x1a' ? '' : text.replace(/^\ufeff+/, '');
}

/**
 * Regroups chunks so that each ends with a line end, and CRLF is never torn apart. A line that runs
 * on past `longest` bytes is cut off instead, and is the last.
 */
export async function* wholeLines(chunks: Chunks, longest: number): Chunks {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, chunk]);
    const end = Math.max(bytes.lastIndexOf(LF), bytes.subarray(0, -1).lastIndexOf(CR)) + 1;
    if (end > 0) yield bytes.subarray(0, end);
    rest = bytes.subarray(end);
    if (rest.length > longest + 1) break;
  }
  if (rest.length > 0) yield Buffer.concat([rest, Buffer.of(LF)]);
}

export function endOfLine(bytes: Buffer, at: number): number {
  while (bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

export function afterLineEnd(bytes: Buffer, end: number): number {
  return bytes[end] === CR && bytes[end + 1] === LF ? end + 2 : end + 1;
}
