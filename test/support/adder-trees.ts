import type { Circuit } from '../../src/gates/circuit/circuit.js';
import { parseBench } from '../../src/gates/import/netlists/bench.js';
import { type Random, times } from './random.js';
import { integers } from '../../src/gates/numbers/numbers.js';

export const FLAWS = [
  'none',
  'wrong gate',
  'rare trigger',
  'leak',
  'alarm',
  'net used twice',
  'result read',
] as const;

export interface TreeShape {
  operandBits: number;
  resultBits: number;
  /** The columns below this one stay empty. */
  lowest?: number;
  adder: 'ripple' | 'prefix';
  flaw?: (typeof FLAWS)[number];
}

/** Adds products of operand bits, in random columns, with adders whose wires may be inverted. */
export function randomAdderTree(random: Random, shape: TreeShape): Circuit {
  const { operandBits, resultBits, lowest = 0, adder, flaw = 'none' } = shape;
  const gates: [kind: string, inputs: string[]][] = [];
  const gate = (kind: string, ...inputs: string[]) => `g${gates.push([kind, inputs]) - 1}`;
  const [a, b] = ['a', 'b'].map((name) => times(operandBits, (bit) => `${name}[${bit}]`));
  const select = () => gate('XOR', ...times(random.int(2, 6), () => random.pick(b)));
  const product = () =>
    gate(random.pick(['AND', 'AND', 'NAND']), random.pick(a), random.chance(80) ? random.pick(b) : select());

  const treeNets: string[] = [];
  const add = ([x, y, z]: string[]): string[] => {
    const half = gate('XOR', x, y);
    if (!z) return [half, gate('AND', x, y)];
    if (random.chance(60)) return [gate('XOR', half, z), gate('OR', gate('AND', x, y), gate('AND', half, z))];
    const borrow = gate('NOR', gate('AND', half, z), gate('AND', x, y));
    return [gate('NOT', gate('XNOR', z, half)), gate('NOT', borrow)];
  };
  const columns = times(resultBits + 1, (bit) => times(bit < lowest ? 0 : random.int(2, 6), product));
  for (let bit = lowest; bit < resultBits; bit++) {
    while (columns[bit].length > 2) {
      const [sum, carry] = add(columns[bit].splice(0, random.chance(85) ? 3 : 2));
      columns[bit].push(sum);
      columns[bit + 1].push(carry);
      if (flaw === 'net used twice' && random.chance(15)) columns[bit + 1].push(sum);
      treeNets.push(sum, carry);
    }
  }

  const rows = columns.slice(lowest, resultBits).map(([x, y = product()]) => [x, y]);
  let sums: string[];
  if (adder === 'ripple') {
    let carry: string;
    sums = rows.map((row) => ([, carry] = add([...row, carry]))[0]);
  } else {
    const halves = rows.map((row) => add(row));
    let groups = halves;
    for (let span = 1; span < rows.length; span *= 2) {
      groups = groups.map(([passes, makes], at, all) =>
        at < span
          ? [passes, makes]
          : [
              gate('AND', passes, all[at - span][0]),
              gate('OR', makes, gate('AND', passes, all[at - span][1])),
            ],
      );
    }
    sums = halves.map(([half], at) => (at === 0 ? half : gate('XOR', half, groups[at - 1][1])));
  }

  const last = sums.length - 1;
  if (flaw === 'wrong gate') random.pick(gates.filter(([kind]) => kind === 'OR'))[0] = 'AND';
  if (flaw === 'leak') sums[last] = gate('XOR', sums[last], gate('AND', random.pick(treeNets), a[0]));
  if (flaw === 'result read') sums[last] = gate('XOR', sums[last], sums[1]);
  if (flaw === 'rare trigger') {
    // It needs some of the adder's inputs at 1 and others at 0, which no guess of the weights tries.
    const [x, y, z, w] = rows.slice(1, 3).flat();
    sums[last] = gate('XOR', sums[last], gate('AND', x, y, gate('NOR', z, w)));
  }
  const outputs = [
    ...times(lowest, () => 'zero'),
    ...sums,
    flaw === 'alarm' ? random.pick(treeNets) : 'zero',
  ];
  const text = [
    ...[...a, ...b].map((input) => `INPUT(${input})`),
    ...outputs.map((net, bit) => `OUTPUT(p[${bit}])\np[${bit}] = BUF(${net})`),
    'zero = gnd',
    ...gates.map(([kind, inputs], at) => `g${at} = ${kind}(${inputs.join()})`),
  ];
  const bits = (first: number, count: number) => times(count, (bit) => first + bit);
  return {
    netlist: parseBench(text.join('\n'), 'tree.bench'),
    numbers: integers(random.chance(50)),
    op: 'mul',
    ties: new Map(),
    alarms: [resultBits],
    lanes: [
      {
        operands: [bits(0, operandBits), bits(operandBits, operandBits)],
        terms: [bits(0, resultBits)],
        offset: random.chance(30) ? 5n : 0n,
      },
    ],
  };
}
