// What a circuit is given in each clock cycle of an operation. All simulators follow this.
import type { Circuit, Clocking, Levels } from './circuit.js';

export interface Cycle {
  /** From 1 as the operands come, and 0 without a clock. Setup and the earlier operation have none, and no flips. */
  readonly number?: number;
  /** It belongs to the operation that only leaves its state to ours. */
  readonly isEarlier: boolean;
  /** Of the inputs that `setup` and `steps` have set so far. Their others are 0. */
  readonly levels: Levels;
  /** For each port of a lane, the operand that it has, by its position in the signature. Without one it is 0. */
  readonly operands: readonly (number | undefined)[];
  /** Whether the result can be read: `ready` counts from here on. */
  readonly isOpen: boolean;
  /** The result is read at the latest. Every other cycle ends with a clock pulse. */
  readonly isLast: boolean;
}

/** The cycles in which `steps` and fresh operands come. */
const drivenCycles = ({ steps = [], accumulate = 0 }: Clocking): number => Math.max(steps.length, accumulate);

/** The number of the cycle in which the result is read at the latest. */
const lastCycle = (clocking: Clocking): number => drivenCycles(clocking) + clocking.latency + 1;

/** Of one operation, with its setup. */
export const cycleCount = (clocking?: Clocking): number =>
  clocking ? clocking.setup.length + lastCycle(clocking) : 1;

/** Those in which the fault-free circuit is at work on an operation. A longer wait for `ready` adds none. */
export function busyCycles(clocking: Circuit['clocking']): number[] {
  if (!clocking) return [0];
  return Array.from({ length: clocking.readBy ?? lastCycle(clocking) }, (_, at) => at + 1);
}

/** The input bits that `setup` and `steps` drive. */
export function sequencedBits({ setup, steps = [] }: Pick<Clocking, 'setup' | 'steps'>): number[] {
  return [...new Set([...setup, ...steps].flatMap((changes) => [...changes.keys()]))];
}

/** `ports` is the number that a lane has. */
export function* timelineOf(
  clocking: Circuit['clocking'],
  ports: number,
  hasEarlier: boolean,
): Generator<Cycle> {
  if (!clocking) {
    const operands = Array.from({ length: ports }, (_, port) => port);
    return yield { number: 0, isEarlier: false, levels: new Map(), operands, isOpen: true, isLast: true };
  }
  if (hasEarlier) yield* operationOf(clocking, ports, true);
  yield* operationOf(clocking, ports, false);
}

/** The next operation's setup begins in the cycle in which the earlier one's result is read. */
function* operationOf(clocking: Clocking, ports: number, isEarlier: boolean): Generator<Cycle> {
  const { setup, steps = [] } = clocking;
  const [driven, last] = [drivenCycles(clocking), lastCycle(clocking)];
  let levels: Levels = new Map();
  for (let number = 1 - setup.length; number <= (isEarlier ? last - 1 : last); number++) {
    const changes = number > 0 ? steps[number - 1] : setup[setup.length - 1 + number];
    if (changes) levels = new Map([...levels, ...changes]);
    const isOurs = number > 0 && !isEarlier;
    yield {
      number: isOurs ? number : undefined,
      isEarlier,
      levels,
      operands: Array.from({ length: ports }, (_, port) => operandAt(clocking, number, port, ports)),
      isOpen: isOurs && number > driven,
      isLast: number === last,
    };
  }
}

function operandAt(
  { accumulate, holdsAddend }: Clocking,
  cycle: number,
  port: number,
  ports: number,
): number | undefined {
  if (cycle < 1) return undefined;
  if (accumulate === undefined) return port;
  const factors = ports - (ports % 2);
  if (port < factors) return cycle <= accumulate ? (cycle - 1) * factors + port : undefined;
  return cycle === 1 || holdsAddend ? accumulate * factors : undefined;
}
