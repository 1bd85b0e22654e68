import { parse } from 'yaml';
import { describe, expect, it } from 'vitest';
import { synth } from '../../../src/index.js';
import { scratch } from '../../support/files.js';

/** The draft for this module, and what the circuit is under it. */
async function drafted(source: string, options = {}) {
  const path = scratch({ 'm.v': source });
  const warning = (await synth(path('m.v'), options)).warnings.find((text) => text.includes('sources:'));
  const text = warning.slice(warning.indexOf('sources:'));
  return { text, draft: parse(text), summary: await synth(scratch({ 'd.yaml': text })('d.yaml')) };
}

describe('the draft design file is one under which the circuit is exact:', () => {
  it('behind an opcode that is wider than the operands, and takes a cycle for each bit', async () => {
    const { draft, summary, text } = await drafted(`
      module m(input clk, rstn, req, input [19:0] word, input [3:0] src1, src2, output reg busy, output reg [7:0] dst);
        reg [2:0] step;
        wire go = req && word[19:10] == 10'h2b5 && word[5:0] == 6'h33;
        always @(posedge clk)
          if (!rstn) begin step <= 0; dst <= 0; busy <= 0; end
          else if (go && !busy) busy <= 1;
          else if (busy && step < 4) begin dst <= dst + (src2[step] ? src1 << step : 0); step <= step + 1; end
      endmodule`);
    expect(draft).toMatchObject({
      tie: { req: 1, word: (0x2b5 << 10) | 0x33 },
      setup: [{ rstn: 0 }, { rstn: 1 }],
      latency: 4,
      lanes: [{ a: 'src1', b: 'src2', result: 'dst' }],
    });
    expect(summary).toMatchObject({ exact: true, op: 'mul' });
    expect(text).toContain('# ignore: [busy]');
  });

  it('with the mode that multiplies, the addend as c, and a reset whose name misleads', async () => {
    const { draft, summary } = await drafted(`
      module m(input clk, reset, hold, input [1:0] kind, input [7:0] k, input [3:0] u, v, output reg [7:0] y, output [9:0] debug);
        assign debug = {u, v, kind};
        always @(posedge clk or negedge reset)
          if (!reset) y <= 0; else if (!hold) y <= kind == 2 ? u * v + k : kind == 0 ? u + v : u & v;
      endmodule`);
    expect(draft).toMatchObject({
      tie: { hold: 0, kind: 2 },
      latency: 1,
      lanes: [{ a: 'u', b: 'v', c: 'k', result: 'y' }],
    });
    expect(summary).toMatchObject({ exact: true, op: 'mac' });
  });

  it('for the operation that was asked for', async () => {
    const source =
      'module m(input clk, input [1:0] f, input [3:0] a, b, output reg [7:0] y); always @(posedge clk) y <= f == 1 ? a * b : f == 3 ? a + b : 0; endmodule';
    expect((await drafted(source)).draft.tie).toEqual({ f: 1 });
    expect((await drafted(source, { op: 'add' })).draft).toMatchObject({ op: 'add', tie: { f: 3 } });
  });
});

it('a draft says so if nothing makes the circuit exact', async () => {
  const { text, draft } = await drafted(
    'module m(input clk, input [3:0] a, b, output reg [7:0] y); always @(posedge clk) y <= {a, b}; endmodule',
  );
  expect(text).toContain('Nothing that was tried makes it exact');
  expect(draft).toMatchObject({ latency: 1, lanes: [{ a: 'a', b: 'b', result: 'y' }] });
});

it('a draft keeps what the flags said, and has a name', async () => {
  const path = scratch({
    'm.v': `\`include "product.vh"
      module m #(parameter W = 2) (input clk, input [W-1:0] a, b, output reg [\`BITS-1:0] y);
        always @(posedge clk) y <= \`PRODUCT;
      endmodule`,
    'headers/product.vh': '`define PRODUCT a * b',
  });
  const options = { includes: [path('headers')], defines: { BITS: '8' }, parameters: { W: 4n } };
  const [warning] = (await synth(path('m.v'), options)).warnings;
  expect(warning).toContain('Save this guess as m.yaml');
  const saved = scratch({ 'm.yaml': warning.slice(warning.indexOf('sources:')) })('m.yaml');
  expect(await synth(saved)).toMatchObject({ exact: true, operandBits: [4, 4], resultBits: 8 });
});

it('a draft prefers ports that are named as operands and a result to wider ones', async () => {
  const { draft } = await drafted(`
    module m(input clk, input [4:0] kept0, kept1, input [3:0] op_a_i, op_b_i, output reg [4:0] next, output [3:0] result_o);
      always @(posedge clk) next <= kept0 ^ kept1;
      assign result_o = op_a_i & op_b_i;
    endmodule`);
  expect(draft.lanes).toEqual([{ a: 'op_a_i', b: 'op_b_i', result: 'result_o' }]);
});

describe('a circuit without a clock', () => {
  const ALU =
    'module m(input [1:0] f, input [3:0] a, b, output [7:0] y); assign y = f == 2 ? a * b : a + b; endmodule';
  const file = (source: string) => scratch({ 'm.v': source })('m.v');

  it('gets a draft that ties its control inputs', async () => {
    const { draft, summary } = await drafted(ALU);
    expect(draft).toEqual({
      sources: draft.sources,
      tie: { f: 2 },
      lanes: [{ a: 'a', b: 'b', result: 'y' }],
    });
    expect(summary).toMatchObject({ exact: true, op: 'mul', warnings: [] });
  });

  it('is refused with that draft if an operation is asked for', () =>
    expect(synth(file(ALU), { op: 'add' })).rejects.toThrow(
      /Save this guess as m\.yaml.*op: add\ntie: \{ f: 0 \}/s,
    ));

  it.each([
    ['a MAC', 'input [1:0] c', 'a * b + c'],
    ['a MAC that is approximate', 'input [7:0] c', "(a * b + {c[7:1], 1'b0}) | c[0]"],
    ['no arithmetic', 'input s', 's ? a : b'],
  ])('gets none if it is %s', async (_, port, value) => {
    const { warnings } = await synth(
      file(`module m(input [3:0] a, b, ${port}, output [7:0] y); assign y = ${value}; endmodule`),
    );
    expect(warnings.filter((text) => text.includes('this guess'))).toEqual([]);
  });
});
