import { describe, expect, it } from 'vitest';
import type { Circuit } from '../../../src/gates/circuit/circuit.js';
import { Sites } from '../../../src/gates/faults/sites.js';
import { explain, type FaultResult, prove, selftest, synth, transient } from '../../../src/index.js';
import { simulatePlanes } from '../../../src/gates/sim/reference.js';
import { label, prepare, refusal, runWithFaults, operandsFrom } from '../../support/circuits.js';
import { hasProgram, icarus } from '../../support/command.js';
import { fixture, hasShared, scratch, shared } from '../../support/files.js';
import { times } from '../../support/random.js';
import { pairOrder } from '../../../src/gates/circuit/pairing.js';
import { exhaustiveWorkload } from '../../../src/gates/workload/generate.js';
import { integerOperands } from '../../../src/gates/numbers/operands.js';

const liberty = fixture('storage.lib');

/** A 2 x 2 multiplier whose product p goes to q through these cells. */
const design = (cells: string, keys: string) =>
  scratch({
    'm.v': `module m (input clk, en, input [1:0] a, b, output [3:0] q);
      wire [3:0] p, m; wire x, y, z, e, l, g, h, n;
      AND u0 (.A(a[0]), .B(b[0]), .Y(p[0])); AND u1 (.A(a[1]), .B(b[0]), .Y(x));
      AND u2 (.A(a[0]), .B(b[1]), .Y(y)); AND u3 (.A(a[1]), .B(b[1]), .Y(z));
      XOR u4 (.A(x), .B(y), .Y(p[1])); AND u5 (.A(z), .B(p[0]), .Y(p[3])); XOR u6 (.A(z), .B(p[3]), .Y(p[2]));
      ${cells}
    endmodule`,
    'm.yaml': `sources: m.v\nliberty: ${JSON.stringify(liberty)}\nclock: clk\n${keys}`,
  })('m.yaml');

const each = (cell: (bit: number) => string) => times(4, cell).join('\n');
const register = (clock: string, type = 'DFF') =>
  each((bit) => `${type} r${bit} (.CK(${clock}), .D(p[${bit}]), .Q(q[${bit}]));`);
const pairs = (type: string, clock: string) =>
  `${type} r0 (.CK(${clock}), .D0(p[0]), .D1(p[1]), .Q0(q[0]), .Q1(q[1]));
   ${type} r1 (.CK(${clock}), .D0(p[2]), .D1(p[3]), .Q0(q[2]), .Q1(q[3]));`;
const ENABLED = 'tie: { en: 1 }\nlatency: 1';
/** The enable comes from a flip-flop: low at first, high for the edge that takes the product, and then low. */
const PULSE =
  'DFF f (.CK(clk), .D(en), .Q(h)); DFF f2 (.CK(clk), .D(h), .Q(n)); XOR d (.A(h), .B(n), .Y(e));';
const PULSED = 'setup: [{ en: 0 }, { en: 1 }]\nlatency: 2';
const gated = (type: string) => `${PULSE} ${type} c (.CK(clk), .E(e), .GCK(g)); ${register('g')}`;

const DESIGNS: Record<string, [cells: string, keys: string]> = {
  'a clock gate that is always on': [`ICG c (.CK(clk), .E(en), .GCK(g)); ${register('g')}`, ENABLED],
  'a clock gate': [gated('ICG'), PULSED],
  'a clock gate of a latch and an AND': [
    `${PULSE} LATCH c (.GN(clk), .D(e), .Q(l)); CLOCK_AND k (.A(clk), .B(l), .Y(g)); ${register('g')}`,
    PULSED,
  ],
  'a clock gate that opens with the operands': [
    `LATCH c (.GN(clk), .D(p[0]), .Q(l)); CLOCK_AND k (.A(clk), .B(l), .Y(g)); ${register('g')}`,
    `setup: [{ en: 0 }]\nlatency: 1`,
  ],
  'a clock gate without a latch': [
    `${PULSE} CLOCK_AND k (.A(clk), .B(e), .Y(g)); ${register('g')}`,
    'tie: { en: 1 }\nlatency: 1',
  ],
  'two clock gates in a row, and two-bit flip-flops': [
    `${PULSE} ICG c (.CK(clk), .E(en), .GCK(l)); ICG c2 (.CK(l), .E(e), .GCK(g)); ${pairs('DFF2', 'g')}`,
    PULSED,
  ],
  'master and slave latches': [
    `INV i (.A(clk), .Y(n)); ${each((bit) => `LATCH m${bit} (.GN(clk), .D(p[${bit}]), .Q(m[${bit}])); LATCH s${bit} (.GN(n), .D(m[${bit}]), .Q(q[${bit}]));`)}`,
    'tie: { en: 1 }\nlatency: 2',
  ],
};

