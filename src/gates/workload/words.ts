import { InputError } from '../../base/errors.js';
import type { Messages } from '../../base/io/messages.js';
import type { TextPieces } from '../../base/io/text.js';
import { sizeText } from '../../base/number-text.js';
import { MAX_WORD_BYTES } from './limits.js';

const [TAB, LINE_FEED, FORM_FEED, SPACE] = Buffer.from('\t\n\f ');

/** Hands each word between white space to `take`, and counts the lines. A line may have any length. */
export async function readWords(
  text: TextPieces,
  messages: Messages,
  take: (word: string) => void,
): Promise<void> {
  let unfinished = '';
  const scan = (piece: string): void => {
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const code = piece.charCodeAt(at);
      if (!isBlank(code)) continue;
      if (at > start || unfinished !== '') take(bounded(unfinished + piece.slice(start, at)));
      unfinished = '';
      start = at + 1;
      if (code === LINE_FEED) messages.line++;
    }
    unfinished = bounded(unfinished + piece.slice(start));
  };
  messages.line = 1;
  for await (const piece of text) messages.locating(() => scan(piece));
  messages.locating(() => scan(' '));
}

/** With the no-break space of pasted text, and the byte-order marks of files joined with `cat`. */
function isBlank(code: number): boolean {
  if (code > SPACE) return code === 0xa0 || code === 0xfeff;
  return code === SPACE || (code >= TAB && code <= FORM_FEED);
}

function bounded(word: string): string {
  if (word.length <= MAX_WORD_BYTES) return word;
  throw new InputError(
    `A word is longer than ${sizeText(MAX_WORD_BYTES)}. Check that this is the right file.`,
  );
}
