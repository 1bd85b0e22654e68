// One operation of the fault-free circuit and of the faulty one, as a value change dump (IEEE 1364).
import { Names } from '../../base/names.js';
import { VERSION } from '../../base/package.js';
import type { Circuit } from '../../gates/circuit/circuit.js';
import { cycleCount } from '../../gates/circuit/timeline.js';
import type { Sites } from '../../gates/faults/sites.js';
import { type Port, UNCONNECTED } from '../../gates/netlist/netlist.js';
import type { Beat, Side } from './lockstep.js';
import { bitOf } from './replay.js';

/** In nanoseconds. A cycle begins as the clock rises, and that falls half-way. */
const PERIOD = 10;
/** In cells times cycles. A larger dump leaves out the gates that store nothing. */
const MOST_FOR_GATES = 2 ** 22;

interface Variable {
  readonly scope: readonly string[];
  readonly name: string;
  readonly width: number;
  /** Its digits, highest first. */
  valueAt(beat: Beat, isClockHigh: boolean): string;
}

export function vcdOf(circuit: Circuit, sites: Sites, beats: Iterable<Beat>): string {
  const variables: Variable[] = [
    { scope: [], name: 'cycle', width: 32, valueAt: ({ cycle }) => cycle.number?.toString(2) ?? 'x' },
    ...variablesOf(circuit, sites, 'good', ({ faultFree }) => faultFree),
    ...variablesOf(circuit, sites, 'faulty', ({ faulty }) => faulty),
  ];
  const lines = [
    `$version faultmeter ${VERSION} $end`,
    '$timescale 1ns $end',
    ...declarations(variables),
    '$enddefinitions $end',
  ];
  const values: string[] = [];
  let time = 0;
  for (const beat of beats) {
    for (const isClockHigh of [time > 0, false]) {
      lines.push(`#${time}`);
      variables.forEach(({ width, valueAt }, at) => {
        const value = valueAt(beat, isClockHigh);
        if (value !== values[at]) lines.push(width > 1 ? `b${value} ${codeOf(at)}` : value + codeOf(at));
        values[at] = value;
      });
      time += PERIOD / 2;
    }
  }
  return `${lines.join('\n')}\n#${time}\n`;
}

function variablesOf(
  { netlist, clocking }: Circuit,
  sites: Sites,
  scope: string,
  sideOf: (beat: Beat) => Side,
): Variable[] {
  const digit = (plane: bigint): string => (bitOf(plane) ? '1' : '0');
  const port = (
    { name, bits }: Port,
    digitAt: (bit: number, ...when: Parameters<Variable['valueAt']>) => string,
  ): Variable => ({
    scope: [scope],
    name,
    width: bits.length,
    valueAt: (...when) => bits.reduce((lower, bit) => digitAt(bit, ...when) + lower, ''),
  });
  const inner = (part: string, name: string, isSet: (side: Side) => boolean): Variable => ({
    scope: [scope, part],
    name,
    width: 1,
    valueAt: (beat) => (isSet(sideOf(beat)) ? '1' : '0'),
  });
  const hasGates = netlist.cells.length * cycleCount(clocking) <= MOST_FOR_GATES;
  const pins = [...sites.nets.keys()].filter((site) => {
    const cell = sites.cell(site);
    return cell && sites.drives(site) && sites.nets[site] !== UNCONNECTED && (hasGates || cell.type.flipFlop);
  });
  return [
    ...netlist.inputPorts.map((one) =>
      port(one, (bit, { inputs }, isHigh) =>
        clocking?.clock.includes(bit) ? String(Number(isHigh)) : digit(inputs[bit]),
      ),
    ),
    ...netlist.outputPorts.map((one) => port(one, (bit, beat) => digit(sideOf(beat).outputs[bit]))),
    inner('faultmeter', 'fault_site', ({ site }) => site),
    inner('faultmeter', 'result_is_read', ({ isRead }) => isRead),
    ...pins.map((site) => inner('cells', sites.name(site), ({ nets }) => bitOf(nets[sites.nets[site]]))),
  ];
}

function* declarations(variables: readonly Variable[]): Generator<string> {
  let open: readonly string[] = [];
  let names = plainNames();
  for (const [at, { scope, name, width }] of [...variables, END].entries()) {
    const shared = open.filter((step, depth) => scope[depth] === step && scope[0] === open[0]).length;
    if (shared < Math.max(open.length, scope.length)) names = plainNames();
    yield* open.slice(shared).map(() => '$upscope $end');
    yield* scope.slice(shared).map((step) => `$scope module ${step} $end`);
    open = scope;
    if (width > 0)
      yield `$var wire ${width} ${codeOf(at)} ${names.take(name)}${width > 1 ? ` [${width - 1}:0]` : ''} $end`;
  }
}

/** Closes all scopes. */
const END: Variable = { scope: [], name: '', width: 0, valueAt: () => '' };

/** Viewers split a name at blanks, dots and brackets. */
const plainNames = (): Names => new Names((name) => name.replaceAll(']', '').replace(/[^\w/]/g, '_'));

/** Its mark keeps a code apart from the digit before it, and from keywords. */
const codeOf = (variable: number): string => `!${variable.toString(36)}`;
