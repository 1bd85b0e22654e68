import type { Source } from './sources.js';
import { withoutTiming } from './timing.js';
import { type Token, tokensOf } from './tokens.js';

/** Thrown at the first thing that a plain netlist does not have. */
export class NotANetlist extends Error {}

/** Nothing after it can be trusted, in any module. */
export class BadDirective extends NotANetlist {}

export type SourceText = Pick<Source, 'file' | 'text' | 'alias' | 'isIncluded'>;

interface Word {
  readonly text: string;
  readonly isSpaced: boolean;
}

interface OpenFile {
  readonly source: SourceText;
  readonly tokens: Iterator<Token, undefined>;
  line: number;
  nextBreak: number;
  end: number;
}

const MAX_INCLUDES = 32;
const IGNORED = /^`(delay_mode_\w+|(no)?suppress_faults|(en|dis)able_portfaults)$/;

/**
 * The words of all sources after conditions, includes and macros, with no timing in them.
 * A macro that has arguments or stands in another is left as it is, for Yosys.
 */
export class Words {
  /** These describe the word that was taken last. */
  file = '';
  line = 1;
  isSpaced = true;
  inCellDefine = false;

  private readonly open: OpenFile[];
  private readonly macros = new Map<string, Word[]>([
    ['SYNTHESIS', [{ text: '1', isSpaced: true }]],
    ['YOSYS', [{ text: '1', isSpaced: true }]],
  ]);
  private readonly conditions: ('waiting' | 'taken' | 'done')[] = [];
  /** Last first. */
  private pending: Word[] = [];
  private macro?: Word[];
  private inMacro = false;

  constructor(private readonly sources: readonly SourceText[]) {
    // The models of sky130 and its like work without timing only under these.
    if (sources.some(({ text }) => text.includes('`celldefine')))
      this.macros.set('FUNCTIONAL', []).set('UNIT_DELAY', []);
    this.open = sources
      .filter(({ isIncluded }) => !isIncluded)
      .map(opened)
      .reverse();
  }

  /** Empty at the end. */
  next(): string {
    const isPlain = this.pending.length === 0;
    const word = this.expanded();
    if (word !== 'specify' || !isPlain) return word;
    const block: string[] = [];
    for (let inner = this.expanded(); inner !== 'endspecify'; inner = this.expanded()) {
      if (!inner) throw new BadDirective();
      block.push(inner);
    }
    const rest = ['endspecify', ...withoutTiming(block)].map((text) => ({ text, isSpaced: true }));
    this.pending.push(...rest.reverse());
    return word;
  }

  private expanded(): string {
    for (let previous = '', word = ''; ; previous = word) {
      const waiting = this.pending.pop();
      if (waiting) {
        this.isSpaced = waiting.isSpaced;
        return waiting.text;
      }
      word = this.raw();
      // One of sky130's models repeats the name of its guard there.
      if (previous === '`endif' && this.macros.has(word)) continue;
      if (!word && this.conditions.length > 0) throw new BadDirective();
      if (this.inMacro) this.define(word);
      else if (word[0] === '`' ? !this.obey(word) : this.isActive()) return word;
    }
  }

  private isActive(): boolean {
    return this.conditions.length === 0 || this.conditions.every((state) => state === 'taken');
  }

  private define(word: string): void {
    if (word !== '`define') return void this.macro?.push({ text: word, isSpaced: this.isSpaced });
    const name = this.raw();
    this.macro = this.isActive() ? [] : undefined;
    if (this.macro) this.macros.set(name, this.macro);
  }

  /** False if the word is no directive and no macro that is understood here. */
  private obey(word: string): boolean {
    const { conditions, macros } = this;
    if (word === '`ifdef' || word === '`ifndef') {
      conditions.push(macros.has(this.raw()) === (word === '`ifdef') ? 'taken' : 'waiting');
    } else if (word === '`else' || word === '`elsif' || word === '`endif') {
      const state = conditions.pop();
      if (!state) throw new BadDirective();
      if (word === '`endif') return true;
      const holds = word === '`else' || macros.has(this.raw());
      conditions.push(state !== 'waiting' ? 'done' : holds ? 'taken' : 'waiting');
    } else if (!this.isActive() || IGNORED.test(word)) {
      return true;
    } else if (word === '`celldefine' || word === '`endcelldefine' || word === '`resetall') {
      this.inCellDefine = word === '`celldefine';
    } else if (word === '`timescale') {
      for (let units = 0, unit = word; unit && units < 2; units += Number(unit.endsWith('s')))
        unit = this.raw();
    } else if (word === '`default_nettype') {
      this.raw();
    } else if (word === '`undef') {
      macros.delete(this.raw());
    } else if (word === '`include') {
      this.include(this.raw());
    } else {
      const body = macros.get(word.slice(1));
      if (!body || body[0]?.isSpaced === false) return false;
      this.pending = body.toReversed();
    }
    return true;
  }

  private include(quoted: string): void {
    const source = this.sources.find(({ alias }) => quoted === `"${alias}"`);
    if (!source || this.open.length > this.sources.length + MAX_INCLUDES) throw new BadDirective();
    this.open.push(opened(source));
  }

  private raw(): string {
    for (let file = this.open.at(-1); file; this.open.pop(), file = this.open.at(-1)) {
      const token = file.tokens.next().value;
      if (!token) continue;
      for (; file.nextBreak >= 0 && file.nextBreak < token.start; file.line++) {
        file.nextBreak = file.source.text.indexOf('\n', file.nextBreak + 1);
      }
      this.file = file.source.file;
      this.line = file.line;
      this.isSpaced = token.start !== file.end;
      this.inMacro = token.inMacro;
      file.end = token.start + token.text.length;
      return token.text;
    }
    this.inMacro = false;
    return '';
  }
}

function opened(source: SourceText): OpenFile {
  if (source.text.includes('translate_off')) throw new BadDirective();
  return { source, tokens: tokensOf(source.text), line: 1, nextBreak: source.text.indexOf('\n'), end: -1 };
}
