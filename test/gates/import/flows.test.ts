import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { importCircuit } from '../../../src/gates/import/load.js';
import { synth } from '../../../src/index.js';
import { label, refusal, runWithFaults, truthTables } from '../../support/circuits.js';
import { fixture, scratch } from '../../support/files.js';
import { times } from '../../support/random.js';

const flow = (name: string) => fixture(`flows/${name}`);
const textOf = (name: string) => readFileSync(flow(name), 'utf8');
const liberty = flow('cells.lib');
const file = (text: string) => scratch({ 'n.v': text })('n.v');
const load = async (path: string, options = {}) =>
  (await importCircuit(path, options, () => expect.fail('Yosys ran'))).netlist;
const withLine = (line: string) => file(textOf('plain.v').replace('endmodule', `${line}\nendmodule`));

// From a brute-force fault simulator.
const UNSIGNED = { signed: false, cells: 6, area: 16, faults: 56, med: 1.2857 };
const SIGNED = { signed: true, cells: 8, area: 18, faults: 64, med: 1.3398 };

async function figuresOf(path: string, options = {}) {
  const { summary, faults } = await runWithFaults({
    circuits: [path],
    traces: ['exhaustive'],
    collapse: false,
    ...options,
  });
  const [{ signed, cells, area, exact }] = summary.circuits;
  expect(exact).toBe(true);
  const med = faults[0].reduce((sum, fault) => sum + fault.med, 0) / faults[0].length;
  return { signed, cells, area, faults: faults[0].length, med: Number(med.toFixed(4)) };
}

describe('a netlist from a real flow', () => {
  it.each([
    ['plain.v', UNSIGNED],
    ['bit-ports.v', SIGNED],
    ['supply-inputs.v', SIGNED],
    ['decap-diode.v', UNSIGNED],
    ['tap-cells.v', UNSIGNED],
    ['well-pins.v', UNSIGNED],
    ['port-expressions.v', UNSIGNED],
    ['positional.yaml', UNSIGNED],
    ['spare.v', UNSIGNED],
  ])('%s has the figures of its logic', async (name, figures) => {
    expect(await figuresOf(flow(name), { liberty })).toEqual(figures);
  });

  it.each([
    ['bit-ports.v', SIGNED],
    ['supply-inputs.v', SIGNED],
    ['decap-diode.v', UNSIGNED],
  ])('%s has them through Yosys too', async (name, figures) => {
    const path = file(textOf(name).replace('endmodule', 'localparam UNUSED = 1; endmodule'));
    expect(await figuresOf(path, { liberty })).toEqual(figures);
  });

  it('is told which cells are left out', async () => {
    const more =
      'tap t (.VPWR(VDD), .X(VSS)), u (VDD, VSS); fakediode d (.DIODE(x)); DECAP d0 (), d1 (), d2 ();';
    expect(await synth(withLine(more), { liberty })).toMatchObject({
      cells: 6,
      warnings: [expect.stringContaining('left out, with their area: 3 DECAP, 2 tap, 1 fakediode.')],
    });
  });

  it('reads a constant where a signal pin is on a rail', async () => {
    const text = `module m (input VDD, VSS, a, output y, z);
      AND2 g (.A(a), .B(VDD), .Y(y), .VDD(VDD), .VSS(VSS)); OR2 h (.A(a), .B(VSS), .Y(z), .VSS(VSS)); endmodule`;
    expect(truthTables(await load(file(text), { liberty }))).toEqual(['10', '10']);
  });

  it('keeps an input that only has the name of a rail', async () => {
    const text = 'module m (input vdd, a, output y); and g (y, a, vdd); endmodule';
    expect(truthTables(await load(file(text)))).toEqual(['1000']);
  });

  it('may have open inputs on which no output depends', async () => {
    const spares = 'NAND2 s0 (.A(), .B(open), .Y(s)); INV s1 (.A(s), .Y(t));';
    expect(await synth(withLine(spares), { liberty })).toMatchObject({ cells: 8, exact: true });
  });

  it.each([
    ['.B(c), .S(p[2])', '.B(), .S(p[2])', 'nothing drives pin B of h1'],
    ['.A(a[1]), .B(b[0])', '.A(typo), .B(b[0])', 'nothing drives net typo'],
    ['.Y(x)', '.Y(x), .EN(y)', 'no pin EN'],
    ['AND2 u1', 'AND9 u1', 'module AND9 (instance u1) is not defined'],
  ])('is refused with %s as %s', async (from, to, message) => {
    await expect(load(file(textOf('plain.v').replace(from, to)), { liberty })).rejects.toEqual(
      refusal(message),
    );
  });

  it('may have port expressions in any module', async () => {
    const text = `module swap (.x({i, j}), .y({o[0], o[1]})); input i, j; output [1:0] o; not (o[1], j); buf (o[0], i); endmodule
      module m (.in(a), y); input [1:0] a; output [1:0] y; swap s (a, y); endmodule`;
    const netlist = await load(file(text));
    expect(netlist.inputs.map(({ name }) => name)).toEqual(['in[0]', 'in[1]']);
    expect(truthTables(netlist)).toEqual(['0101', '1100']);
  });

  it('has its conditions, macros and includes resolved', async () => {
    const path = scratch({
      'gate.vh': '`ifndef GATE\n`define GATE xor\n`endif\n`define DELAY #1\n',
      'n.v': `\`include "gate.vh"\n\`default_nettype none\nmodule m (input a, b, output y);
        \`ifdef ONE\n buf g (y, a);\n \`elsif TWO\n \`ifdef ONE\n nonsense\n \`endif\n buf g (y, b);\n \`else\n \`GATE \`DELAY g (y, a, b);\n \`endif\n endmodule`,
    })('n.v');
    const tableWith = async (defines) => truthTables(await load(path, { defines }))[0];
    expect(
      await Promise.all([{}, { GATE: 'and' }, { TWO: true }, { ONE: 1n, TWO: 1n }].map(tableWith)),
    ).toEqual(['0110', '1000', '1100', '1010']);
  });
});

