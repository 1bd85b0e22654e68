import { InputError, quote } from '../../base/errors.js';
import { Collector, type TraceRequest } from './collector.js';
import type { Messages } from '../../base/io/messages.js';
import { isNumeric } from './numbers.js';
import { readWords } from './words.js';
import type { TextPieces } from '../../base/io/text.js';
import { operandLayout } from './columns.js';

/** So many pairs show whether the words are padded to one length. */
const PAIRS_AHEAD = 1000;

/** finjenv's name for a file whose words hold two bytes, one for each lane of NVDLA's multiplier. */
const TWO_LANES = /(?<!\d)8bit-nvdla\b[^/\\]*$/i;

const TOO_WIDE =
  'Use a wider circuit. If a word holds two 8-bit operands, name the file NAME.8bit-nvdla.hex.';

interface Pair {
  readonly line: number;
  readonly words: readonly string[];
}

/** Words of one length, of which some are hexadecimal and nothing else: neither decimal nor in a header's place. */
export function resemblesHex(text: string): boolean {
  const lines = text
    .replace(/(\/\/|#).*/g, '')
    .trim()
    .split(/\s*\n/, 1000)
    .map((line) => line.trim().split(/\s+/));
  const words = lines.flat();
  const belowHeader = lines.length > 1 ? lines.slice(1).flat() : words;
  return (
    words.every((word) => /^[\da-f]{2,}$/i.test(word) && word.length === words[0].length) &&
    belowHeader.some((word) => !isNumeric(word))
  );
}

/** Tallies a stimulus for `$readmemh`, whose words are a and b in turn. */
export async function readHex(
  text: TextPieces,
  request: TraceRequest,
  messages: Messages,
): Promise<Collector> {
  const collector = new Collector(operandLayout(['a', 'b']), request, messages.warn);
  const pairs = new HexPairs(collector, messages);
  const syntax = new HexSyntax(messages, (digits) => pairs.add(digits));
  await readWords(text, messages, (word) => syntax.read(word));
  messages.locating(() => {
    syntax.finish();
    pairs.finish();
  });
  return collector;
}

/** Passes on the digits of each operand, without comments and addresses. */
class HexSyntax {
  private words = 0;
  private commentLine = 0;
  private isInBlockComment = false;
  /** The last line with operands, and their number. */
  private line = 0;
  private wordsInLine = 0;

  constructor(
    private readonly messages: Messages,
    private readonly take: (digits: string) => void,
  ) {}

  read(text: string): void {
    if (this.commentLine === this.messages.line) return;
    for (const part of /[/#]/.test(text) ? text.split(/(\/\/|\/\*|\*\/|#)/) : [text]) {
      if (this.isInBlockComment) this.isInBlockComment = part !== '*/';
      else if (part === '/*') this.isInBlockComment = true;
      else if (part === '//' || part === '#') this.commentLine = this.messages.line;
      else if (part !== '' && this.commentLine !== this.messages.line) this.readWord(part);
    }
  }

  finish(): void {
    if (this.isInBlockComment) throw new InputError('The file ends inside a comment. Close it with */.');
    this.checkLine();
    this.messages.line = this.line;
    if (this.words === 0)
      throw new InputError('There are no operands. Write a and b in turn, as in 0a 03 f0 14.');
    if (this.words % 2 === 1) {
      throw new InputError('The last a has no b. Check that the file is whole, and holds a and b in turn.');
    }
  }

  private readWord(word: string): void {
    const digits = /^(?:0x|@)?([\da-f][\da-f_]*)$/i.exec(word)?.[1].replaceAll('_', '');
    if (digits === undefined) throw new InputError(complaintAbout(word));
    if (word.startsWith('@')) {
      if (parseInt(digits, 16) === this.words) return;
      throw new InputError(
        `The address ${quote(word)} skips or overwrites words. List the operands in order, from address 0.`,
      );
    }
    if (this.line !== this.messages.line) {
      this.checkLine();
      if (this.wordsInLine > 3) {
        this.messages.warnAt(this.line, 'The words of a line are read as a and b in turn, not as columns.');
      }
      [this.line, this.wordsInLine] = [this.messages.line, 0];
    }
    this.words++;
    this.wordsInLine++;
    this.take(digits);
  }

  private checkLine(): void {
    // A file of three words in all has lost its fourth.
    if (this.wordsInLine !== 3 || (this.words === 3 && this.line === this.messages.line)) return;
    this.messages.line = this.line;
    throw new InputError(
      'The line has three words, but a hex file holds only a and b in turn. For a count or an addend, write CSV with 0x before each operand.',
    );
  }
}

function complaintAbout(word: string): string {
  if (/^:[\da-f]{10}/i.test(word))
    return 'This is Intel HEX, a memory image. Write the operands as words, as in 0a 03 f0 14.';
  if (/^[\da-fxz_?]+$/i.test(word))
    return `${quote(word)} has unknown bits. Remove the pair, or give it a value.`;
  return `${quote(word)} is not a hexadecimal word. Write two's complement between spaces, as in 0a 03 f0 14, and put // before other text. If this is a table, name the file .csv.`;
}

/** Pairs the words up, and gives them their width. */
class HexPairs {
  private a?: string;
  /** The first pairs, which wait until `digits` is known. */
  private ahead?: Pair[] = [];
  /** The length of every word, if they are padded to one. */
  private digits?: number;
  private readonly hasTwoLanes: boolean;

  constructor(
    private readonly collector: Collector,
    private readonly messages: Messages,
  ) {
    this.hasTwoLanes = TWO_LANES.test(messages.file);
  }

  add(word: string): void {
    const { a, ahead } = this;
    this.a = a === undefined ? word : undefined;
    if (a === undefined) return;
    if (!ahead) this.tally([a, word]);
    else if (ahead.push({ line: this.messages.line, words: [a, word] }) === PAIRS_AHEAD) this.finish();
  }

  /** Tallies the pairs that are waiting. */
  finish(): void {
    const { ahead, messages } = this;
    this.ahead = undefined;
    if (!ahead?.length) return;
    const first = ahead[0].words;
    const odd = ahead.find(({ words }) => words.some((word) => word.length !== first[0].length));
    if (odd && first.join().toLowerCase() === 'a,b') {
      messages.line = ahead[0].line;
      throw new InputError('"a b" may be a header or a pair. Put // before it, or write 0a 0b.');
    }
    if (odd) {
      messages.warnAt(
        odd.line,
        "The words differ in length, so each is taken as the port's bits, with zeros in front.",
      );
    } else this.digits = first[0].length;
    for (const { line, words } of ahead) {
      messages.line = line;
      this.tally(words);
    }
  }

  private tally(words: readonly string[]): void {
    const digits = this.hasTwoLanes ? 4 : this.digits;
    const odd = digits && words.find((word) => word.length !== digits);
    if (odd) {
      throw new InputError(
        `${quote(odd)} should have ${digits} digits. Check that the file is whole, and pad all words to one length.`,
      );
    }
    if (!this.hasTwoLanes) {
      const width = digits && 4 * digits;
      return this.collector.addWords(
        words.map((word) => ({ text: `0x${word}`, width })),
        TOO_WIDE,
      );
    }
    for (const at of [0, 2]) {
      const lane = words.map((word) => ({ text: `0x${word.slice(at, at + 2)}`, width: 8 }));
      this.collector.addWords(lane, 'Use a circuit with operands of 8 bits or more.');
    }
  }
}