/**
 * The cells for Icarus, with their pins in the library's order. Bit i of `flip` is 1 throughout a cycle in which output
 * i is struck. The delays are those of a circuit that meets its timing: clocks come first, then latches.
 */
const MODELS = `
  module INV (input [1:0] flip, input A, output Y); assign Y = !A ^ flip[0]; endmodule
  module AND (input [1:0] flip, input A, B, output Y); assign Y = A & B ^ flip[0]; endmodule
  module XOR (input [1:0] flip, input A, B, output Y); assign Y = A ^ B ^ flip[0]; endmodule
  module CLOCK_AND (input [1:0] flip, input A, B, output Y); assign #1 Y = A & B ^ flip[0]; endmodule
  module DFF (input [1:0] flip, input CK, D, output Q);
    reg s; assign #10 Q = s;
    always @(negedge bench.powered) s = 0;
    always @(posedge CK) if (bench.clocked) s <= D;
    always @(posedge flip[0]) s = !s;
  endmodule
  module DFF2 (input [1:0] flip, input CK, D0, D1, output Q0, Q1);
    DFF low (flip, CK, D0, Q0); DFF high (flip >> 1, CK, D1, Q1);
  endmodule
  module LATCH (input [1:0] flip, input GN, D, output Q);
    reg s; assign #3 Q = s;
    wire #1 gn = GN; wire #2 d = D;
    always @(bench.powered, gn, d) if (!bench.powered) s = 0; else if (!gn) s = d;
    always @(posedge flip[0]) begin
      if (!GN) #140; // Until the clock is high.
      if (GN) s = !s;
    end
  endmodule
  module ICG (input [1:0] flip, input CK, E, output GCK);
    wire l; LATCH latch (flip, CK, E, l); CLOCK_AND gate (2'b0, CK, l, GCK);
  endmodule`;

/** The results of the 16 pairs: first without a fault, then under each of these. Wire s7 is site 7. */
function simulated({ netlist, ties, clocking }: Circuit, faults: readonly FaultResult[]) {
  const sites = new Sites(netlist);
  const names = times(sites.count, (site) => sites.name(site));
  const wires = [...sites.nets].map((net, site) =>
    sites.drives(site) ? `assign n${net} = s${site};` : `assign s${site} = n${net};`,
  );
  const cells = netlist.cells.map(({ type, nets }, at) => {
    const first = sites.firstPin[at];
    const output = first + type.inputs.length;
    const flip = `{struck == ${output + 1} && ${type.outputs.length} > 1, struck == ${output}}`;
    return `${type.name} c${at} (${flip}, ${nets.map((_, pin) => `s${first + pin}`)});`;
  });
  const runs = faults.map(({ site, stuck }) => {
    const [at, cycle] = [names.indexOf(site), String(stuck).split('@')[1]];
    return cycle ? `run(${at}, ${cycle});` : `force s${at} = ${stuck}; run(0, 0); release s${at};`;
  });
  const { setup = [], latency = 0 } = clocking ?? {};
  const tick = '#100 clk = 1; #100 clk = 0; #100;';
  const start = (pair: string) =>
    `${setup.map((changes) => `en = ${Number(changes.get(1))}; ${tick}`).join(' ')} operands = ${pair};`;
  // A workload's rows go by a, and a has the bench's low bits.
  const order = [
    ...pairOrder(exhaustiveWorkload(integerOperands([2, 2], false)), { lanes: 1, hasEarlier: true }),
  ].map((row) => (row >> 2) + 4 * (row & 3));
  return icarus(`${MODELS}
    module bench;
      reg clk = 0, en, powered = 1, clocked; reg [3:0] operands; reg [63:0] results; integer pair, struck = -1;
      wire ${times(netlist.netCount, (net) => `n${net}`)}, ${times(sites.count, (site) => `s${site}`)};
      assign {s5, s4, s3, s2, s1, s0} = {operands, en, clk};
      ${[...wires, ...cells].join('\n')}
      function [3:0] earlier(input [3:0] later);
        case (later) ${order.map((pair, at) => `${pair}: earlier = ${order.at(at - 1)};`).join(' ')} endcase
      endfunction
      task run(input integer site, cycle); begin
        for (pair = 0; pair < 16; pair = pair + 1) begin
          #100 clocked = 0; powered = 0; struck = -1;
          en = ${Number(ties.get(1) ?? setup[0].get(1))};
          operands = ${setup.length > 0 ? 0 : clocking?.carriesState ? 'earlier(pair)' : 'pair'};
          #100 powered = 1; #100 clocked = 1;
          ${clocking?.carriesState ? `${start('earlier(pair)')} ${tick.repeat(latency)} operands = ${setup.length > 0 ? 0 : 'pair'};` : ''}
          ${start('pair')}
          ${times(latency + 1, (edges) => `struck = cycle == ${edges + 1} ? site : -1; ${edges < latency ? tick : '#100;'}`).join(' ')}
          results[4 * pair +: 4] = {${times(4, (bit) => `s${sites.count - 1 - bit}`)}};
        end
        $display("%h", results);
      end endtask
      initial begin run(0, 0); ${runs.join('\n')} end
    endmodule`).map((word) => times(16, (pair) => Number((word >> BigInt(4 * pair)) & 15n)));
}

