import { InputError, printable } from '../errors.js';
import { SAVE_AS_UTF8, UNDECODED } from './text.js';

export type Warn = (warning: string) => void;

/** Puts the file and the line before errors and warnings, so that code which reads cells need not know them. */
export class Messages {
  /** The line being read, counted from 1; 0 while the file as a whole is meant. */
  line = 0;
  /** What the file has for lines. */
  unit = 'line';
  readonly warnings: string[] = [];
  readonly file: string;
  private readonly kindsWarnedOf = new Set<string>();

  constructor(file: string) {
    this.file = printable(file);
  }

  /** The file, and the line being read. */
  get place(): string {
    return this.placeOf(this.line);
  }

  readonly warn = (message: string): void => this.warnAt(this.line, message);

  /** Keeps the first of each kind, since what is odd in one row is usually odd in all. */
  warnAt(line: number, message: string): void {
    const kind = message.replace(/".*"/s, '');
    if (!this.kindsWarnedOf.has(kind)) this.warnings.push(`${this.placeOf(line)}: ${message}`);
    this.kindsWarnedOf.add(kind);
  }

  /** An `InputError` gets its place; any other error passes through. */
  locate(error: unknown): unknown {
    if (!(error instanceof InputError)) return error;
    const { message } = error;
    const needsHint = message.includes(UNDECODED) && !message.includes(SAVE_AS_UTF8);
    const hint = needsHint
      ? ` ${UNDECODED} is a control code, or a character that is not in UTF-8. ${SAVE_AS_UTF8}`
      : '';
    return new InputError(`${this.place}: ${message}${hint}`);
  }

  /** Does `work`, and locates what it throws. */
  locating<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.locate(error);
    }
  }

  private placeOf(line: number): string {
    return line > 0 ? `${this.file}, ${this.unit} ${line}` : this.file;
  }
}
