import { quote } from '../../../base/errors.js';
import { UNCLOCKED_DFF } from '../../netlist/flip-flops.js';
import { gate, GATES, isGateKind } from '../../netlist/gates.js';
import type { CellType, Netlist } from '../../netlist/netlist.js';
import { tableType } from './cover.js';
import { NamedNetlist } from './named.js';

const NAME = String.raw`[^\s(),=#]+`;
const PORT = new RegExp(String.raw`^(INPUT|OUTPUT)\s*\(\s*(${NAME})\s*\)$`, 'i');
const GATE = new RegExp(
  String.raw`^(${NAME})\s*=\s*(\w+)(?:\s+(?:0[xX])?([\da-fA-F]+))?\s*(?:\(([^()]*)\))?$`,
);
const WHOLE_NAME = new RegExp(`^${NAME}$`);

const SYNONYMS = new Map([
  ['BUFF', 'BUF'],
  ['INV', 'NOT'],
  ['NXOR', 'XNOR'],
  ['DFF0', 'DFF'],
  ['DFF1', 'DFF'],
]);
const MAX_LUT_INPUTS = 15;

/** Reads the ISCAS `.bench` format, with what ABC adds to it. */
export function parseBench(text: string, file: string): Netlist {
  const netlist = new NamedNetlist(file);
  const tables = new Map<string, CellType>();
  const lines = text.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const comment = lines[index].indexOf('#');
    const content = (comment < 0 ? lines[index] : lines[index].slice(0, comment)).trim();
    if (content) readLine(content, index + 1, netlist, tables);
  }
  return netlist.build();
}

function readLine(content: string, line: number, netlist: NamedNetlist, tables: Map<string, CellType>): void {
  const port = PORT.exec(content);
  if (port) return netlist.addPort(port[1].toLowerCase() as 'input' | 'output', port[2], line);

  const match = GATE.exec(content);
  const nets = match?.[4]?.trim() ? match[4].split(',').map((pin) => pin.trim()) : [];
  if (
    !match ||
    (match[2].toUpperCase() === 'LUT') !== (match[3] !== undefined) ||
    !nets.every((input) => WHOLE_NAME.test(input))
  ) {
    throw netlist.refuse(
      line,
      `cannot read ${quote(content)}. Write INPUT(x), OUTPUT(x) or y = GATE(x1, x2)`,
    );
  }
  const { 1: output, 2: written, 3: digits } = match;
  let kind = SYNONYMS.get(written.toUpperCase()) ?? written.toUpperCase();
  // ABC writes a plain flip-flop so in a netlist of look-up tables.
  if (kind === 'DFFRSE' && nets.slice(1).join() === 'gnd,gnd,gnd,gnd') [kind, nets.length] = ['DFF', 1];
  const inputs = nets.length;
  if (kind === 'LUT') {
    const [table, key] = [BigInt(`0x${digits}`), `${inputs} ${digits}`];
    if (inputs > MAX_LUT_INPUTS) throw netlist.refuse(line, `a LUT takes at most ${MAX_LUT_INPUTS} inputs`);
    if (table >> (1n << BigInt(inputs)))
      throw netlist.refuse(line, `the table of ${quote(output)} is too long for its ${inputs} inputs`);
    if (inputs === 0) return netlist.addAlias(output, table === 1n, line);
    if (!tables.has(key)) tables.set(key, tableType(inputs, table));
    return netlist.addCell({
      name: output,
      type: tables.get(key) as CellType,
      nets: nets.concat(output),
      line,
    });
  }
  if ((kind === 'GND' || kind === 'VDD') && inputs === 0)
    return netlist.addAlias(output, kind === 'VDD', line);
  if (kind !== 'DFF' && !isGateKind(kind)) {
    throw netlist.refuse(
      line,
      `unknown gate ${quote(written)}. Use ${Object.keys(GATES).join(', ')}, LUT or DFF`,
    );
  }
  const isUnary = kind === 'BUF' || kind === 'NOT' || kind === 'DFF';
  if (inputs === 0 || (isUnary && inputs > 1))
    throw netlist.refuse(line, `${written} takes ${isUnary ? 'one input' : 'inputs'}, but has ${inputs}`);
  const type = kind === 'DFF' ? UNCLOCKED_DFF : gate(kind, inputs);
  if (written.toUpperCase() === 'DFF1') netlist.startAtOne(output);
  netlist.addCell({ name: output, type, nets: nets.concat(output), line });
}