/** The design file of what `synth --out` writes. */
async function written(file: string) {
  const path = scratch({
    'w.yaml': `sources: w.v\nliberty: ${JSON.stringify(liberty)}\nclock: clk\n${ENABLED}`,
  });
  await synth(file, { out: path('w.v') });
  return path('w.yaml');
}

const faultsOf = async (circuit: string, faultModel: 'stuck-at' | 'flip' = 'stuck-at') =>
  (await runWithFaults({ circuits: [circuit], traces: ['exhaustive'], collapse: false, faultModel }))
    .faults[0];
const figuresOf = async (circuit: string, faultModel?: 'flip') =>
  (await faultsOf(circuit, faultModel)).map((row) => [label(row), row.errors, row.med]).sort();

describe.skipIf(!hasProgram('iverilog')).each(Object.entries(DESIGNS))(
  '%s',
  { timeout: 60_000 },
  (_, [cells, keys]) => {
    it.each(['stuck-at', 'flip'] as const)('has every %s fault as Icarus has it', async (model) => {
      const file = design(cells, keys);
      const [{ circuit }, rows] = [await prepare(file), await faultsOf(file, model)];
      const [golden, ...results] = simulated(circuit, rows);
      const expected = results.map((result, at) => {
        const errors = result.map((value, pair) => Math.abs(value - golden[pair])).filter(Boolean);
        return `${label(rows[at])} ${errors.length} ${errors.reduce((sum, error) => sum + error, 0)}`;
      });
      expect(rows.map((row) => `${label(row)} ${row.errors} ${16 * row.med}`)).toEqual(expected);
      expect(golden).toContain(9);
    });
  },
);

describe('the ways in which Liberty says the same', { timeout: 60_000 }, () => {
  it.each([
    [gated('ICG'), gated('TABLE_ICG')],
    [gated('ICG'), gated('TWO_NODE_ICG')],
    [gated('ICG'), gated('BARE_ICG')],
    [register('clk'), register('clk', 'TABLE_DFF')],
    [pairs('DFF2', 'clk'), pairs('TWO_FFS', 'clk')],
    [pairs('DFF2', 'clk'), pairs('TABLE_DFF2', 'clk')],
  ])('give the same faults, case %#', async (usual, other) => {
    for (const model of [undefined, 'flip'] as const)
      expect(await figuresOf(design(other, PULSED), model)).toEqual(
        await figuresOf(design(usual, PULSED), model),
      );
  });
});

describe('a flip-flop with buses', () => {
  it('has the faults of one with single pins, and is written with buses', async () => {
    const file = design(
      'BUS_DFF2 r0 (.CK(clk), .D(p[1:0]), .Q(q[1:0])); BUS_DFF2 r1 (.CK(clk), .D(p[3:2]), .Q(q[3:2]));',
      ENABLED,
    );
    const figures = await figuresOf(file);
    const renamed = figures.map(([site, ...rest]) => [
      String(site).replace(/(\/[DQ])\[(\d)\]/, '$1$2'),
      ...rest,
    ]);
    expect(renamed.sort()).toEqual(await figuresOf(design(pairs('DFF2', 'clk'), ENABLED)));
    expect(await figuresOf(await written(file))).toEqual(figures);
  });

  it('keeps an initial value for each bit', async () => {
    const cells = `(* init = 2'b10 *) wire [1:0] s; BUS_DFF2 r (.CK(clk), .D(s), .Q(s)); assign q = {s, p[1:0]};`;
    const file = design(cells, ENABLED);
    for (const circuit of [file, await written(file)]) {
      const { circuit: prepared } = await prepare(circuit);
      const planes = simulatePlanes(prepared, operandsFrom(prepared, new Map()));
      expect(planes.map((plane) => plane & 1n)).toEqual([0n, 0n, 0n, 1n]);
    }
  });
});

