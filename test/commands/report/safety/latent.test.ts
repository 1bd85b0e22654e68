import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { operate } from '../../../../src/gates/circuit/operate.js';
import { idleFaults } from '../../../../src/gates/faults/idle.js';
import { siteOf, Sites, stuckOf } from '../../../../src/gates/faults/sites.js';
import { explain, openResults, prove, report, run } from '../../../../src/index.js';
import { allValues, PLANES } from '../../../../src/gates/netlist/logic.js';
import { fixture, scratch } from '../../../support/files.js';
import { randomCircuit, randomOf, times } from '../../../support/random.js';
import { operandsFrom } from '../../../support/circuits.js';

async function assessed(files: Record<string, string>, { trace = 'exhaustive', proves = false } = {}) {
  const path = scratch(files);
  const [circuit, out] = [path(Object.keys(files)[0]), path('out')];
  await run({ circuits: [circuit], traces: [trace], threads: 1, out });
  if (proves) await prove(circuit, { threads: 1, out });
  const [assessment] = (await report(out, { tolerance: 0n })).assessments;
  return { ...assessment, ...assessment.classification, out };
}

/** The result's planes on all operands, under all these faults at once. */
function resultsOf(circuit, faults: number[]) {
  const bits = circuit.lanes[0].operands.flat();
  const planes = allValues(bits.length);
  const force = (site, plane) => {
    const fault = faults.find((one) => siteOf(one) === site);
    return fault === undefined ? plane : -BigInt(stuckOf(fault));
  };
  const outputs = operate(
    circuit,
    operandsFrom(circuit, new Map(bits.map((bit, at) => [bit, planes[at]]))),
    PLANES,
    { pass: force },
  );
  return outputs.map((plane) => BigInt.asUintN(2 ** bits.length, plane)).join();
}

describe('triple redundancy', () => {
  const source = readFileSync(fixture('triplicated.v'), 'utf8');
  const listed = { 'c.yaml': 'sources: [c.v]\nmechanisms: [first, second, third]', 'c.v': source };

  it.each([
    ['unlisted', { 'c.v': source }, false],
    ['unlisted, proven', { 'c.v': source }, true],
    ['listed', listed, false],
    ['listed, proven', listed, true],
  ])('is latent where it masks: %s', async (_, files, proves) => {
    const { metrics, classes, out } = await assessed(files, { proves });
    // Each of the 8 voters has five gates of 4/3 GE. Of their 30 faults, 9 force a 1, and one forces a 0.
    expect(metrics.spfm).toBeCloseTo(1 - (8 * 10 * (4 / 3 / 6)) / (361 + 1 / 3));
    expect([metrics.lfm, classes['proven safe'].faults, classes.unobserved.faults]).toEqual([0, 0, 0]);
    expect((await explain(out, 'first/g0/Y:0')).status).toBe('latent');
  });

  it('has no safe fault in its voter: each turns a second, harmless fault into a wrong result', async () => {
    const results = await openResults((await assessed({ 'c.v': source })).out);
    const circuit = await results.circuit(results.summary.campaigns[0]);
    const sites = new Sites(circuit.netlist);
    const golden = resultsOf(circuit, []);
    const masked = sites.universe().filter((fault) => resultsOf(circuit, [fault]) === golden);
    const inVoter = masked.filter((fault) => !sites.cell(siteOf(fault)).name.includes('/'));
    const netsIn = new Set(inVoter.map((fault) => sites.nets[siteOf(fault)]));
    const inCopies = masked.filter(
      (fault) => !inVoter.includes(fault) && netsIn.has(sites.nets[siteOf(fault)]),
    );
    expect(inVoter).toHaveLength(8 * 20);
    for (const fault of inVoter)
      expect(inCopies.some((second) => resultsOf(circuit, [fault, second]) !== golden)).toBe(true);
  });

  it('gets no latent fault metric of 100% from a workload that proves nothing', async () => {
    const path = scratch({ 'c.v': source });
    await run({ circuits: [path('c.v')], traces: ['random:4:50'], threads: 1, out: path('out') });
    const [{ classification }] = (await report(path('out'), { tolerance: 15n })).assessments;
    expect(classification.metrics.lfm).toBeLessThan(0.05);
  });
});

describe('a workload with all operands', () => {
  // An OR of two equal ANDs masks 8 faults: those at 0 of each AND, and of the OR's inputs.
  const PORTS = 'INPUT(a)\nINPUT(b)\nOUTPUT(p)\n';
  const TWICE = `${PORTS}m = AND(a, b)\nn = AND(a, b)\ny = OR(m, n)\n`;
  const LANES = 'sources: [c.bench]\nlanes: [{ a: a, b: b, result: p }]\n';
  const countsOf = async (design: string, bench: string) => {
    const { classes } = await assessed({ 'c.yaml': design, 'c.bench': bench });
    return ['proven safe', 'latent', 'unobserved'].map((name) => classes[name].faults);
  };

  it('proves dead logic safe, and redundant logic latent', async () => {
    expect(await countsOf(LANES, `${TWICE}p = BUF(y)\ndead = XOR(a, b)\n`)).toEqual([6, 8, 0]);
  });

  it('proves nothing of an output without a role', async () => {
    const bench = `${TWICE}p = BUF(y)\nOUTPUT(done)\ndone = XOR(a, b)\n`;
    expect(await countsOf(LANES, bench)).toEqual([0, 8, 8]);
    expect(await countsOf(`${LANES}ignore: [done]`, bench)).toEqual([8, 8, 0]);
  });

  it('proves a pipeline, but no circuit that keeps a state', async () => {
    const clocked = `${LANES}latency: 1`;
    expect(await countsOf(clocked, `${TWICE}p = DFF(y)\n`)).toEqual([0, 8, 0]);
    const [safe, latent] = await countsOf(clocked, `${TWICE}d = OR(y, p)\np = DFF(d)\n`);
    expect([safe, latent]).toEqual([0, 0]);
  });
});

it('calls only such faults idle as no operands expose, on random circuits', () => {
  const idle = times(40, (seed) => {
    const circuit = randomCircuit(randomOf(7000 + seed), { cells: 30, operandBits: 3, resultBits: 5 });
    const sites = new Sites(circuit.netlist);
    const found = sites.universe().filter(idleFaults(circuit, sites, 'pin'));
    const golden = resultsOf(circuit, []);
    expect(found.filter((fault) => resultsOf(circuit, [fault]) !== golden)).toEqual([]);
    return found.length;
  });
  expect(Math.min(...idle)).toBeGreaterThan(0);
});
