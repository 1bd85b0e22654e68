import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Library } from '../../src/import/liberty/library.js';
import { mapped } from '../../src/import/liberty/map.js';
import { parseBench } from '../../src/import/netlists/bench.js';
import { synth } from '../../src/index.js';
import { outputsOf, refusal, runWithFaults } from '../support/circuits.js';
import { fixture, hasShared, scratch, shared } from '../support/files.js';
import { randomCircuit, randomOf } from '../support/random.js';

const cell = ([name, [area, logic]]: [string, [number, string]]) =>
  `cell (${name}) { area : ${area}; ${[...new Set(logic.match(/[A-E]/g))].map((pin) => `pin (${pin}) { direction : input; }`).join('')}
   pin (Z) { direction : output; function : "${logic}"; } }`;
const textOf = (cells: Record<string, [number, string]>) =>
  `library (l) { ${Object.entries(cells).map(cell).join('\n')} }`;

const POOR = textOf({ INV: [1, '!A'], NOR: [2, '!(A+B)'] });
const RICH = textOf({
  BIG_NAND: [4, '!(A B)'],
  INV: [1, '!A'],
  NAND: [2, '!(A B)'],
  NOR: [2, '!(A+B)'],
  ANDNOT: [2.5, 'A !B'],
  XOR: [5, 'A^B'],
  MUX: [5, 'A !C + B C'],
  AOI21: [3, '!(A B + C)'],
  OAI221: [5, '!((A+B) (C+D) E)'],
});

describe('mapping', () => {
  it.each([POOR, RICH])('keeps the function of random circuits, library %#', (text) => {
    const library = new Library(text, 'l.lib');
    for (let seed = 0; seed < 30; seed++) {
      const random = randomOf(seed);
      const { netlist } = randomCircuit(random, { cells: 60, operandBits: 4, resultBits: 6 });
      // Yosys makes only gates of one output and few inputs.
      const cells = netlist.cells.map((cell) =>
        cell.type.outputs.length > 1 || cell.type.inputs.length > 4
          ? { ...cell, type: { ...cell.type, isFromLibrary: true } }
          : cell,
      );
      const after = mapped({ netlist: { ...netlist, cells } }, library, 'c').netlist;
      const inputs = netlist.inputs.map(() => random.big(0n, 1n << 300n));
      expect(outputsOf(after, inputs), `seed ${seed}`).toEqual(outputsOf(netlist, inputs));
      expect(after.cells.filter(({ type }) => !type.isFromLibrary)).toEqual([]);
      expect(new Set(after.cells.map(({ name }) => name)).size).toBe(after.cells.length);
    }
  });

  it.each([
    ['t = AND(a, b);u = OR(t, c);y = NOT(u);z = BUF(a)', 'AOI21'],
    ['t = AND(a, b);u = AND(b, c);y = OR(t, u);z = BUF(a)', 'NAND NAND NAND'],
    // Both readers can use the inverse of t.
    ['t = AND(a, b);y = XNOR(t, c);z = XNOR(t, a)', 'NAND XOR XOR'],
    // Equal gates stay apart, and share no inverter.
    ['y = NAND(a, b);z = NAND(a, b)', 'NAND NAND'],
  ])('makes of %s the cells %s', (gates, cells) => {
    const bench = `INPUT(a);INPUT(b);INPUT(c);OUTPUT(y);OUTPUT(z);${gates}`.replaceAll(';', '\n');
    const { netlist } = mapped({ netlist: parseBench(bench, 'c.bench') }, new Library(RICH, 'l.lib'), 'c');
    expect(netlist.cells.map(({ type }) => type.name).join(' ')).toBe(cells);
  });

  it('says what a library lacks', async () => {
    const path = scratch({ 'inv.lib': textOf({ INV: [1, '!A'] }), 'poor.lib': POOR });
    await expect(synth(fixture('tmr1.v'), { liberty: path('inv.lib') })).rejects.toEqual(
      refusal('needs an inverter, and'),
    );
    await expect(synth(fixture('pipeline.yaml'), { liberty: path('poor.lib') })).rejects.toEqual(
      refusal('lacks a flip-flop'),
    );
  });
});

describe.for([
  ['a small library', fixture('tiny.lib'), true],
  ['Nangate45', shared('data/liberty/nangate45_typ.lib.gz'), hasShared],
] as const)('redundancy within one module, on %s', { timeout: 60_000 }, ([, liberty, isThere]) => {
  const faultsOf = async (circuit: string, hardenings = ['none']) =>
    (await runWithFaults({ circuits: [circuit], traces: ['exhaustive'], liberty, hardenings })).faults[0];

  it.skipIf(!isThere)('leaves only the ports and the voter to spoil a triplicated result', async () => {
    const faults = await faultsOf(fixture('tmr1.v'));
    const exposed = faults.filter(({ errors }) => errors > 0);
    expect(exposed.length / faults.length).toBeLessThan(0.1);
    // Line 4 is the voter.
    expect(exposed.filter(({ block, source }) => block !== '(ports)' && source !== 'tmr1.v:4')).toEqual([]);
  });

  it.skipIf(!isThere)('flags every error from within a duplicated circuit', async () => {
    const faults = await faultsOf(fixture('dmr.yaml'), ['alarms']);
    const wrong = faults.filter(({ site, errors }) => errors > 0 && site.includes('/'));
    expect(wrong.length).toBeGreaterThan(100);
    expect(wrong.filter(({ detection }) => detection?.undetectedRate !== 0)).toEqual([]);
  });

  it.skipIf(!isThere)('keeps triplicated flip-flops', async () => {
    const source = readFileSync(fixture('tmr1.v'), 'utf8')
      .replace('(input', '(input clk, input')
      .replace(/wire .*/, "reg [7:0] x, y, z; always @(posedge clk) {x, y, z} <= {3{8'(a * b)}};");
    const design = scratch({ 'm.v': source, 'd.yaml': 'sources: m.v\nclock: clk\nlatency: 1' })('d.yaml');
    const inFlipFlops = (await faultsOf(design)).filter(({ site }) => site.includes('_reg/'));
    expect(new Set(inFlipFlops.map(({ site }) => site.split('/')[0])).size).toBe(24);
    expect(inFlipFlops.filter(({ errors }) => errors > 0)).toEqual([]);
  });
});
