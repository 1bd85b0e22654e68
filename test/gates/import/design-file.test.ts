import { describe, expect, it } from 'vitest';
import { synth } from '../../../src/index.js';
import { label, prepare, runWithFaults } from '../../support/circuits.js';
import { fixture, scratch } from '../../support/files.js';
import { times } from '../../support/random.js';
import { integers } from '../../../src/gates/numbers/numbers.js';

// p = x * y for 2-bit operands while `on` is 1, as a sum and a carry word.
const CARRY_SAVE = `
INPUT(on)
INPUT(x[0])
INPUT(x[1])
INPUT(7)
INPUT(8)
OUTPUT(s[0])
OUTPUT(s[1])
OUTPUT(s[2])
OUTPUT(s[3])
OUTPUT(c0)
OUTPUT(c1)
s[0] = AND(x[0], 7, on)
s[1] = AND(x[1], 7)
s[2] = AND(x[1], 8)
s[3] = vdd
c0 = gnd
c1 = AND(x[0], 8)
`;
const LANE = 'lanes: [{ a: x, b: [7, 8], result: "s + [c0, c1] + 0x8" }]';
const design = (...lines: string[]) =>
  scratch({ 'd.yaml': lines.join('\n'), 'c.bench': CARRY_SAVE })('d.yaml');
const wired = (...lines: string[]) => design('sources: [c.bench]', ...lines);

describe('a design file', () => {
  it('names operands and adds terms and a constant, modulo the first term', async () => {
    expect(await synth(wired('tie: { on: 1 }', LANE))).toMatchObject({
      operandBits: [2, 2],
      resultBits: 4,
      exact: true,
    });
    expect((await synth(wired('tie: { on: 0 }', LANE))).exact).toBe(false);
  });

  it('leaves a tied pin its faults', async () => {
    const { faults } = await runWithFaults({
      circuits: [wired('tie: { on: 1 }', LANE)],
      traces: ['exhaustive'],
      collapse: false,
    });
    const errors = Object.fromEntries(faults[0].map((fault) => [label(fault), fault.errors]));
    expect(errors).toMatchObject({ 'on:0': 4, 'on:1': 0 });
  });

  it('sets parameters as Verilog would', async () => {
    const path = scratch({
      'rtl/m.v': `module m #(parameter W = 2, BIAS = 0, KIND = "none") (input [W-1:0] a, b, output [2*W-1:0] p);
        assign p = BIAS < 0 && KIND == "exact" ? a * b : 0; endmodule`,
      'good.yml': 'sources: rtl/m.v\nparameters: { W: 3, BIAS: -1, KIND: exact }',
      'bad.yml': 'sources: rtl/m.v\nparameters: { WIDE: 3 }',
    });
    expect(await synth(path('good.yml'))).toMatchObject({ operandBits: [3, 3], exact: true });
    await expect(synth(path('bad.yml'))).rejects.toThrow('no parameter WIDE');
  });

  it.each([
    [['source: [c.bench]'], /d\.yaml:1: unknown key "source". The keys are sources, /],
    [['top: m'], /"sources" must be a list of files, but is missing/],
    [['sources: [gone.v]'], /Cannot read .*gone\.v: no such file/],
    [['- c.bench'], /a design file must be keys with values/],
    [['sources: [c.bench]', 'signed: maybe'], /d\.yaml:2: "signed" must be true or false, not "maybe"/],
    [['sources: [c.bench]', 'lanes:', '  - { a: x[1:0], b: y, result: s }'], /d\.yaml:3: .*in quotes/],
    [['sources: [c.bench]', LANE], /d\.yaml:2: nothing drives input on\. .*"tie"/],
    [['sources: [c.bench]', 'tie: { on: 2 }'], /2 does not fit the 1-bit input on/],
    [['sources: [c.bench]', 'tie: { off: 1 }'], /no input "off". The inputs are on, x, 7, 8/],
    [['sources: [c.bench]', 'tie: { on: 1, 7: 0 }', LANE], /input 7 is driven twice/],
    [
      ['sources: [c.bench]', 'lanes: [{ a: "x[0:1]", b: 7, result: s }]'],
      /"x\[0:1\]" is no slice of x\[1:0\]/,
    ],
    [['sources: [c.bench]', 'latency: -1'], /"latency" must be a whole number from 0 to 1000/],
    [['sources: [c.bench]', 'op: mac', 'tie: { on: 1 }', LANE], /a MAC needs its addend as "c"/],
    [
      [
        'sources: [c.bench]',
        ...times(12, (at) => `k${at + 1}: &k${at + 1} [${at ? `*k${at}, `.repeat(9) : ''}x]`),
      ],
      /aliases/,
    ],
    [['sources: [c.bench]', 'lanes: [{ a: x, b: on, result: s }, { a: 7, b: 8, result: s }]'], /same widths/],
  ])('is refused: %j', async (lines, message) => {
    await expect(synth(design(...lines))).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });
});

describe('signedness', () => {
  const signedPorts = fixture('wrong-at-corner.v');
  const unsignedDesign = design(`sources: ["${signedPorts}"]`, 'signed: false');

  it.each([
    [unsignedDesign, { signed: true }, true, '--signed was given'],
    [unsignedDesign, {}, false, 'the design file says so'],
    [signedPorts, {}, true, 'its ports are declared signed'],
    [fixture('signed-on-plain-ports.v'), {}, true, 'that reading is closer to exact arithmetic'],
    [fixture('helper-first.v'), {}, false, 'that reading is closer to exact arithmetic'],
  ])('case %#', async (path, options, signed, signedReason) => {
    expect(await prepare(path, options)).toMatchObject({
      circuit: { numbers: integers(signed) },
      signedReason,
    });
  });
});
