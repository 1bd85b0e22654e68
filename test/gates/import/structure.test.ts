import { describe, expect, it } from 'vitest';
import { formatVerilog } from '../../../src/gates/export/verilog.js';
import { importCircuit } from '../../../src/gates/import/load.js';
import { run, synth } from '../../../src/index.js';
import { prepare, refusal, truthTables } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';
import { randomCircuit, randomOf, times } from '../../support/random.js';

const file = (text: string) => scratch({ 'n.v': text })('n.v');
const withoutYosys = async (text: string) =>
  (await importCircuit(file(text), {}, () => expect.fail('Yosys ran'))).netlist;
const withYosys = async (text: string) => (await prepare(file(`${text}\n\`define UNUSED\n`))).circuit.netlist;

describe('a structural netlist', () => {
  it.each([
    `module swap (input [0:1] x, output [4:3] y); assign {y[3], y[4]} = x; endmodule
     module m (a, y, z); input [2:0] a; output [3:0] y; output [0:0] z; supply1 vdd; wire [1:0] k = 2'b 10;
       swap s (.y(y[1:0]), .x(a[2:1])); nand (y[2], a[0], vdd, k[1]); not two (y[3], z, implicit); assign implicit = 0; endmodule`,
    formatVerilog(randomCircuit(randomOf(1), { cells: 80, operandBits: 3, resultBits: 20 }).netlist).text,
  ])('is read as Yosys reads it, case %#', async (text) => {
    const [ours, theirs] = (await Promise.all([withoutYosys(text), withYosys(text)])).map((netlist) => ({
      ports: [...netlist.inputs, ...netlist.outputs].map(({ name }) => name),
      cells: netlist.cells.map(({ name, type, source }) => `${name} ${type.name} ${source}`).sort(),
      tables: truthTables(netlist),
    }));
    expect(ours).toEqual(theirs);
  });

  it.each([
    ['module m (output y); m u (y); endmodule', 'contains itself'],
    ['module m (input a, output y, z); not g (y, a), g (z, a); endmodule', 'two instances "g"'],
    ['module m (output y); assign y = 0, y = 1; endmodule', 'net y has two drivers'],
    ['module m (input a, output y); assign y = a, y = 0; endmodule', 'input a has two drivers'],
    ['module e (input x); endmodule module m (input a, output y); e u (.typo(a)); endmodule', 'no pin typo'],
    ['module m (output y); endmodule module m (output y); endmodule', 'already defined'],
    [
      times(
        40,
        (at) => `module m${at} (output y); ${at < 39 ? `m${at + 1} u (y), v ();` : ''} endmodule`,
      ).join('\n'),
      'too many instances',
    ],
  ])('is refused, case %#', async (text, message) => {
    await expect(withoutYosys(text)).rejects.toEqual(refusal(message));
  });

  it("may be made of Yosys's own gates", async () => {
    const text = 'module m (input a, b, output y); \\$_ANDNOT_ g (.A(a), .B(b), .Y(y)); endmodule';
    expect(truthTables(await withoutYosys(text))).toEqual(['0010']);
  });

  it('may be far deeper than the call stack, in either order', async () => {
    const gates = times(
      30_000,
      (at) => `${at % 2 ? 'xnor' : 'xor'} g${at} (n${at + 1}, n${at}, b);`,
    ).reverse();
    const path = file(`module m (input n0, b, output n30000); ${gates.join('\n')} endmodule`);
    const { circuits, campaigns } = await run({ circuits: [path], traces: ['exhaustive'], signed: false });
    // Only the two faults of b itself cancel out.
    expect(circuits[0].depth).toBe(30_000);
    expect(campaigns[0].distributions.fsb[0]).toBe(2);
  });
});

describe('synthesis', () => {
  it('takes includes, defines and parameters from the design file and from options', async () => {
    const path = scratch({
      'my rtl/top.sv':
        '`include "types.svh"\nmodule top #(parameter B = 1) (input [`A-1:0] a, input [B-1:0] b, output [`A+B-1:0] p);\n`ifdef EXACT\ncore #(`A, B) u (.*);\n`else\nassign p = 0;\n`endif\nendmodule',
      'lib; #1/core.v':
        'module core #(parameter A = 1, B = 1) (input [A-1:0] a, input [B-1:0] b, output [A+B-1:0] p); assign p = a * b; endmodule',
      'inc/types.svh': '`ifndef A\n`define A 2\n`endif\n',
      'job/d.yaml':
        'sources: ["../my rtl/top.sv", "../lib; #1/core.v"]\nincludes: ../inc\ndefines: [EXACT, A=3]\nparameters: { B: 2 }',
    });
    expect(await synth(path('job/d.yaml'))).toMatchObject({ operandBits: [3, 2], exact: true });
    expect(await synth(path('job/d.yaml'), { defines: { A: '4' }, parameters: { B: '5' } })).toMatchObject({
      operandBits: [4, 5],
      exact: true,
    });
  });

  it('is stopped at its time limit', async () => {
    const path = file(
      'module m (input a, output reg y); integer i; always @* for (i = 0; i >= 0; i = i) y = a; endmodule',
    );
    await expect(synth(path, { synthesisTimeout: 1 })).rejects.toEqual(refusal('stopped after 1 s'));
  });
});
