import { InputError, quote } from '../../../base/errors.js';
import { sizeText } from '../../../base/number-text.js';

const MOST_PATH_LENGTH = 4096;
const MOST_ARGUMENTS = 32;

/** A `$var`: a whole signal, or some bits of a bus. */
export interface Variable {
  /** Ends with a dot, unless it is empty. */
  readonly scope: string;
  readonly name: string;
  /** What value changes call it. Aliases share one. */
  readonly code: string;
  readonly type: string;
  readonly width: number;
  /** The indices of the first and the last digit of its values. */
  readonly left: number;
  readonly right: number;
}

/** Reads the header of a VCD file, word by word. */
export class Declarations {
  readonly variables: Variable[] = [];
  isComplete = false;
  private readonly scopes = [''];
  private command?: string;
  private arguments: string[] = [];
  private bytes = 0;

  constructor(private readonly mostBytes: number) {}

  read(word: string): void {
    this.bytes += word.length + 1;
    if (this.bytes > this.mostBytes) {
      throw new InputError(
        `The declarations take more than ${sizeText(this.mostBytes)}. Dump only the scope of the operands.`,
      );
    }
    if (this.command === undefined) {
      if (!word.startsWith('$') || word === '$end') {
        throw new InputError(
          `${quote(word)} is not a VCD declaration. Check that the file is a whole dump, with its header.`,
        );
      }
      this.command = word;
    } else if (word === '$end') {
      this.declare();
      [this.command, this.arguments] = [undefined, []];
    } else if (['$scope', '$upscope', '$var', '$enddefinitions'].includes(this.command)) {
      if (this.arguments.push(word) > MOST_ARGUMENTS || word === '$var') this.refuse();
    }
  }

  private declare(): void {
    const { command, scopes } = this;
    const scope = scopes[scopes.length - 1];
    if (command === '$var') this.variables.push(this.variableIn(scope));
    else if (command === '$enddefinitions') this.isComplete = true;
    else if (command === '$upscope' && scopes.length > 1) scopes.pop();
    else if (command === '$scope') {
      const path = `${scope}${unescaped(this.arguments.slice(1).join(' '))}.`;
      if (path.length > MOST_PATH_LENGTH) {
        throw new InputError(
          `The name of a scope is longer than ${sizeText(MOST_PATH_LENGTH)}. Check that each $scope has its $upscope.`,
        );
      }
      scopes.push(path);
    }
  }

  private variableIn(scope: string): Variable {
    const [type, size, code, ...words] = this.arguments;
    if (words.length === 0 || !/^\d{1,9}$/.test(size)) this.refuse();
    const reference = unescaped(words.join(''));
    const width = Number(size);
    const { name, left, right } = splitRange(reference);
    // Brackets that do not span the width pick an element of an array, and belong to the name.
    if (Math.abs(left - right) + 1 === width) return { scope, name, code, type, width, left, right };
    return { scope, name: reference, code, type, width, left: width - 1, right: 0 };
  }

  private refuse(): never {
    throw new InputError(
      `The declaration ${quote([this.command, ...this.arguments].join(' '))} is damaged. Write the dump again.`,
    );
  }
}

/** Takes `x[15:8]` or `x[3]` apart. Without brackets, the indices are NaN. */
export function splitRange(text: string): { name: string; left: number; right: number } {
  const range = /\[(-?\d{1,9})(?::(-?\d{1,9}))?\]$/.exec(text);
  return {
    name: text.slice(0, range?.index),
    left: Number(range?.[1]),
    right: Number(range?.[2] ?? range?.[1]),
  };
}

/** Verilog puts a backslash before a name with unusual characters. */
export function unescaped(name: string): string {
  return name.replaceAll('\\', '');
}
