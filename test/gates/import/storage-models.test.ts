import { describe, expect, it } from 'vitest';
import { bitsOf, isLatch } from '../../../src/gates/netlist/flip-flops.js';
import { evaluate, type Logic, PLANES } from '../../../src/gates/netlist/logic.js';
import { prepare, refusal } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';

const UDPS = `
primitive dff (q, d, ck, rn, notifier, VPWR); output q; reg q; input d, ck, rn, notifier, VPWR;
  table
    0 r 1 ? 1 : ? : 0;  1 (01) 1 ? 1 : ? : 1;  ? n ? ? 1 : ? : -;  * b ? ? 1 : ? : -;
    ? ? 0 ? 1 : ? : 0;  ? b p ? 1 : ? : -;  0 (x1) ? ? 1 : 0 : 0;  ? ? ? * ? : ? : x;
  endtable
endprimitive
primitive fall (output reg q = 1'b1, input d, ck);
  table 0 f : ? : 0;  1 f : ? : 1;  ? r : ? : -;  * ? : ? : -; endtable
endprimitive
// A latch that is written with edges, as sky130's are.
primitive latch (q, d, g, r); output q; reg q; input d, g, r;
  table
    ? ? 1 : ? : 0;  * 0 0 : ? : -;  ? (?0) 0 : ? : -;  ? 0 (?0) : ? : -;
    (?0) 1 0 : ? : 0;  (?1) 1 0 : ? : 1;  0 (01) 0 : ? : 0;  1 (01) 0 : ? : 1;  0 1 (?0) : ? : 0;  1 1 (?0) : ? : 1;
  endtable
endprimitive
primitive both (q, d, ck); output q; reg q; input d, ck;
  table 0 * : ? : 0;  1 * : ? : 1;  * ? : ? : -; endtable
endprimitive`;

/** The one cell of a design. A model has inputs D, C and R, and outputs Q and N. */
async function cellOf(instance: string, model = '') {
  const text = `module m (input d, c, r, output q); ${instance} endmodule
    \`celldefine
    module CELL (Q, N, D, C, R, VDD); output Q, N; input D, C, R, VDD; reg notifier; ${model} endmodule
    \`endcelldefine ${UDPS}`;
  const { cells } = (await prepare(scratch({ 'n.v': text })('n.v'))).circuit.netlist;
  expect(cells).toHaveLength(1);
  return cells[0];
}

const modelled = (model: string) => cellOf('CELL u (.Q(q), .D(d), .C(c), .R(r));', model);

type Rule = (...values: number[]) => number | boolean;

/** Over all values of the inputs and stored bits. */
function expectRule(logic: Logic | undefined, variables: number, rule: Rule) {
  for (let row = 0; row < 2 ** variables; row++) {
    const values = Array.from({ length: variables }, (_, at) => (row >> at) & 1);
    const plane = evaluate(logic ?? false, values.map(BigInt), PLANES);
    expect([values, Number(plane & 1n)]).toEqual([values, Number(rule(...values))]);
  }
}

describe('a model with a sequential primitive', () => {
  it.each([
    'dff #1 (s, D, C, R, notifier, VDD); buf (Q, s); not (N, s);',
    'dff #(0.1, 0.2) (s, lateD, lateC, R, notifier, VDD); assign Q = s, N = ~s; specify $setuphold(posedge C &&& (R === 1), negedge D, 0, 0, notifier, , , lateC, lateD); endspecify',
  ])('is a flip-flop: %s', async (model) => {
    const { type } = await modelled(model);
    expect([type.inputs, type.outputs, isLatch(type)]).toEqual([['D', 'C', 'R'], ['Q', 'N'], false]);
    expectRule(type.flipFlop?.clock, 4, (_, c) => c);
    expectRule(type.flipFlop?.next, 4, (d, _, r) => d & r);
    expectRule(type.logic[0], 4, (_d, _c, r, s) => s & r);
    expectRule(type.logic[1], 4, (_d, _c, r, s) => !(s & r));
    expect(type.flipFlop?.asynchronousPins).toEqual([2]);
  });

  it('may feed its bit back, load on the falling edge, and start at 1', async () => {
    const { type, startsAtOne } = await modelled('xor (t, D, Q); fall (Q, t, C); buf (N, R);');
    expectRule(type.flipFlop?.clock, 4, (_, c) => !c);
    expectRule(type.flipFlop?.next, 4, (d, _c, _r, s) => d ^ s);
    expect(startsAtOne).toBe(true);
  });

  it('is a clock gate around a latch', async () => {
    const { type } = await modelled('not (low, C); latch (N, D, low, R); and (Q, N, C);');
    expectRule(type.flipFlop?.enable, 4, (_, c) => !c);
    expectRule(type.flipFlop?.held, 4, (d, c, r, s) => !r && (c ? s : d));
    expectRule(type.logic[0], 4, (_, c, r, s) => !r && c & s);
  });

  it('may store several bits', async () => {
    const { type } = await modelled('fall (Q, D, C), (N, R, C);');
    expectRule(bitsOf(type)[0].next, 5, (d) => d);
    expectRule(bitsOf(type)[1].next, 5, (_d, _c, r) => r);
    expectRule(type.logic[1], 5, (...values) => values[4]);
  });

  it('is refused if it loads on both edges', async () => {
    await expect(modelled('both (Q, D, C); not (N, Q);')).rejects.toEqual(
      refusal('primitive both is neither a latch nor a flip-flop'),
    );
  });
});

describe("a vendor's register", () => {
  it('FDRE resets whether or not it is enabled', async () => {
    const { type, startsAtOne } = await cellOf(
      "FDRE #(.INIT(1'b1), .IS_C_INVERTED(1'b1)) u (.Q(q), .D(d), .C(c), .CE(d), .R(r));",
    );
    expectRule(type.flipFlop?.clock, 5, (_, c) => !c);
    expectRule(type.flipFlop?.next, 5, (d, _, ce, r, s) => !r && (ce ? d : s));
    expect([startsAtOne, type.flipFlop?.asynchronousPins]).toEqual([true, []]);
  });

  it('FDPE starts at 1, and is preset at once', async () => {
    const { type, startsAtOne } = await cellOf('FDPE u (.Q(q), .D(d), .C(c), .CE(d), .PRE(r));');
    expectRule(type.logic[0], 5, (_d, _c, _ce, pre, s) => pre | s);
    expect(startsAtOne).toBe(true);
  });

  it('LDCE is a latch', async () => {
    const { type } = await cellOf('LDCE u (.Q(q), .D(d), .G(c), .GE(c), .CLR(r));');
    expectRule(type.logic[0], 5, (d, g, ge, clear, s) => !clear && (g & ge ? d : s));
  });

  it('GTECH_FD2 is cleared at 0', async () => {
    const { type } = await cellOf('GTECH_FD2 u (.QN(q), .D(d), .CP(c), .CD(r));');
    expectRule(type.flipFlop?.next, 4, (d, _, cd) => d & cd);
    expectRule(type.logic[1], 4, (_d, _c, cd, s) => !(cd & s));
  });
});
