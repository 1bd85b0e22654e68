import { readFileSync } from 'node:fs';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { parseFunction } from '../../../src/gates/import/liberty/function.js';
import { Library } from '../../../src/gates/import/liberty/library.js';
import { parseBlif } from '../../../src/gates/import/netlists/blif.js';
import { synth } from '../../../src/index.js';
import { allValues, evaluate, PLANES } from '../../../src/gates/netlist/logic.js';
import { simulatePlanes } from '../../../src/gates/sim/reference.js';
import { label, prepare, refusal, runWithFaults } from '../../support/circuits.js';
import { fixture, hasShared, scratch, shared } from '../../support/files.js';

const liberty = fixture('tiny.lib');
const MAPPED = readFileSync(fixture('mapped.v'), 'utf8');
const libraryOf = (cell: string) => new Library(`library (l) { cell (C) { ${cell} } }`, 'l.lib');

/** A macro makes it more than a plain netlist, so that Yosys reads it instead of our own reader. */
const readers = { ours: (text: string) => text, yosys: (text: string) => `${text}\n\`define UNUSED\n` };

describe('a Liberty function', () => {
  it.each([
    ["A B'", 0b00100010],
    ['!A + B * C', 0b11010101],
    ['A | B ^ C', 0b10111110],
    ['A & B ^ C', 0b00101000],
    ["(A + B)' !C", 0b00000001],
    ['1 & (0 | C)', 0b11110000],
  ])('%s', (text, table) => {
    const logic = parseFunction(text, new Map(['A', 'B', 'C'].map((name, pin) => [name, pin])));
    expect(Number(evaluate(logic, allValues(3), PLANES) & 255n)).toBe(table);
  });
});

describe('a Liberty flip-flop', () => {
  it('has both outputs low under clear and preset, if it says so', () => {
    const pins = ['D', 'CK', 'R', 'S'].map((pin) => `pin (${pin}) { direction : input; }`).join('');
    const text = `library (l) { cell (FF) { ${pins}
      ff (X, Y) { next_state : D; clocked_on : CK; clear : R; preset : S; clear_preset_var1 : L; clear_preset_var2 : L; }
      pin (Q) { direction : output; function : X; } pin (QN) { direction : output; function : Y; } } }`;
    const { logic } = new Library(text, 'l.lib').cell('FF', '', '');
    const [clear, preset, stored] = allValues(3);
    const tables = logic.map((output) =>
      Number(evaluate(output, [0n, 0n, clear, preset, stored], PLANES) & 255n),
    );
    expect(tables).toEqual([0b01010100, 0b00100011]);
  });
});

describe('clear and preset together', () => {
  /** Q and QN after each step. A letter is a pin that is high: C for an edge that loads 1, R for clear, S for preset. */
  const statesOf = (levels: string, steps: string[]) => {
    const library = libraryOf(`pin (CK, R, S) { direction : input; }
      ff (X, Y) { next_state : "1"; clocked_on : CK; clear : R; preset : S; clear_preset_var1 : ${levels[0]}; clear_preset_var2 : ${levels[1]}; }
      pin (Q) { direction : output; function : X; } pin (QN) { direction : output; function : Y; }`);
    const netlist = parseBlif('.inputs C R S\n.outputs q n\n.gate C CK=C R=R S=S Q=q QN=n', 'c', {
      library,
      warn: () => {},
    });
    const setup = steps.map((step) => new Map([...'CRS'].map((pin, bit) => [bit, step.includes(pin)])));
    const states = steps.map((_, at) => {
      const clocking = { clock: [], setup: setup.slice(0, at + 1), latency: 0 };
      return simulatePlanes(
        { netlist, ties: new Map(), clocking, lanes: [{ operands: [] }] },
        { operands: [[]] },
      )
        .map((plane) => plane & 1n)
        .join('');
    });
    return [states.join(' '), library.warningsFor(netlist)];
  };

  it.each([
    ['TT', '01 10 10 10 01 01 10 01'],
    ['NN', '01 01 01 01 01 01 10 10'],
    ['LT', '01 00 00 01 00 01 10 01'],
    ['HN', '01 11 11 10 10 10 10 10'],
  ])('give for %s the states %s', (levels, states) => {
    expect(statesOf(levels, ['', 'RS', 'RS', '', 'RS', '', 'C', 'RS'])).toEqual([states, []]);
  });

  it('are said to leave the state unknown', () => {
    expect(statesOf('XX', ['RS'])).toEqual([
      '00',
      [expect.stringContaining('C is unknown (X) while clear and preset')],
    ]);
  });

  it('give the user that warning', async () => {
    const path = scratch({
      'l.lib': `library (l) { cell (FF) { pin (D, CK, R, S) { direction : input; } pin (Q) { direction : output; function : X; }
        ff (X, Y) { next_state : D; clocked_on : CK; clear : R; preset : S; clear_preset_var1 : X; clear_preset_var2 : X; } } }`,
      'm.v': 'module m (input d, ck, r, s, output q); FF f (.D(d), .CK(ck), .R(r), .S(s), .Q(q)); endmodule',
    });
    const { warnings } = await synth(path('m.v'), { liberty: path('l.lib') });
    expect(warnings).toContainEqual(expect.stringContaining('FF is unknown (X)'));
  });
});

