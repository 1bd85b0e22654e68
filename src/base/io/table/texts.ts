import { areAllPlain, textField } from '../csv.js';

/** They are encoded as one string, whose length has a limit. */
const TEXTS_AT_ONCE = 4096;

/** Numbered fields of a CSV file, in UTF-8. */
export class Texts {
  readonly chunks: Uint8Array[] = [];
  /** Where each starts in all the chunks together, and where the last ends. */
  readonly bounds: Uint32Array;
  /** In bytes. */
  longest = 0;

  /** Each stays text in a spreadsheet, unless they are declared to be numbers. */
  constructor(count: number, textAt: (at: number) => string, kind: 'text' | 'numbers' = 'text') {
    this.bounds = new Uint32Array(count + 1);
    for (let first = 0; first < count; first += TEXTS_AT_ONCE) {
      const texts: string[] = [];
      for (let at = first; at < Math.min(count, first + TEXTS_AT_ONCE); at++) texts.push(textAt(at));
      this.append(kind === 'numbers' || areAllPlain(texts) ? texts : texts.map(textField), first);
    }
  }

  private append(fields: readonly string[], first: number): void {
    const { bounds } = this;
    const joined = fields.join('');
    const isAscii = Buffer.byteLength(joined) === joined.length;
    for (let at = 0; at < fields.length; at++) {
      const bytes = isAscii ? fields[at].length : Buffer.byteLength(fields[at]);
      bounds[first + at + 1] = bounds[first + at] + bytes;
      if (bytes > this.longest) this.longest = bytes;
    }
    this.chunks.push(
      isAscii ? Buffer.from(joined, 'latin1') : Buffer.concat(fields.map((field) => Buffer.from(field))),
    );
  }
}
