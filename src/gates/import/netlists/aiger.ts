import { quote } from '../../../base/errors.js';
import { checkCellCount } from '../../netlist/build.js';
import { UNCLOCKED_DFF } from '../../netlist/flip-flops.js';
import { gate } from '../../netlist/gates.js';
import type { Netlist } from '../../netlist/netlist.js';
import { NamedNetlist } from './named.js';

/**
 * Reads AIGER, as text (`aag`) or binary (`aig`). The gate of literal 12 is `n12`, and its inverter `n13`.
 * `text` has one character for each byte.
 */
export function parseAiger(text: string, file: string): Netlist {
  const netlist = new NamedNetlist(file);
  let at = 0;
  let line = 0;
  const readLine = (): string => {
    const end = text.indexOf('\n', at);
    const content = text.slice(at, end < 0 ? undefined : end);
    at += content.length + 1;
    line++;
    return content.trim();
  };
  const readNumbers = (least: number, most: number, content = readLine()): number[] => {
    const words = content.split(/\s+/);
    if (words.length >= least && words.length <= most && words.every((word) => /^\d{1,9}$/.test(word)))
      return words.map(Number);
    throw netlist.refuse(
      line,
      at > text.length + 1 ? 'the file ends early' : `${quote(content)} is not valid AIGER here`,
    );
  };
  const readDelta = (): number => {
    let value = 0;
    for (let weight = 1; at < text.length && weight < 2 ** 35; weight *= 128) {
      const byte = text.charCodeAt(at++);
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw netlist.refuse(undefined, 'its gates are cut off or damaged');
  };

  const header = readLine();
  const isBinary = header.startsWith('aig ');
  if (!isBinary && !header.startsWith('aag '))
    throw netlist.refuse(1, 'an AIGER file starts with "aag" or "aig"');
  const [, inputCount, latchCount, outputCount, andCount, ...properties] = readNumbers(
    5,
    9,
    header.slice(4).trim(),
  );
  if (properties.some(Boolean))
    throw netlist.refuse(1, 'it has properties or constraints. Write it with outputs only');
  checkCellCount(Math.max(inputCount, outputCount, latchCount + andCount), file);

  // The binary form leaves out the literals that it defines: they are 2, 4, 6 and so on.
  let last = 0;
  const rows = (count: number, read: () => number[]): number[][] => Array.from({ length: count }, read);
  const inputs = rows(inputCount, () => (isBinary ? [(last += 2)] : readNumbers(1, 1))).flat();
  const latches = rows(latchCount, () =>
    isBinary ? [(last += 2), ...readNumbers(1, 2)] : readNumbers(2, 3),
  );
  const outputs = rows(outputCount, () => readNumbers(1, 1)).flat();
  const ands = rows(andCount, () => {
    if (!isBinary) return readNumbers(3, 3);
    const first = (last += 2) - readDelta();
    return [last, first, first - readDelta()];
  });
  const symbols = new Map<string, string>();
  for (let entry = readLine(); at <= text.length + 1 && entry !== 'c'; entry = readLine()) {
    const [, key, name] = /^([ilo]\d+) +(\S+)/.exec(entry) ?? [];
    if (key) symbols.set(key, Buffer.from(name, 'latin1').toString());
    else if (entry)
      throw netlist.refuse(
        isBinary ? undefined : line,
        `${quote(entry)} is no symbol. Do the counts in the header fit?`,
      );
  }
  const defined = [...inputs, ...[...latches, ...ands].map(([literal]) => literal)];
  const bad =
    defined.find((literal) => literal < 2 || literal % 2 === 1) ?? ands.flat().find((literal) => literal < 0);
  if (bad !== undefined) throw netlist.refuse(undefined, `literal ${bad} cannot stand where it does`);

  // A space keeps the names of inner nets apart from those of ports.
  const names = new Map([0, 1].map((literal) => [literal, `literal ${literal}`]));
  names.forEach((name, literal) => netlist.addAlias(name, literal === 1));
  inputs.forEach((literal, index) => {
    if (names.has(literal)) throw netlist.refuse(undefined, `literal ${literal} is an input twice`);
    names.set(literal, symbols.get(`i${index}`) ?? `i${index}`);
    netlist.addPort('input', names.get(literal) as string);
  });
  const netOf = (literal: number): string => {
    if (!names.has(literal)) {
      names.set(literal, `literal ${literal}`);
      if (literal % 2)
        netlist.addCell({
          name: `n${literal}`,
          type: gate('NOT', 1),
          nets: [literal - 1, literal].map(netOf),
        });
    }
    return names.get(literal) as string;
  };
  for (const [output, next, reset] of latches) {
    if (reset === 1) netlist.startAtOne(netOf(output));
    netlist.addCell({ name: `n${output}`, type: UNCLOCKED_DFF, nets: [next, output].map(netOf) });
  }
  for (const [output, x, y] of ands)
    netlist.addCell({ name: `n${output}`, type: gate('AND', 2), nets: [x, y, output].map(netOf) });
  outputs.forEach((literal, index) => {
    const name = symbols.get(`o${index}`) ?? `o${index}`;
    netlist.addPort('output', name);
    if (name !== netOf(literal)) netlist.addAlias(name, literal < 2 ? literal === 1 : netOf(literal));
  });
  return netlist.build();
}
