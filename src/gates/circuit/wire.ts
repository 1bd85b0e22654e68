import { InputError, listSome, printable, quote } from '../../base/errors.js';
import { withCommas } from '../../base/number-text.js';
import type { Netlist } from '../netlist/netlist.js';
import { matcherFor } from '../netlist/paths.js';
import { type Clocking, type Levels, MAX_TERMS, type WiredCircuit } from './circuit.js';
import { checkClocks } from './clocks.js';
import type { Wiring } from './design.js';
import { Inputs } from './inputs.js';
import { defaultLane, namedLanes } from './lanes.js';
import { OUTPUT_ROLES, type Roles } from './outputs.js';
import { signalNames, Signals } from './signals.js';
import { cycleCount, sequencedBits } from './timeline.js';

/** In cells times cycles. To find out what a larger operation computes would take many minutes. */
const MAX_WORK = 2 ** 28;

/** Gives every input bit exactly one source: a tie, the clock, the setup and the steps, or an operand. */
export function wire(netlist: Netlist, wiring: Wiring): WiredCircuit {
  const { placeOf, mechanisms, scope, shift } = wiring;
  const inputs = new Inputs(netlist);
  const outputs = new Signals(netlist, 'output');
  const ties = inputs.values(wiring.tie ?? {}, (signal) => placeOf('tie', signal));
  inputs.claim(ties.keys(), placeOf('tie'));
  const clocking = clockingOf(wiring, inputs, outputs);

  const stray = mechanisms?.find((path) => !netlist.cells.some(matcherFor(path)));
  if (stray !== undefined) {
    throw new InputError(
      `${placeOf('mechanisms')}: there is no instance ${quote(stray)}. "faultmeter synth" lists the blocks.`,
    );
  }
  const [alarms, watched, ignored] = (['alarms', 'watch', 'ignore'] as const).map(
    (key) => wiring[key] && outputs.bits(wiring[key], placeOf(key)),
  );
  const others = { clocking, alarms, watched, ignored };
  const named = namedLanes(netlist, wiring, inputs);
  const inherited = inputs.values(wiring.inheritedTie ?? {}, (signal) => placeOf('inheritedTie', signal));
  for (const bit of inputs.claim(inputs.free([...inherited.keys()]), placeOf('tie')))
    ties.set(bit, inherited.get(bit) as boolean);
  const open = named ? inputs.free([...netlist.inputs.keys()]).map((bit) => netlist.inputs[bit].name) : [];
  if (open.length > 0) {
    throw new InputError(
      `${placeOf(wiring.lanes ? 'lanes' : 'products')}: nothing drives input ${listSome(open)}. Give it a value under "tie".`,
    );
  }

  const shape = named ?? defaultLane(netlist, wiring, inputs, others);
  const circuit = { netlist, ties, ...shape, ...others, mechanisms, scope, ...(shift && { shift }) };
  checkRoles(circuit, wiring);
  if (shift && !shape.op)
    throw new InputError(`${placeOf('shift')}: "shift" needs operands a and b. Name them under "lanes".`);
  if (clocking) {
    checkClocks(circuit, placeOf('clock'));
    checkSize(circuit, wiring);
  }
  return circuit;
}

/** Undefined if no key speaks of cycles. */
function clockingOf(wiring: Wiring, inputs: Inputs, outputs: Signals): Clocking | undefined {
  const { accumulate, placeOf } = wiring;
  const clock = inputs.claim(inputs.signals.bits(wiring.clock ?? [], placeOf('clock')), placeOf('clock'));
  const [setup, steps] = (['setup', 'steps'] as const).map((key): Levels[] =>
    (wiring[key] ?? []).map((cycle, at) => inputs.values(cycle, (signal) => placeOf(key, at, signal))),
  );
  const setUp = inputs.claim(sequencedBits({ setup }), placeOf('setup'));
  inputs.claim(
    sequencedBits({ setup: steps }).filter((bit) => !setUp.includes(bit)),
    placeOf('steps'),
  );
  const ready = wiring.ready === undefined ? undefined : readyOf(wiring.ready, outputs, placeOf('ready'));
  const isDriven = steps.length > 0 || accumulate !== undefined;
  const { latency = isDriven && !ready ? 0 : undefined } = wiring;
  if (latency !== undefined) {
    const given = {
      ...(steps.length > 0 && { steps }),
      ...(accumulate && { accumulate }),
      ...(ready && { ready }),
    };
    return { clock, setup, latency, ...given };
  }
  if (clock.length + setup.length === 0 && !ready) return undefined;
  const meaning = ready
    ? 'the most cycles that "ready" may take'
    : 'the clock edges from operands to result, which may be 0';
  throw new InputError(`${placeOf()}: "latency" is missing. Give ${meaning}.`);
}

function readyOf(text: string, outputs: Signals, place: string): Clocking['ready'] {
  const name = text.replace(/^\s*[!~]/, '');
  const bits = outputs.bits(name, place);
  if (bits.length === 1) return { bit: bits[0], level: name === text };
  throw new InputError(
    `${place}: "ready" is one bit, and ${quote(name)} has ${bits.length}. Name one, as in "x[0]".`,
  );
}

/** An alarm may be a bit of the result, such as its carry. */
function checkRoles(circuit: Roles & Pick<WiredCircuit, 'netlist'>, { placeOf }: Wiring): void {
  const roles = Object.values(OUTPUT_ROLES);
  roles.forEach((role, at) => {
    for (const earlier of role === OUTPUT_ROLES.alarm ? [] : roles.slice(0, at)) {
      const taken = new Set(earlier.bits(circuit));
      const clash = role.bits(circuit).filter((bit) => taken.has(bit));
      if (clash.length === 0) continue;
      throw new InputError(
        `${placeOf(role.key)}: ${listSome(signalNames(circuit.netlist, 'output', clash))} is under both "${earlier.key}" and "${role.key}". Give each output one role.`,
      );
    }
  });
}

function checkSize(circuit: WiredCircuit, { placeOf }: Wiring): void {
  const { netlist, clocking, lanes } = circuit;
  const terms = (lanes[0].operands.length >> 1) * (clocking?.accumulate ?? 1);
  if (terms > MAX_TERMS) {
    throw new InputError(
      `${placeOf('accumulate')}: an operation would have ${withCommas(terms)} products, and the most is ${withCommas(MAX_TERMS)}. Accumulate fewer.`,
    );
  }
  const cycles = cycleCount(clocking);
  if (cycles * netlist.cells.length > MAX_WORK) {
    throw new InputError(
      `${placeOf()}: ${printable(netlist.name)} has ${withCommas(netlist.cells.length)} cells, and an operation ${withCommas(cycles)} cycles. Their product may be 2^28 at most: use fewer cycles.`,
    );
  }
}
