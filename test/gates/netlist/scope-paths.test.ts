import { expect, it } from 'vitest';
import { prepareCircuit } from '../../../src/campaign/jobs/prepare.js';
import { HARNESS_BLOCK } from '../../../src/gates/netlist/figures.js';
import { inline } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';

const SOURCE = `
module mul (input [1:0] a, b, output [3:0] p); assign p = a * b; endmodule
module stage (input [1:0] a, b, output [3:0] p); if (1) begin : fast mul unit (a, b, p); end endmodule
module harness (input [1:0] a, b, output [3:0] p); stage ex (a, ~b, p); endmodule`;

async function cellsIn(scope: string) {
  const path = scratch({ 'd.v': SOURCE, 'd.yaml': `sources: [d.v]\nscope: ${scope}\n` });
  const { circuit } = await prepareCircuit(path('d.yaml'), {}, inline);
  return circuit.netlist.cells.filter(({ block }) => block !== HARNESS_BLOCK).map(({ name }) => name);
}

it('finds a scope in a generate block by its path in Verilog', async () => {
  expect(await cellsIn('ex.fast.unit')).toEqual(await cellsIn('ex/fast.unit'));
});

it('names the instances below the one that a wrong scope starts in', async () => {
  await expect(cellsIn('ex.unit')).rejects.toThrow('There is ex/fast.unit.');
  await expect(cellsIn('unit')).rejects.toThrow('The top module has ex.');
});
