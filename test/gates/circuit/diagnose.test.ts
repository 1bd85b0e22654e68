import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { prove, run, synth, transient } from '../../../src/index.js';
import { refusal } from '../../support/circuits.js';
import { fixture, scratch } from '../../support/files.js';

const design = (source: string, keys = '') =>
  scratch({ 'm.v': source, 'd.yaml': `sources: m.v\n${keys}` })('d.yaml');
const plain = (ports: string, value: string, keys = '') =>
  design(`module m (${ports}); assign y = ${value}; endmodule`, keys);

const LOW_HALF = readFileSync(fixture('low-half.v'), 'utf8');
const GATED = `module m (input clk, rst_n, en, input [3:0] a, b, output reg [7:0] p); reg [7:0] q;
  always @(posedge clk) if (!rst_n) {p, q} <= 0; else if (en) begin q <= a * b; p <= q; end endmodule`;
/** Adds a partial product in each cycle. Only its reset starts it, and the cycle that ends the reset is spent idle. */
const SERIAL = `module m (input clk, rst, input [5:0] a, b, output reg [11:0] p); reg [6:0] step;
  always @(posedge clk) if (rst) begin p <= 0; step <= 64; end
    else begin step <= step >> 1; p <= p + (step[5:0] & b) * a; end endmodule`;
const RESET = 'setup: [{ rst: 1 }, { rst: 0 }]';

describe('a result that never changes', { timeout: 60_000 }, () => {
  it('fails its circuit, and lets the others go on', async () => {
    const [right, early] = [2, 1].map((latency) => design(LOW_HALF, `clock: clk\nlatency: ${latency}`));
    const summary = await run({ circuits: [right, early], traces: ['random:6'], threads: 1 });
    expect(summary.campaigns).toMatchObject([{ circuit: right, exact: true }]);
    expect(summary.failures).toEqual([
      { circuit: early, error: expect.stringMatching(/never changes.*exact at latency 2/) },
    ]);
    await expect(prove(early, { threads: 1 })).rejects.toEqual(refusal('exact at latency 2'));
    const { summary: cut } = await transient(early, { trace: 'random::8', threads: 1 });
    expect(cut.warnings).toEqual([summary.failures[0].error]);
  });

  it.each([
    ['a held reset', GATED, 'tie: { rst_n: 0, en: 1 }\nlatency: 2', ['tie: { rst_n: 1, en: 1 }']],
    [
      'a reset that never ends',
      GATED,
      'tie: { en: 1 }\nsetup: [{ rst_n: 0 }]\nlatency: 2',
      ['setup: [{ rst_n: 0 }, { rst_n: 1 }]'],
    ],
    [
      'an enable that is tied off',
      GATED,
      'tie: { rst_n: 1, en: 0 }\nlatency: 2',
      ['tie: { rst_n: 1, en: 1 }'],
    ],
    [
      'all of them',
      GATED,
      'tie: { rst_n: 0, en: 0 }\nlatency: 0',
      ['tie: { rst_n: 1, en: 1 }', 'latency: 2'],
    ],
    ['a missing reset', SERIAL, 'tie: { rst: 0 }\nlatency: 6', ['tie: {}', RESET]],
  ])('gets keys that work, for %s', async (_, source, keys, suggested) => {
    const { warnings } = await synth(design(source, `clock: clk\n${keys}`));
    expect(warnings).toEqual([expect.stringContaining('never changes')]);
    expect(warnings[0].match(/(?<=")\w+: [^"]+/g)).toEqual(suggested);
    const kept = keys
      .split('\n')
      .filter((line) => !suggested.some((key) => key.startsWith(line.split(':')[0])));
    expect((await synth(design(source, ['clock: clk', ...kept, ...suggested].join('\n')))).exact).toBe(true);
  });

  it('is found without a clock, without operands, and without a remedy', async () => {
    const errorOf = (circuit: string) =>
      run({ circuits: [circuit], traces: ['random'], threads: 1 }).catch(String);
    expect(
      await errorOf(plain('input en, input [3:0] a, b, output [7:0] y', 'en ? a * b : 0', 'tie: { en: 0 }')),
    ).toContain('"tie: { en: 1 }"');
    const delay =
      'module m (input clk, input [3:0] a, output reg [3:0] y); reg [3:0] x; always @(posedge clk) {y, x} <= {x, a}; endmodule';
    expect(await errorOf(design(delay, 'clock: clk\nlatency: 1'))).toContain('It changes at latency 2');
    const stuck =
      'module m (input clk, input [3:0] a, b, output reg [7:0] y); always @(posedge clk) y <= y & a * b; endmodule';
    expect(await errorOf(design(stuck, 'clock: clk\nlatency: 1'))).toMatch(/never changes.*Check "latency"/);
  });

  it('is no error if it changes rarely, or if no protocol can be the cause', async () => {
    const rare = plain('input en, input [15:0] a, b, output y', 'en & {a, b} == 123456789', 'tie: { en: 1 }');
    const { circuits } = await run({
      circuits: [rare, fixture('no-gates.v')],
      traces: ['random'],
      threads: 1,
    });
    expect(circuits.map(({ unrelated }) => unrelated)).toEqual([
      expect.stringContaining('Check "tie"'),
      'Its result never changes.',
    ]);
  });
});