describe('a clock gate before two-bit flip-flops', { timeout: 60_000 }, () => {
  const file = () => design(`ICG c (.CK(clk), .E(en), .GCK(g)); ${pairs('DFF2', 'g')}`, ENABLED);

  it('is proven, with a power-up state for each bit', async () => {
    const { proofs, summary } = await prove(file(), { threads: 1 });
    const safe = proofs.filter(({ verdict }) => verdict === 'safe');
    // Only an enable that is stuck on changes nothing.
    expect(safe.map(label)).toEqual(['c/E:1']);
    expect(summary.unknown.classes).toBe(0);
    expect(
      (await selftest(file(), { threads: 1, out: scratch()('t.csv') })).summary.uncovered.map(label),
    ).toEqual(['c/E:1']);
  });

  it('is explained', async () => {
    const out = scratch()('out');
    await runWithFaults({ circuits: [file()], traces: ['exhaustive'], collapse: false, out });
    const { example } = await explain(out, 'c/E:0');
    expect(example?.path.map(({ site }) => site).join(' ')).toMatch(/^c\/E c\/GCK r\d\/Q\d q\[\d\]$/);
  });

  it('is cut at each stored bit for transients', async () => {
    const { summary } = await transient(file(), {
      threads: 1,
      trace: 'exhaustive',
      outputs: ['r1/D1'],
      sites: ['u5'],
    });
    expect(summary.flipFlops).toBe(5);
  });

  it('is written as Verilog, but not as .bench', async () => {
    expect(await figuresOf(await written(file()))).toEqual(await figuresOf(file()));
    await expect(synth(file(), { out: scratch()('w.bench') })).rejects.toEqual(
      refusal('cannot hold the latch c'),
    );
  });
});

describe('a latch in RTL', { timeout: 60_000 }, () => {
  const rtl = (opens: string) =>
    scratch({
      'm.v': `module m (input clk, en, input [1:0] a, b, output reg [3:0] q);
        reg on; always @* if (${opens}) on = en;
        wire gated = clk & on; always @(posedge gated) q <= a * b;
      endmodule`,
      'm.yaml': `sources: m.v\nclock: clk\n${ENABLED}`,
      'w.yaml': `sources: w.v\nclock: clk\n${ENABLED}`,
    });

  it.for([
    [undefined, 'DLATCH', true],
    [liberty, 'ICG', true],
    [fixture('tiny.lib'), 'LATCH', true],
    [shared('data/liberty/nangate45_typ.lib.gz'), 'CLKGATE', hasShared],
  ] as const)(
    'gates a clock, also when mapped and when written: case %#',
    async ([library, type, isThere], { skip }) => {
      if (!isThere) skip();
      const path = rtl('!clk');
      expect(await synth(path('m.yaml'), { liberty: library, out: path('w.v') })).toMatchObject({
        exact: true,
      });
      expect(await synth(path('w.yaml'), { liberty: library })).toMatchObject({ exact: true });
      const { cells } = (await prepare(path('m.yaml'), { liberty: library })).circuit.netlist;
      expect(cells.filter((cell) => cell.type.name.startsWith(type))).toHaveLength(1);
      expect(new Set(cells.map((cell) => Boolean(cell.type.isFromLibrary)))).toEqual(
        new Set([Boolean(library)]),
      );
    },
  );

  it('is refused if no clock opens it', async () => {
    await expect(synth(rtl('a[0]')('m.yaml'))).rejects.toEqual(
      refusal(/m\.v:2: \w+ is a latch that no clock opens/),
    );
  });

  it('is refused in place of a draft, where an if lacks its else', async () => {
    const path = scratch({
      'm.v': 'module m (input [1:0] a, b, output reg [3:0] p);\nalways @* if (a != 0) p = a * b;\nendmodule',
    });
    await expect(synth(path('m.v'))).rejects.toEqual(
      refusal(/m\.v:2: p\[\d\] is a latch that no clock opens/),
    );
  });
});