describe('a Liberty cell', () => {
  it.each([
    [
      'pin (A, B) { direction : input; } pin (N) { direction : output; function : "!Y"; } pin (Y) { direction : output; function : "A B"; }',
      [7, 8],
    ],
    [
      String.raw`pin ("1A", "1B") { direction : input; } pin (Y) { direction : output; function : " \"1A\" + \"1B\" "; }`,
      [14],
    ],
    [
      'pin (A, B) { direction : input; } pin (I) { direction : internal; function : "A^B"; } pin (Y) { direction : output; function : "!I"; }',
      [9],
    ],
    [
      'type (t) { bit_width : 2; } bus (A) { bus_type : t; direction : input; } pin (Y) { direction : output; function : "A[0] !A[1]"; }',
      [2],
    ],
  ])('may be %s', (body, tables) => {
    const { logic } = libraryOf(body).cell('C', '', '');
    expect(logic.map((output) => Number(evaluate(output, allValues(2), PLANES) & 15n))).toEqual(tables);
  });

  it.each([
    [
      'pin (X) { direction : output; function : "Y"; } pin (Y) { direction : output; function : "!X"; }',
      'reads itself',
    ],
    [
      'statetable ("A", "X Y") { table : "L : - - : L N"; } pin (A) { direction : input; } pin (Q) { direction : output; internal_node : X; }',
      'several nodes',
    ],
    [
      'statetable ("A B", "X") { table : "R - : - : H, - R : - : L"; } pin (A, B) { direction : input; } pin (Q) { direction : output; internal_node : X; }',
      'more than one clock edge',
    ],
    ['latch (X, Y) { clear : A; preset : B; } pin (A, B) { direction : input; }', 'is no plain latch'],
  ])('is refused as %s', (body, message) =>
    expect(() => libraryOf(body).cell('C', '', '')).toThrow(refusal(message)),
  );

  it.skipIf(!hasShared)('of Nangate45 is simulated unless it is a tri-state driver', () => {
    const library = new Library(
      gunzipSync(readFileSync(shared('data/liberty/nangate45_typ.lib.gz'))).toString(),
      'n',
    );
    const others = library.names.filter((name) => !/^T(BUF|INV|LAT)/.test(name));
    expect(others.map((name) => library.cell(name, '', '')?.name)).toEqual(others);
  });
});