describe("a cell's Verilog model", () => {
  it.each(['models-plain.yaml', 'models-udp.yaml', 'models-specify.yaml'])(
    'in %s is one cell',
    async (name) => {
      // Four ANDs, and two half adders of an AND and an XOR.
      expect(await figuresOf(flow(name))).toEqual({ ...UNSIGNED, area: 12 });
    },
  );

  it('has its own input faults', async () => {
    const { faults } = await runWithFaults({
      circuits: [flow('models-plain.yaml')],
      traces: ['exhaustive'],
      faults: flow('cell-input-fault.txt'),
    });
    expect(faults[0].map((row) => [label(row), row.errors, row.wed])).toEqual([['u1/A:0', 4, 2n]]);
  });

  it('may be behavioural', async () => {
    const models = `\`celldefine
      module AND2 (input A, B, VDD, output Y); assign Y = VDD === 1'b1 ? A && B : 1'bx; endmodule
      module HA (input A, B, output S, CO); assign {CO, S} = A + B; endmodule`;
    expect(await figuresOf(file(textOf('plain.v') + models))).toMatchObject({
      cells: 6,
      faults: 56,
      med: UNSIGNED.med,
    });
  });

  it('is taken in its functional form', async () => {
    const models = textOf('models-plain.v').replace(
      'and (Y, A, B);',
      '\n`ifdef FUNCTIONAL\nand `UNIT_DELAY (Y, A, B);\n`endif\n',
    );
    const guarded = `\`ifndef GUARD\n\`define GUARD\n${models}\`endif GUARD\n`;
    expect((await load(file(textOf('plain.v') + guarded))).cells).toHaveLength(6);
  });

  it('may read the delayed pins of its timing checks', async () => {
    expect(await synth(flow('delayed-pins.yaml'))).toMatchObject({ exact: true, cells: 2, latency: 1 });
  });

  it('is refused if its table does not fit', async () => {
    const text = textOf('plain.v') + textOf('models-udp.v').replace('1 0 : 1', '1 : 1');
    await expect(load(file(text))).rejects.toEqual(
      refusal('primitive differ has a row that does not fit its ports, 1:1'),
    );
  });
});

