import { inputsBehind, stagesFrom } from '../netlist/cones.js';
import { combinationalNets, flipFlopsOf, type Netlist, type Port } from '../netlist/netlist.js';
import type { Circuit, Operation } from './circuit.js';
import { clockInputsOf } from './clocks.js';

const RESET = /rst|reset|clr|clear/i;
const ACTIVE_LOW = /^n|[nb]$|n_?i$/i;
const ENABLE = /(^|_)(en|ce|enable|valid|p?vld|load|start)(_|$)/i;

/** Quoted where YAML would read it as something else. */
const yaml = (text: string): string =>
  /^[a-z_][\w./-]*$/i.test(text) && !/^(true|false|null)$/i.test(text) ? text : JSON.stringify(text);

/** The keys of a design file that give this protocol, each as one line. */
export function protocolKeys({
  netlist,
  ties,
  clocking,
}: Pick<Circuit, 'netlist' | 'ties' | 'clocking'>): string[] {
  const entries = (levels: ReadonlyMap<number, boolean>): string => {
    const values = netlist.inputPorts.flatMap(({ name, bits }) =>
      bits.every((bit) => levels.has(bit))
        ? `${yaml(name)}: ${bits.reduceRight((value, bit) => 2n * value + BigInt(levels.get(bit) ?? false), 0n)}`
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

/** A design file for a clocked circuit, guessed from its structure and its names. `head` are the keys known already. */
export function draftDesign(
  netlist: Netlist,
  head: Readonly<Record<string, string | readonly string[] | undefined>>,
  op?: Operation,
): string {
  const portsWith = (bits: readonly number[]): Port[] =>
    netlist.inputPorts.filter((port) => port.bits.length === 1 && bits.includes(port.bits[0]));
  const reaching = portsWith(clockInputsOf(netlist));
  const named = reaching.filter(({ name }) => /clk|clock|ck/i.test(name) && !ENABLE.test(name));
  const clocks = named.length > 0 ? named : reaching;
  const asynchronous = portsWith(inputsBehind(netlist, flipFlopsOf(netlist).flatMap(combinationalNets)));
  const others = netlist.inputPorts.filter((port) => !clocks.includes(port));
  const resets = others.filter(
    (port) => asynchronous.includes(port) || (port.bits.length === 1 && RESET.test(port.name)),
  );
  const rest = others.filter((port) => !resets.includes(port));

  const widest = (ports: readonly Port[], count: number): Port[] => {
    const chosen = ports.toSorted((x, y) => y.bits.length - x.bits.length).slice(0, count);
    return ports.filter((port) => chosen.includes(port));
  };
  const operands = widest(rest, op === 'mac' ? 3 : 2).filter(({ bits }) => bits.length > 1);
  const [result] = widest(netlist.outputPorts, 1);
  const hasLanes = operands.length >= 2;
  const stages = stagesFrom(
    netlist,
    (hasLanes ? operands : rest).flatMap(({ bits }) => bits),
  );
  const latency = result.bits.reduce((most, bit) => Math.max(most, stages[netlist.outputs[bit].net]), 0);

  const entries = (ports: readonly Port[], valueOf: (port: Port) => unknown): string =>
    `{ ${ports.map((port) => `${yaml(port.name)}: ${Number(valueOf(port))}`).join(', ')} }`;
  const tied = hasLanes ? rest.filter((port) => !operands.includes(port)) : [];
  const isActiveHigh = (port: Port): boolean => !ACTIVE_LOW.test(port.name);
  const lane = operands.map(({ name }, at) => `${'abc'[at]}: ${yaml(name)}`).join(', ');
  const lines = [
    ...Object.entries({ ...head, op } as typeof head).map(
      ([key, value]) =>
        value && `${key}: ${typeof value === 'string' ? yaml(value) : `[${value.map(yaml).join(', ')}]`}`,
    ),
    clocks.length > 0 && `clock: [${clocks.map(({ name }) => yaml(name)).join(', ')}]`,
    tied.length > 0 && `tie: ${entries(tied, ({ name }) => ENABLE.test(name))}`,
    resets.length > 0 &&
      `setup:\n  - ${entries(resets, isActiveHigh)}\n  - ${entries(resets, (port) => !isActiveHigh(port))}`,
    `latency: ${latency}`,
    hasLanes && `lanes:\n  - { ${lane}, result: ${yaml(result.name)} }`,
  ];
  return lines.filter(Boolean).join('\n');
}
