import { InputError, quote } from '../../../base/errors.js';
import type { Collector } from '../collector.js';
import type { EdgeSampler } from './sampler.js';

/** These enclose value changes. Any other command, such as `$comment`, encloses text. */
const DUMP_COMMANDS = ['$dumpvars', '$dumpall', '$dumpon', '$dumpoff'];

/** Reads the body of a VCD file, word by word. */
export class Changes {
  /** As written, since femtoseconds soon outgrow a double. */
  private time = '0';
  /** A value whose code is the next word. */
  private value?: string;
  private isInText = false;
  private isOff = false;

  constructor(private readonly sampler: EdgeSampler) {}

  read(word: string): void {
    const { value } = this;
    const first = word[0];
    if (this.isInText) this.isInText = word !== '$end';
    else if (value !== undefined) this.change(word, value);
    else if (first === '#') this.advance(word);
    else if (first === '$') this.obey(word);
    else if (first === 'b' || first === 'B') this.value = word.slice(1);
    // Reals and strings keep their letter, so that they never pass for bits.
    else if ('rRsS'.includes(first)) this.value = word;
    else if (!'01xzXZuUwWlLhH-'.includes(first)) this.refuse(word);
    else if (word.length === 1) this.value = word;
    else this.change(word.slice(1), first);
  }

  finish(): Collector {
    if (this.isInText || this.value !== undefined) {
      throw new InputError(
        'The dump ends in the middle of a value or a command. Let the simulation finish, or remove the last lines.',
      );
    }
    this.sampler.endStep(this.time);
    return this.sampler.finish();
  }

  private change(code: string, value: string): void {
    this.value = undefined;
    if (!this.isOff) this.sampler.change(code, value);
  }

  private advance(word: string): void {
    const time = /^#0*(\d{1,30}(?:\.\d{1,30})?)$/.exec(word)?.[1] ?? this.refuse(word);
    if (Number(time) < Number(this.time)) {
      throw new InputError(
        `The time goes back from ${this.time} to ${time}. Check that this is one whole dump.`,
      );
    }
    if (time !== this.time) this.sampler.endStep(this.time);
    this.time = time;
  }

  private obey(command: string): void {
    if (command === '$enddefinitions')
      throw new InputError('A second dump begins here. Give each as a trace of its own.');
    this.isInText = command !== '$end' && !DUMP_COMMANDS.includes(command);
    if (command === '$dumpon') this.isOff = false;
    if (command !== '$dumpoff') return;
    this.sampler.endStep(this.time);
    this.sampler.forget();
    this.isOff = true;
  }

  private refuse(word: string): never {
    throw new InputError(
      `${quote(word)} is neither a time nor a value change. Remove it, or write the dump again.`,
    );
  }
}
