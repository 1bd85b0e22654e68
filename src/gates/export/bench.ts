import { InputError, printable } from '../../base/errors.js';
import { Names } from '../../base/names.js';
import { FIRST_NET, LOW, type Netlist } from '../netlist/netlist.js';
import { plainGates, type WrittenNetlist } from './plain.js';

/** A gate is named after its cell, or after the output that it drives. */
export function formatBench(netlist: Netlist): WrittenNetlist {
  const names = new Names((name) => name.replace(/[\s(),=#]/g, '_'));
  const inputs = netlist.inputs.map(({ name }) => names.take(name));
  const nets = new Map(netlist.inputs.map(({ net }, bit) => [net, inputs[bit]]));
  const outputs = netlist.outputs.map(({ name, net }) => {
    if (`${nets.get(net)}/PO` === name) return nets.get(net) as string;
    const output = names.take(name);
    if (net >= FIRST_NET && !nets.has(net)) nets.set(net, output);
    return output;
  });

  const gates: string[] = [];
  const emit = (net: number, kind: string, pins: readonly string[]): void =>
    void gates.push(`${nets.get(net)} = ${kind === 'BUF' ? 'BUFF' : kind}(${pins.join(', ')})`);
  const nameOf = (net: number): string => {
    // Not every reader of the format knows constants, but x xor x is 0.
    if (!nets.has(net)) {
      nets.set(net, names.take(`constant${net}`));
      emit(net, net === LOW ? 'XOR' : 'XNOR', [inputs[0], inputs[0]]);
    }
    return nets.get(net) as string;
  };
  const plain = plainGates(netlist.cells, netlist.netCount);
  const latch = plain.registers.find(({ isLatch }) => isLatch);
  if (latch)
    throw new InputError(`A .bench file cannot hold the latch ${printable(latch.name)}. Write a .v file.`);
  const clock = netlist.inputs.find(({ net }) => net === plain.registers[0]?.clock)?.net;
  const stray = plain.registers.find((register) => register.clock !== undefined && register.clock !== clock);
  if (stray) {
    throw new InputError(
      `A .bench file cannot hold the gated, buffered or inverted clock of ${printable(stray.name)}. Write a .v file.`,
    );
  }
  for (const { output, name } of [...plain.registers, ...plain.gates])
    if (!nets.has(output)) nets.set(output, names.take(name));
  for (const gate of plain.gates) emit(gate.output, gate.kind, gate.inputs.map(nameOf));
  for (const { output, next, startsAtOne } of plain.registers) {
    if (!startsAtOne) {
      emit(output, 'DFF', [nameOf(next)]);
      continue;
    }
    // The format's flip-flops start at 0, so this one stores the opposite.
    const [loaded, stored] = ['next', 'inverse'].map((role) => names.take(`${nameOf(output)}_${role}`));
    const data = nameOf(next);
    gates.push(`${loaded} = NOT(${data})`, `${stored} = DFF(${loaded})`);
    emit(output, 'NOT', [stored]);
  }
  netlist.outputs.forEach(({ net }, bit) => {
    if (nameOf(net) !== outputs[bit]) gates.push(`${outputs[bit]} = BUFF(${nameOf(net)})`);
  });

  const sections = [
    [`# ${netlist.name}`],
    inputs.map((name) => `INPUT(${name})`),
    outputs.map((name) => `OUTPUT(${name})`),
    gates,
  ];
  const text = `${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`;
  return { text, addedGates: gates.length - netlist.cells.length };
}
