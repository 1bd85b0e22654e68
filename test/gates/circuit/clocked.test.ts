import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { openResults, run, synth } from '../../../src/index.js';
import { label, prepare, refusal, runWithFaults } from '../../support/circuits.js';
import { faultmeter, hasProgram, icarus } from '../../support/command.js';
import { fixture, scratch } from '../../support/files.js';

const PIPELINE = readFileSync(fixture('pipeline.yaml'), 'utf8').replace('pipeline.v', fixture('pipeline.v'));
const design = (text: string, files = {}) => scratch({ 'd.yaml': text, ...files })('d.yaml');
const registered = (body: string, keys = 'clock: clk\nlatency: 1') =>
  design(`sources: m.v\n${keys}`, {
    'm.v': `module m (input clk, input [1:0] a, b, output reg [3:0] p); ${body} endmodule`,
  });
const faultsOf = async (circuit: string) => {
  const [rows] = (await runWithFaults({ circuits: [circuit], traces: ['exhaustive'], collapse: false }))
    .faults;
  return Object.fromEntries(rows.map((row) => [label(row), row]));
};

describe('a clocked circuit', () => {
  it('is exact only with its setup and its latency', async () => {
    expect(await synth(design(PIPELINE))).toMatchObject({
      exact: true,
      flipFlops: 13,
      latency: 2,
      operandBits: [3, 3],
    });
    expect((await synth(design(PIPELINE.replace('latency: 2', 'latency: 1')))).exact).toBe(false);
    // Without the cycle between reset and the end of `load`, the register is never set.
    expect((await synth(design(PIPELINE.replace('  - { rst_n: 1 }\n  - {', '  - { rst_n: 1,')))).exact).toBe(
      false,
    );
  });

  it('has its faults throughout, on clocks and resets too', async () => {
    const faults = await faultsOf(design(PIPELINE));
    // Each of these leaves the result at 0, which is wrong on the 49 pairs without a zero.
    for (const fault of [
      'clk:0',
      'clk:1',
      'rst_n:0',
      'en:0',
      'load:0',
      'load:1',
      'active_reg/C:1',
      'active_reg/R:0',
    ]) {
      expect(faults[fault], fault).toMatchObject({ errors: 49, wed: 49n });
    }
    // All flip-flops start at 0 anyway.
    expect([faults['rst_n:1'].errors, faults['en:1'].errors]).toEqual([0, 0]);
    // The 16 odd products.
    expect(faults['p[0]_reg/C:0']).toMatchObject({ errors: 16, wed: 1n });
  });

  it('suffers a fault in every cycle of a loop', async () => {
    // Adds a and b twice, from 0: a stuck operand bit counts in both rounds.
    const faults = await faultsOf(
      registered('always @(posedge clk) p <= p + a + b;', 'clock: clk\nlatency: 2'),
    );
    expect(faults['a[1]:0']).toMatchObject({ errors: 8, wed: 4n, med: 2 });
  });

  it('may use the falling edge, and a gated clock', async () => {
    expect(
      (
        await synth(
          registered('reg [3:0] r; always @(posedge clk) r <= a * b; always @(negedge clk) p <= r;'),
        )
      ).exact,
    ).toBe(true);
    expect(
      (await synth(registered('wire gated = clk & |a; always @(posedge gated) p <= a * b + (a == 0);')))
        .exact,
    ).toBe(true);
  });

  it('needs no clock in a .bench file', async () => {
    const files = { 'c.bench': 'INPUT(a)\nINPUT(b)\nOUTPUT(p)\nn = AND(a, b)\np = DFF(n)\n' };
    const faults = await faultsOf(design('sources: c.bench\nlatency: 1', files));
    expect([faults['p/I1:0'].errors, faults['p/Y:1'].errors]).toEqual([1, 3]);
  });

  it.each([
    [
      'reg half; always @(posedge clk) half <= !half; always @(posedge half) p <= a;',
      undefined,
      'clocked by another flip-flop',
    ],
    ['always @(posedge clk) p <= a;', 'latency: 1', 'is clocked by clk. Name that under "clock"'],
    ['always @(posedge clk) p <= a;', 'clock: clk', '"latency" is missing'],
    ['always @(posedge clk) p <= a;', 'clock: clk\nlatency: 1\ntie: { clk: 0 }', 'clk is driven twice'],
  ])('is refused, case %#', async (body, keys, message) => {
    await expect(synth(registered(body, keys))).rejects.toEqual(refusal(message));
  });

  it('gets a draft design file that works', async () => {
    const source = `module m (input clock, reset, en, input [1:0] a, b, output reg [3:0] p); reg [3:0] r;
      always @(posedge clock or posedge reset) if (reset) {p, r} <= 0; else if (en) begin r <= a * b; p <= r; end endmodule`;
    const { status, stderr } = faultmeter(['run', 'm.v', '--trace', 'random'], {
      cwd: scratch({ 'm.v': source })(),
    });
    expect(status).toBe(2);
    const draft = stderr.slice(stderr.indexOf('sources:'));
    expect(await synth(design(draft, { 'm.v': source }))).toMatchObject({ exact: true, latency: 2 });
  });

  it('is stored with its clocking', async () => {
    const out = scratch()('out');
    const { campaigns } = await run({ circuits: [design(PIPELINE)], traces: ['random'], out });
    expect(await (await openResults(out)).circuit(campaigns[0])).toEqual(
      (await prepare(design(PIPELINE))).circuit,
    );
  });

  it.each(['c.v', 'c.bench'])('is written as %s', async (name) => {
    const out = scratch()(name);
    await synth(design(PIPELINE), { out });
    expect(await synth(design(PIPELINE.replace(fixture('pipeline.v'), out)))).toMatchObject({
      exact: true,
      flipFlops: 13,
    });
  });

  it.skipIf(!hasProgram('iverilog'))('has the errors that Icarus Verilog finds', async () => {
    const faults = await faultsOf(design(PIPELINE));
    const forced = {
      clk: 'u.clk',
      rst_n: 'u.rst_n',
      en: 'u.en',
      load: 'u.load',
      mode: 'u.mode',
      'active_reg/Q': 'u.active',
    };
    const sample = Object.entries(forced).flatMap(([site, net]) =>
      [0, 1].map((stuck) => ({ site, net, stuck })),
    );
    const results = icarus(
      `module bench; reg clk = 0, rst_n, load, mode; reg [2:0] a, b; wire [5:0] p; integer i;
       pipeline u (+clk, +rst_n, 1'b1, +load, +mode, a, b, p);
       task cycle; begin #1 clk = 1; #1 clk = 0; #1; end endtask
       task sweep; for (i = 0; i < 64; i = i + 1) begin
         {a, b, rst_n, load, mode} = 3'b011; {u.x, u.y, u.p} = 0; u.active = 0; cycle;
         rst_n = 1; cycle; {load, mode} = 0; cycle;
         {a, b} = i; cycle; cycle; $display("%h", p);
       end endtask
       initial begin ${sample.map(({ net, stuck }) => `force ${net} = ${stuck}; #1 sweep; release ${net};`).join('\n')} end endmodule`,
      [fixture('pipeline.v')],
    );
    const errors = sample.map(
      (_, at) =>
        results.slice(64 * at, 64 * at + 64).filter((p, i) => p !== BigInt((i >> 3) * (i & 7))).length,
    );
    expect(sample.map((fault) => faults[label(fault)].errors)).toEqual(errors);
  });
});
