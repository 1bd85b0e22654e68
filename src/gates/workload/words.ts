import { InputError } from '../../base/errors.js';
import { sizeText } from '../../base/number-text.js';
import type { Chunks } from './bytes.js';
import { MAX_WORD_BYTES } from './limits.js';
import type { Messages } from './messages.js';
import { CR, LF } from './text.js';

const [TAB, END_OF_DOS_FILE, SPACE] = [0x09, 0x1a, 0x20];

/** Hands each word between white space to `take`, and counts the lines. A line may have any length. */
export async function readWords(
  content: Chunks,
  messages: Messages,
  take: (word: string) => void,
): Promise<void> {
  const decoder = new TextDecoder();
  let unfinished = '';
  let previous = 0;
  const scan = (text: string): void => {
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isBlank(code)) {
        if (at > start || unfinished !== '') take(bounded(unfinished + text.slice(start, at)));
        unfinished = '';
        start = at + 1;
        if (code === CR || (code === LF && previous !== CR)) messages.line++;
      }
      previous = code;
    }
    unfinished = bounded(unfinished + text.slice(start));
  };
  messages.line = 1;
  for await (const chunk of content) messages.locating(() => scan(decoder.decode(chunk, { stream: true })));
  messages.locating(() => scan(`${decoder.decode()} `));
}

/** With the no-break space of pasted text, and the byte-order marks of files joined with `cat`. */
function isBlank(code: number): boolean {
  if (code > SPACE) return code === 0xa0 || code === 0xfeff;
  return code === SPACE || (code >= TAB && code <= CR) || code === END_OF_DOS_FILE;
}

function bounded(word: string): string {
  if (word.length <= MAX_WORD_BYTES) return word;
  throw new InputError(
    `A word is longer than ${sizeText(MAX_WORD_BYTES)}. Check that this is the right file.`,
  );
}