describe("a vendor's primitives", () => {
  it.each([
    ['vivado.v', 4, 56],
    ['gtech.v', 8, 64],
  ])('are known in %s', async (name, cells, faults) => {
    expect(await figuresOf(flow(name))).toMatchObject({ signed: false, cells, faults });
  });

  it('add along a carry chain whose top is open', async () => {
    const luts = times(3, (at) => `LUT2 #(.INIT(4'h6)) x${at} (.I0(a[${at}]), .I1(b[${at}]), .O(p[${at}]));`);
    const text = `module m (input [2:0] a, b, output [3:0] s); wire [2:0] p; wire [3:0] co; ${luts.join('')} GND g (.G(zero));
      CARRY4 c (.CI(zero), .CYINIT(1'b0), .DI({open0, a}), .S({open1, p}), .O({unread, s[2:0]}), .CO(co));
      OBUF o (.I(co[2]), .O(s[3])); endmodule`;
    expect(await synth(file(text))).toMatchObject({ op: 'add', exact: true, cells: 6 });
  });

  it.each([
    [
      "LUT6_2 #(.INIT(64'hF0F0F0F0_88888888)) u (.I0(a), .I1(b), .I2(c), .I3(1'b0), .I4(1'b0), .I5(1'b1), .O5(y), .O6(z));",
      '10001000 11110000',
    ],
    ['MUXF7 u (.I0(a), .I1(b), .S(c), .O(y)); MUXCY v (.CI(a), .DI(b), .S(c), .O(z));', '11001010 10101100'],
    ['GTECH_ADD_ABC u (.A(a), .B(b), .C(c), .S(y), .COUT(z));', '10010110 11101000'],
    [
      'GTECH_AOI21 u (.A(a), .B(b), .C(c), .Z(y)); GTECH_XNOR3 v (.A(a), .B(b), .C(c), .Z(z));',
      '00000111 01101001',
    ],
    [
      "GTECH_MUX4 u (.D0(1'b0), .D1(c), .D2(1'b1), .D3(1'b0), .A(a), .B(b), .Z(y)); GTECH_OR_NOT v (.A(a), .B(b), .Z(z));",
      '01100100 10111011',
    ],
  ])('compute %s', async (line, tables) => {
    const text = `module m (input a, b, c, output y, z); ${line} endmodule`;
    expect(truthTables(await load(file(text))).join(' ')).toBe(tables);
  });

  it("include Design Compiler's operators", async () => {
    const text = `module m (input [2:0] a, b, output [5:0] p); wire [5:0] product, more;
      MULT_TC_OP times (.A(a), .B(b), .Z(product));
      SUB_UNS_OP plus (.A(product), .B({6'b111111}), .Z(more));
      wire [5:0] same; ADD_TC_OP minus (.A(more), .B({1'b1, 1'b1}), .Z(same));
      LT_TC_OP below (.A(a), .B({1'b0, 1'b0}), .Z(negative)); GTECH_XOR2 x (.A(negative), .B(a[2]), .Z(never)); GTECH_NOT n (.A(never), .Z(ever));
      SELECT_OP choice (.DATA1(more), .DATA2(same), .CONTROL1(never), .CONTROL2(ever), .Z(p)); endmodule`;
    expect(await synth(file(text))).toMatchObject({ op: 'mul', signed: true, exact: true });
  });

  it.each([
    ['LUT1 u (.I0(a), .O(y));', 'needs its table by name'],
    ['INV u (.A(a), .Y(y));', '--liberty'],
  ])('are not guessed at in %s', async (line, message) => {
    await expect(load(file(`module m (input a, output y); ${line} endmodule`))).rejects.toEqual(
      refusal(message),
    );
  });
});

describe('a hierarchy', () => {
  const chain = (levels: number, inner: (next: string) => string) =>
    file(
      times(
        levels + 1,
        (at) =>
          `module m${at} (input a, output y); ${at < levels ? inner(`m${at + 1}`) : 'not (y, a);'} endmodule`,
      ).join('\n'),
    );

  it('may have 1,000 levels, and no more', async () => {
    const once = (next: string) => `${next} u (a, y);`;
    expect((await load(chain(1000, once))).cells).toHaveLength(1);
    await expect(load(chain(1001, once))).rejects.toEqual(refusal('more than 1,000 levels deep'));
    await expect(load(chain(20_000, once))).rejects.toEqual(refusal('more than 1,000 levels deep'));
  });

  it.each([21, 200])('of 2^%i cells is refused before it is unfolded', { timeout: 3000 }, async (levels) => {
    const path = chain(levels, (next) => `${next} u (a, w), v (w, y);`);
    await expect(load(path)).rejects.toEqual(refusal('more than 2 million cells'));
  });
});
