import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { formatBench } from '../../../src/gates/export/bench.js';
import { formatVerilog } from '../../../src/gates/export/verilog.js';
import { parseBench } from '../../../src/gates/import/netlists/bench.js';
import { synth } from '../../../src/index.js';
import type { Netlist } from '../../../src/gates/netlist/netlist.js';
import { outputsOf, prepare, runWithFaults } from '../../support/circuits.js';
import { contentsOf, fixture, scratch } from '../../support/files.js';
import { randomCircuit, randomOf } from '../../support/random.js';

const rereaders = {
  bench: async (netlist: Netlist) => parseBench(formatBench(netlist).text, 'c.bench'),
  v: async (netlist: Netlist) =>
    (await prepare(scratch({ 'c.v': formatVerilog(netlist).text })('c.v'))).circuit.netlist,
};

describe.each(['bench', 'v'] as const)('a netlist written as .%s', (format) => {
  it.each([1, 2, 3])('computes the same, on random circuit %i', async (seed) => {
    const random = randomOf(seed);
    const { netlist } = randomCircuit(random, { cells: 120, operandBits: 5, resultBits: 40 });
    const inputs = netlist.inputs.map(() => random.big(0n, 1n << 300n));
    expect(outputsOf(await rereaders[format](netlist), inputs)).toEqual(outputsOf(netlist, inputs));
  });

  it('has the faults and the results of its source', async () => {
    const out = scratch()(`booth8.${format}`);
    expect((await synth('booth8', { out })).warnings).toEqual([]);
    const { summary } = await runWithFaults({ circuits: ['booth8', out], traces: ['lenet5'] });
    const [source, written] = summary.campaigns;
    const { cells, area, faults, fapr, mobe, ber } = source;
    expect(written).toMatchObject({ cells, area, faults, fapr, mobe, ber, signed: true, exact: true });
  });
});

describe('synth --out', () => {
  it('says when the format needs more gates', async () => {
    const { warnings } = await synth(fixture('no-gates.v'), { out: scratch()('c.bench') });
    expect(warnings.at(-1)).toMatch(/9 more gates/);
  });

  it('refuses an unknown format, and to replace the source', async () => {
    const source = readFileSync(fixture('helper-first.v'), 'utf8');
    const path = scratch({ 'mul.v': source });
    await expect(synth(path('mul.v'), { out: path('mul.edif') })).rejects.toThrow('.bench or .v');
    await expect(synth(path('mul.v'), { out: path('mul.v') })).rejects.toThrow('is an input of this command');
    expect(contentsOf(path())).toEqual({ 'mul.v': source });
  });
});