describe.each(Object.entries(readers))('a mapped netlist, read by %s', (_, asRead) => {
  const file = (text = MAPPED) => scratch({ 'n.v': asRead(text) })('n.v');

  it('keeps every cell with logic, its name and its area', async () => {
    const gzipped = scratch({ 'tiny.lib.gz': gzipSync(readFileSync(liberty)) })('tiny.lib.gz');
    const { cells } = (await prepare(file(), { liberty: gzipped })).circuit.netlist;
    expect(cells.map(({ name, type, source }) => `${name} ${type.name} ${source}`).sort()).toEqual([
      'add/high HA n.v:22',
      'add/low HA n.v:21',
      ...['r0', 'r1'].flatMap((row) => [
        `${row}/U1 AND n.v:8`,
        `${row}/U2 NAND n.v:9`,
        `${row}/U3 INV n.v:10`,
      ]),
      'spare HA n.v:23',
    ]);
    // 8 port bits, 8 pins in each row, 4 on each adder, and the 3 connected pins of the spare one.
    expect(await synth(file(), { liberty })).toMatchObject({
      top: 'mapped',
      area: 2 * (3 + 2 + 1) + 3 * 6.25,
      areaUnit: 'lib',
      exact: true,
      faults: { total: 2 * (8 + 16 + 8 + 3) },
    });
  });

  it("takes a module's port in a fault list for the driver of its net", async () => {
    const faults = scratch({
      list: 'sa1 NC r1/y[1]\nsa1 -- r1/U3/Z\nsa0 NC r0/enable\nsa0 NC b[0]\nsa1 UU spare/CO\n',
    })('list');
    const [rows] = (await runWithFaults({ circuits: [file()], traces: ['exhaustive'], liberty, faults }))
      .faults;
    expect(rows.map((row) => [label(row), row.errors, row.wed])).toEqual([
      ['r1/y[1]:1', 12, 4n],
      ['r1/U3/Z:1', 12, 4n],
      ['r0/enable:0', 6, 3n],
      ['b[0]:0', 6, 3n],
      ['spare/CO:1', 0, 0n],
    ]);
  });

  it.each([
    [
      'MYSTERY u (.A(a[0]), .Z(w));',
      /u cannot be simulated: its cell MYSTERY in tiny\.lib has no function for pin Z/,
    ],
    ['TBUF u (.A(a[0]), .EN(a[1]), .Z(w));', /u cannot .* tri-state/],
    ['XOR3 u (.A(a[0]));', /module XOR3 .* not defined.*tiny\.lib/],
    ['INV u (.I(a[0]), .Z(w));', /INV.*\bI\b/],
    ['INV u (a[0], w);', /u is connected by position/],
    ['INV u (.A(a[0]), .Z(p[1]));', /p\[1\].* has two drivers/],
    ['INV u (.A(VDD), .Z(w));', /VDD is an inout/],
  ])('is refused with %s', async (line, message) => {
    await expect(synth(file(MAPPED.replace('FILL gap ();', line)), { liberty })).rejects.toEqual(
      refusal(message),
    );
  });

  it('may use several libraries', async () => {
    const more = scratch({
      'more.lib':
        'library (more) { cell (TIE) { area : 10; pin (Z) { direction : output; function : "1"; } } }',
    })('more.lib');
    const { area } = await synth(file(MAPPED.replace('FILL gap ()', 'TIE gap (.Z(one))')), {
      liberty: [liberty, more],
    });
    expect(area).toBe(2 * (3 + 2 + 1) + 3 * 6.25 + 10);
  });

  it('asks for its library', async () => {
    await expect(synth(file())).rejects.toEqual(refusal('--liberty'));
  });
});

describe('RTL with a library', () => {
  it('is mapped block by block, and written in its cells', async () => {
    const out = scratch()('mapped.v');
    const mapped = await synth(fixture('triplicated.v'), { liberty, out });
    const { cells } = (await prepare(out, { liberty })).circuit.netlist;
    expect(mapped).toMatchObject({ exact: true, areaUnit: 'lib', cells: cells.length, warnings: [] });
    expect(mapped.blocks.map(({ name }) => name).sort()).toEqual(['(top)', 'first', 'second', 'third']);
    expect(cells.filter(({ type }) => !type.isFromLibrary)).toEqual([]);
    expect(await synth(out, { liberty })).toMatchObject({
      area: mapped.area,
      faults: mapped.faults,
      exact: true,
    });
  });

  it('has its flip-flops and gate primitives mapped too', async () => {
    expect(await synth(fixture('pipeline.yaml'), { liberty })).toMatchObject({ exact: true, flipFlops: 13 });
    const { cells } = (await prepare(fixture('odd-names.v'), { liberty })).circuit.netlist;
    expect(new Set(cells.map(({ type }) => type.isFromLibrary))).toEqual(new Set([true]));
  });
});
