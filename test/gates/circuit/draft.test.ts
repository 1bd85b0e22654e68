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
