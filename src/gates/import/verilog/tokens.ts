export interface Token {
  readonly text: string;
  readonly start: number;
  /** Whether it is part of a `` `define ``. */
  readonly inMacro: boolean;
}

const TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\[^])*"?|\\\n|\\\S+|'?[`\w$]+|\S|\n/g;

/** Enough of Verilog's words to find modules, includes and gates. Comments are left out. */
export function* tokensOf(text: string): Generator<Token> {
  let inMacro = false;
  for (const { 0: word, index } of text.matchAll(TOKEN)) {
    if (word === '`define') inMacro = true;
    if (word === '\n') inMacro = false;
    else if (word !== '\\\n' && !word.startsWith('//') && !word.startsWith('/*')) {
      yield { text: word, start: index, inMacro };
    }
  }
}

export function isIdentifier(word: string | undefined): word is string {
  return word !== undefined && /^[A-Za-z_\\]/.test(word);
}

export function unescaped(identifier: string): string {
  return identifier.replace(/^\\/, '');
}

export interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** The edits are in order. Line breaks survive them, so that messages and sources keep their line numbers. */
export function applyEdits(text: string, edits: readonly Edit[]): string {
  let done = 0;
  const parts = edits.map((edit) => {
    const part =
      text.slice(done, edit.start) + edit.text + text.slice(edit.start, edit.end).replace(/[^\n]/g, '');
    done = edit.end;
    return part;
  });
  return parts.join('') + text.slice(done);
}

const OPENERS = new Set(['(', '[', '{']);
const CLOSERS = new Set([')', ']', '}']);

/** 1 for a bracket that opens, and -1 for one that closes. */
export const depthChange = (word: string): number => Number(OPENERS.has(word)) - Number(CLOSERS.has(word));
