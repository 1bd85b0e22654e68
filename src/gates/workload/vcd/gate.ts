import { InputError, printable, quote } from '../../../base/errors.js';
import { GATES, NONE } from './flag.js';
import type { Signal, Controls } from './signals.js';

type Role = (typeof GATES)[number];

/** Tells operations from idle clock edges, and refuses a signal that does not behave as its name promised. */
export class EdgeFilter {
  private readonly activeEdges = { valid: 0, ready: 0, reset: 0 };
  private edges = 0;
  private passed = 0;
  /** Valid was active at the last edge, and ready was not. */
  private isWaiting = false;
  private isInReset = false;

  /** `levelOf` gives 0, 1 or x. */
  constructor(
    private readonly signals: Controls,
    private readonly levelOf: (role: Role) => string,
  ) {}

  /** Whether the edge at hand takes operands; undefined if that is unknown. */
  passes(): boolean | undefined {
    const [valid, ready] = [this.isActive('valid', true), this.isActive('ready', true)];
    this.isInReset = this.isActive('reset', false) === true;
    this.edges++;
    if (this.isWaiting && valid === false && !this.isInReset && this.signals.ready?.isFound) {
      throw new InputError(
        `${this.nameOf('valid')} ends before ${this.nameOf('ready')} comes, so they may be no handshake. Add ready=${NONE} to --signals, or ready=${printable(this.signals.ready.path)} if they are one.`,
      );
    }
    this.isWaiting = !this.isInReset && valid === true && ready === false;
    if (this.isInReset || valid === false || ready === false) return false;
    this.passed++;
    return valid && ready;
  }

  finish(): void {
    const { signals, activeEdges } = this;
    const looksInverted = signals.reset?.isFound && this.isInReset && 2 * activeEdges.reset > this.edges;
    if (looksInverted || activeEdges.reset === this.edges)
      this.refuse('reset', 'is active at most clock edges, the last too');
    for (const role of ['valid', 'ready'] as const)
      if (signals[role] && activeEdges[role] === 0) this.refuse(role, 'is not active at any clock edge');
    if (this.passed > 0) return;
    const names = GATES.filter((role) => signals[role]).map((role) => this.nameOf(role));
    throw new InputError(
      `No clock edge takes operands, going by ${names.join(' and ')}. Name other signals in --signals, or write valid=${NONE} to count every edge.`,
    );
  }

  private isActive(role: Role, withoutSignal: boolean): boolean | undefined {
    const signal = this.signals[role];
    if (!signal) return withoutSignal;
    const level = this.levelOf(role);
    if (level === 'x') return undefined;
    const isActive = (level === '1') !== signal.isInverted;
    if (isActive) this.activeEdges[role]++;
    return isActive;
  }

  private nameOf(role: Role): string {
    return quote((this.signals[role] as Signal).path);
  }

  private refuse(role: Role, problem: string): never {
    const path = printable((this.signals[role] as Signal).path);
    throw new InputError(
      `${this.nameOf(role)} ${problem}. In --signals, write ${role}=${path} if it is active high, ${role}=!${path} if low, or ${role}=${NONE}.`,
    );
  }
}
