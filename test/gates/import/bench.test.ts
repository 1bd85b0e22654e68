import { describe, expect, it } from 'vitest';
import { parseBench } from '../../../src/gates/import/netlists/bench.js';
import { areaOf, depthOf } from '../../../src/gates/netlist/figures.js';
import { outputsOf, truthTables } from '../../support/circuits.js';

const parse = (text: string) => parseBench(text.replaceAll(';', '\n'), 'c.bench');

describe('a .bench file', () => {
  it('has gates in any order, case and spacing', () => {
    const netlist = parse('y = inv( n ) # last; n=Nand(a,b , one);one = vdd;input(a);INPUT ( b );OUTPUT(y)');
    expect(netlist.cells.map(({ name, source }) => [name, source])).toEqual([
      ['n', 'c.bench:2'],
      ['y', 'c.bench:1'],
    ]);
    expect(outputsOf(netlist, [0b1010n, 0b1100n])).toEqual([0b1000n]);
    expect([areaOf(netlist.cells), depthOf(netlist)]).toEqual([2, 2]);
  });

  it("has ABC's look-up tables, whose first input is the lowest bit of the index", () => {
    for (const table of [0x0000, 0xffff, 0x8000, 0x6996, 0x0002, 0xcafe, 0x1ee1, 0xf888]) {
      const netlist = parse(
        `INPUT(a);INPUT(b);INPUT(c);INPUT(d);OUTPUT(y);y = LUT 0x${table.toString(16)} ( a, b, c, d )`,
      );
      expect(truthTables(netlist)).toEqual([table.toString(2).padStart(16, '0')]);
    }
    const { cells } = parse(
      'INPUT(a);INPUT(b);OUTPUT(q);x = LUT 0x6 (a, b);y = LUT 0x1 (x);q = DFFRSE( y, gnd, gnd, gnd, gnd )',
    );
    expect(cells.map(({ type }) => type.name)).toEqual(['XOR2', 'NOT1', 'DFF']);
  });

  it('forms buses, lowest index first, unless there is a gap', () => {
    const { inputs, inputPorts } = parse('INPUT(b[2]);INPUT(a[0]);INPUT(b[1]);INPUT(a[2]);OUTPUT(b[1])');
    expect(inputPorts.map(({ name, bits }) => [name, bits.map((bit) => inputs[bit].name)])).toEqual([
      ['b', ['b[1]', 'b[2]']],
      ['a[0]', ['a[0]']],
      ['a[2]', ['a[2]']],
    ]);
  });

  it.each([
    ['INPUT(a);OUTPUT(y);y = MAJ(a, a, a)', 'c.bench:3: unknown gate "MAJ"'],
    ['INPUT(a);OUTPUT(y);y = NOT(a, a)', 'c.bench:3: NOT takes one input, but has 2'],
    ['INPUT(a);OUTPUT(y);y = AND(a,)', 'c.bench:3: cannot read'],
    ['INPUT(a);INPUT(a)', 'c.bench:2: "a" is declared twice'],
    ['INPUT(a);OUTPUT(y);y = AND(a, typo)', 'nothing drives net typo, which y (c.bench:3) reads'],
    ['INPUT(a);OUTPUT(y)', 'nothing drives output y'],
    ['INPUT(a);OUTPUT(y);y = NOT(a);y = BUFF(a)', 'net y has two drivers'],
    ['INPUT(a);OUTPUT(y);y = gnd;y = BUFF(a)', 'net y has two drivers'],
    ['INPUT(a);OUTPUT(y);y = AND(a, z);z = NOT(y)', 'loop runs through z, y'],
    ['INPUT(a);OUTPUT(y);y = LUT 0x8 (a)', 'too long for its 1 inputs'],
    ['INPUT(a);OUTPUT(y);y = LUT (a)', 'c.bench:3: cannot read'],
    ['', 'has no outputs'],
  ])('"%s" is refused', (text, message) => {
    expect(() => parse(text)).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringContaining(message) }),
    );
  });
});
