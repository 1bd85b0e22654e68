import { stagesFrom } from '../netlist/cones.js';
import type { Netlist, Port } from '../netlist/netlist.js';
import { integers } from '../numbers/numbers.js';
import type { Circuit, Operation, WiredCircuit } from './circuit.js';
import { usualDrive } from './guess/candidates.js';
import { isNamedAsControl, type LikelyPorts, likelyPorts } from './guess/ports.js';
import { type Guess, Search } from './guess/search.js';

/** Quoted where YAML would read it as something else. */
const yaml = (text: string): string =>
  /^[a-z_][\w./-]*$/i.test(text) && !/^(true|false|null)$/i.test(text) ? text : JSON.stringify(text);

/** From its bits, lowest first. An opcode reads better in hexadecimal. */
function numberOf(bits: readonly boolean[]): string {
  const value = bits.reduceRight((above, bit) => 2n * above + BigInt(bit), 0n);
  return value > 15n ? `0x${value.toString(16)}` : String(value);
}

/** The keys of a design file that give this protocol, each as one line. */
export function protocolKeys({
  netlist,
  ties,
  clocking,
}: Pick<Circuit, 'netlist' | 'ties' | 'clocking'>): string[] {
  const entries = (levels: ReadonlyMap<number, boolean>): string => {
    const values = netlist.inputPorts.flatMap(({ name, bits }) =>
      bits.every((bit) => levels.has(bit))
        ? `${yaml(name)}: ${numberOf(bits.map((bit) => levels.get(bit) ?? false))}`
        : bits.flatMap((bit) =>
            levels.has(bit) ? `${yaml(netlist.inputs[bit].name)}: ${Number(levels.get(bit))}` : [],
          ),
    );
    return values.length > 0 ? `{ ${values.join(', ')} }` : '{}';
  };
  const clocked = clocking
    ? [`setup: [${clocking.setup.map(entries).join(', ')}]`, `latency: ${clocking.latency}`]
    : [];
  return [`tie: ${entries(ties)}`, ...clocked];
}

type Scalar = string | bigint | boolean;
/** The keys of a design file that are known already. */
export type KnownKeys = Readonly<
  Record<string, string | readonly string[] | Readonly<Record<string, Scalar>> | undefined>
>;

/** A design file: one under which the circuit is exact if simulation finds any. */
export function draftDesign(netlist: Netlist, known: KnownKeys, op?: Operation): string {
  const ports = likelyPorts(netlist);
  const search = new Search(netlist, ports);
  const exact = search.exactGuess(op);
  const guess = exact ?? guessByStructure(netlist, ports, search, op);
  return designText({ ...known, op }, ports, search.circuitOf(guess), guess, exact !== undefined);
}

/**
 * For a circuit without a clock, which runs as it is: a design file only if it has control inputs, and is exact
 * once they are tied. An input as wide as the operands is more likely data, unless its name says otherwise.
 */
export function draftTies(netlist: Netlist, known: KnownKeys, op?: Operation): string | undefined {
  const ports = likelyPorts(netlist);
  if (ports.pairs.length === 0) return undefined;
  const search = new Search(netlist, ports);
  const [likeliest] = ports.pairs;
  const width = Math.min(...likeliest.map(({ bits }) => bits.length));
  const hasControls = search
    .controlsBeside(likeliest)
    .some((port) => port.bits.length < width || isNamedAsControl(port));
  const guess = hasControls ? search.exactGuess(op) : undefined;
  if (!guess || search.controlsBeside(guess.operands).length === 0) return undefined;
  return designText({ ...known, op }, ports, search.circuitOf(guess), guess, true);
}

function designText(
  known: KnownKeys,
  ports: LikelyPorts,
  circuit: WiredCircuit,
  { operands, result }: Guess,
  isExact: boolean,
): string {
  const hasLanes = ports.pairs.length > 0;
  const names = (some: readonly Port[]): string => some.map(({ name }) => yaml(name)).join(', ');
  const lane = operands.map(({ name }, at) => `${'abc'[at]}: ${yaml(name)}`).join(', ');
  const others = hasLanes ? circuit.netlist.outputPorts.filter((port) => port !== result) : [];
  const keys = [
    ...Object.entries(known).flatMap(([key, value]) => (value ? `${key}: ${inOneLine(value)}` : [])),
    `clock: [${names(ports.clocks)}]`,
    ...protocolKeys(circuit),
  ];
  const lines = [
    ...keys.filter((key) => !/: (\{ *\}|\[\])$/.test(key)),
    hasLanes && `lanes:\n  - { ${lane}, result: ${yaml(result.name)} }`,
    others.length > 0 && `# ignore: [${names(others)}] # keep only those that nobody depends on`,
    hasLanes &&
      (isExact
        ? '# With these keys it is exact on random operands.'
        : '# Nothing that was tried makes it exact. If it relies on registers or logic outside, wrap it with them.'),
  ];
  return lines.filter(Boolean).join('\n');
}

function inOneLine(value: NonNullable<KnownKeys[string]> | Scalar): string {
  if (typeof value === 'string') return yaml(value);
  if (typeof value !== 'object') return String(value);
  if (Array.isArray(value)) return `[${value.map(inOneLine).join(', ')}]`;
  const entries = Object.entries(value).map(([name, item]) => `${yaml(name)}: ${inOneLine(item)}`);
  return `{ ${entries.join(', ')} }`;
}

/** The latency is that of the shortest paths. Without two buses, all inputs but the resets are operands. */
function guessByStructure(
  netlist: Netlist,
  ports: LikelyPorts,
  search: Search,
  op: Operation = 'mul',
): Guess {
  const { driven, resets, pairs, results } = ports;
  const pair = pairs.at(0) ?? driven.filter((port) => !resets.includes(port));
  const rest = search.controlsBeside(pair).sort((x, y) => y.bits.length - x.bits.length);
  const operands = [...pair, ...rest.slice(0, Number(op === 'mac' && pairs.length > 1))];
  const stages = stagesFrom(
    netlist,
    operands.flatMap(({ bits }) => bits),
  );
  const [result] = results;
  return {
    operands,
    result,
    drive: usualDrive(search.controlsBeside(operands), resets),
    latency: result.bits.reduce((most, bit) => Math.max(most, stages[netlist.outputs[bit].net]), 0),
    reading: { op, numbers: integers(false) },
  };
}
