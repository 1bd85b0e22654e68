import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Library } from '../../../src/gates/import/liberty/library.js';
import { mapped } from '../../../src/gates/import/liberty/map.js';
import { parseBench } from '../../../src/gates/import/netlists/bench.js';
import { synth } from '../../../src/index.js';
import { outputsOf, refusal, runWithFaults, truthTables } from '../../support/circuits.js';
import { fixture, hasShared, scratch, shared } from '../../support/files.js';
import { randomCircuit, randomOf } from '../../support/random.js';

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

const withAdders = (area: number, sign: string) =>
  RICH.replace(
    /}$/,
    `cell (FA) { area : ${area}; pin (A, B, C) { direction : input; }
       pin (CO) { direction : output; function : "${sign}(A B + A C + B C)"; } pin (S) { direction : output; function : "${sign}(A^B^C)"; } }
     cell (HA) { area : ${area / 2}; pin (A, B) { direction : input; }
       pin (S) { direction : output; function : "${sign}(A^B)"; } pin (CO) { direction : output; function : "${sign}(A B)"; } } }`,
  );
const RICH_WITH_ADDERS = withAdders(6, '');
const INVERTING_ADDERS = withAdders(6, '!');

describe('adder cells', () => {
  const FULL = 'p = XOR(a, b);y = XOR(p, c);g = AND(a, b);t = AND(p, c);z = OR(g, t)';
  const cellsOf = (gates: string, library = RICH_WITH_ADDERS) => {
    const bench = `INPUT(a);INPUT(b);INPUT(c);OUTPUT(y);OUTPUT(z);${gates}`.replaceAll(';', '\n');
    const before = parseBench(bench, 'c.bench');
    const { netlist } = mapped({ netlist: before }, new Library(library, 'l.lib'), 'c');
    expect(truthTables(netlist)).toEqual(truthTables(before));
    return netlist.cells.map(({ type }) => type.name).join(' ');
  };

  it.each([
    [FULL, 'FA'],
    ['y = XOR(a, b, c);u = AND(a, b);v = AND(a, c);w = AND(b, c);z = OR(u, v, w)', 'FA'],
    ['y = XOR(a, b);z = AND(a, b)', 'HA'],
    ['y = XOR(a, b);z = NAND(a, b)', 'HA INV'],
    ['y = XOR(a, b);z = NOR(a, b)', 'INV INV HA'],
    // Something else reads p, so it has to stay.
    [`${FULL};OUTPUT(p)`, 'HA HA NOR INV'],
  ])('make of %s the cells %s', (gates, cells) => expect(cellsOf(gates)).toBe(cells));

  it('may invert', () => expect(cellsOf(FULL, INVERTING_ADDERS)).toBe('FA INV INV'));

  it.each([
    ['gates are smaller', FULL, withAdders(60, '')],
    ['the carry has a copy', 'y = XOR(a, b);z = AND(a, b);copy = AND(a, b);OUTPUT(copy)', RICH_WITH_ADDERS],
    ['the carry is redundant', 'y = XOR(a, b);u = AND(a, b);v = AND(a, b);z = OR(u, v)', RICH_WITH_ADDERS],
  ])('are not used where %s', (_, gates, library) => expect(cellsOf(gates, library)).not.toMatch(/[FH]A/));

  it('give a ripple-carry adder the area of its three cells', async () => {
    const liberty = scratch({ 'l.lib': RICH_WITH_ADDERS })('l.lib');
    const summary = await synth(fixture('full-adders.v'), { liberty, op: 'add' });
    expect(summary).toMatchObject({ exact: true, cells: 3, area: 3 + 6 + 6 });
  });
});

describe('mapping', () => {
  it.each([POOR, RICH, RICH_WITH_ADDERS, INVERTING_ADDERS])(
    'keeps the function of random circuits, library %#',
    (text) => {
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
    },
  );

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
