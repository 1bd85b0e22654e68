import { InputError, printable } from '../../base/errors.js';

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

  readonly warn = (message: string): void => this.warnAt(this.line, message);

  /** Keeps the first of each kind, since what is odd in one row is usually odd in all. */
  warnAt(line: number, message: string): void {
    const kind = message.replace(/".*"/s, '');
    if (!this.kindsWarnedOf.has(kind)) this.warnings.push(this.placed(line, message));
    this.kindsWarnedOf.add(kind);
  }

  /** An `InputError` gets its place; any other error passes through. */
  locate(error: unknown): unknown {
    return error instanceof InputError ? new InputError(this.placed(this.line, error.message)) : error;
  }

  /** Does `work`, and locates what it throws. */
  locating<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.locate(error);
    }
  }

  private placed(line: number, message: string): string {
    return `${this.file}${line > 0 ? `, ${this.unit} ${line}` : ''}: ${message}`;
  }
}