describe('a circuit that is not exact', { timeout: 60_000 }, () => {
  const BYTES = 'input [7:0] a, b, output [15:0] y';
  const BACKWARDS = (name: string) => `{${[0, 1, 2, 3].map((bit) => `${name}[${bit}]`).join()}}`;

  it.each([
    ['input [7:0] a, b, output [8:0] y', 'a + b', 'op: mul', 'exact with --op add.'],
    [BYTES, '$signed(a) * $signed(b)', 'signed: false', 'exact with --signed.'],
    [BYTES, 'a * b & ~255', 'signed: true', 'nearly exact with --unsigned.'],
    ['input [7:0] b, a, output [8:0] y', 'a - b', '', 'exact with a and b swapped'],
    ['input [7:0] c, input [3:0] a, b, output [8:0] y', 'a * b + c', 'op: mac', 'exact with a and c swapped'],
    [
      'input [3:0] a, b, output [7:0] y',
      `${BACKWARDS('a')} * ${BACKWARDS('b')}`,
      '',
      'bits of a and b in reverse order',
    ],
    ['input [7:0] a, b, output [7:0] y', "{8'd0, a} * b >> 8", '', 'lacks the 8 low bits: write "shift: 8"'],
    [BYTES, "$signed(a) * $signed({1'b0, b})", 'signed: true', 'exact with --numbers a=int,b=uint.'],
    [BYTES, '{a ^ b, a}', '', 'which ports are its operands'],
  ])('is unrelated, with %s: %s', async (ports, value, keys, cause) => {
    const { unrelated, warnings } = await synth(plain(ports, value, keys));
    expect(unrelated).toContain(cause);
    expect(warnings[0]).toContain('is unrelated to exact arithmetic');
    expect(warnings[0]).toContain(unrelated);
  });

  it('is told its latency if it is read too early or too late', async () => {
    const at = (latency: number, source = SERIAL) =>
      synth(design(source, `clock: clk\n${RESET}\nlatency: ${latency}`));
    expect((await at(1)).unrelated).toContain('exact at latency 6');
    // Only the lowest partial product is missing.
    const close = await at(5);
    expect([close.unrelated, close.warnings]).toEqual([
      undefined,
      [expect.stringMatching(/is not exact.*exact at latency 6/)],
    ]);
    const endless = SERIAL.replace('step >> 1', '{step[0], step[6:1]}');
    expect((await at(9, endless)).unrelated).toContain('exact at latency 6');
  });

  it('is told of control inputs that became a part of its operand', async () => {
    const { op, warnings } = await synth(design(GATED, 'clock: clk\nlatency: 2'));
    expect([op, warnings]).toEqual([
      null,
      [expect.stringMatching(/drive rst_n, en.*"tie: { rst_n: 1, en: 1 }"/)],
    ]);
  });

  it.each([
    ['truncated8', 'truncated8'],
    ['one of the low halves', fixture('low.v')],
  ])('stays approximate: %s', async (_, circuit) => {
    const summary = await synth(circuit);
    expect(summary).toMatchObject({
      op: 'mul',
      signed: true,
      exact: false,
      warnings: [expect.stringContaining('is not exact')],
    });
    expect(summary.unrelated).toBeUndefined();
  });

  it.each([
    ['(a & 192) * (b & 192)', false, ''],
    ['(a & 128) * (b & 192)', false, ''],
    ['a[7] & b[7] ? 36864 : 9216', false, ''],
    ["$signed(a & 8'd192) * $signed(b & 8'd192)", true, ''],
    ["$signed(a) * $signed(b) & -16'sd4096", true, ''],
    ['fine ? a * b : (a & 224) * (b & 224)', false, 'tie: { fine: 0 }'],
  ])('stays approximate, however crude: %s', async (value, signed, keys) => {
    const summary = await synth(plain(`${keys && 'input fine, '}${BYTES}`, value, keys));
    expect(summary).toMatchObject({ op: 'mul', signed, exact: false });
    expect(summary.unrelated).toBeUndefined();
  });
});
