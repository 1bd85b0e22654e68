// Bytes become text here, as the web's Encoding Standard has it: UTF-8, unless a byte-order mark says UTF-16.
// Any other byte becomes U+FFFD, which does no harm in a comment or a title.
import { getBOMEncoding, legacyHookDecode, TextDecoder } from '@exodus/bytes/encoding-lite.js';
import { InputError, quote } from '../errors.js';
import { type Chunks, peek } from './stream.js';

/** A text in pieces of any length. Its lines end in `\n`. */
export type TextPieces = AsyncIterable<string> | readonly string[];

/** What the decoder puts for a byte that it cannot read. */
export const UNDECODED = '\ufffd';
export const SAVE_AS_UTF8 = 'Save the file as UTF-8, which Excel calls "CSV UTF-8".';

export function decodeText(bytes: Uint8Array): string {
  return withLineFeeds(legacyHookDecode(bytes));
}

/** The same, for a file of any size. */
export async function* decodeStream(content: Chunks): TextPieces {
  const [head, chunks] = await peek(content);
  const decoder = new TextDecoder(getBOMEncoding(head) ?? 'utf-8');
  let held = '';
  for await (const chunk of chunks) {
    const text = held + decoder.decode(chunk, { stream: true });
    // It may be the first half of CRLF.
    held = text.endsWith('\r') ? '\r' : '';
    yield withLineFeeds(text.slice(0, text.length - held.length));
  }
  yield withLineFeeds(held + decoder.decode());
}

/** DOS ends a file with Ctrl-Z. */
function withLineFeeds(text: string): string {
  return text.replace(/\r\n?/g, '\n').replaceAll('\x1a', '\n');
}

/** Refuses what is no text at all. `place` is for a caller that has no `Messages` to add it. */
export function checkIsText(text: string, place?: string): void {
  if (text.includes('\0')) refuse('This is not text, or it is UTF-16 without a byte-order mark', place);
}

/** For text of which every character matters, such as a name or a remark. */
export function checkDecoded(text: string, place?: string): void {
  if (text.includes(UNDECODED)) refuse(`${quote(text)} has a character that is not in UTF-8`, place);
}

function refuse(problem: string, place?: string): never {
  throw new InputError(`${place ? `${place}: ` : ''}${problem}. ${SAVE_AS_UTF8}`);
}
