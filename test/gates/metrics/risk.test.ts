import { describe, expect, it } from 'vitest';
import { runJob } from '../../../src/campaign/jobs/job.js';
import { faultFreeRunnerOf } from '../../../src/campaign/jobs/simulate.js';
import { collapse } from '../../../src/gates/faults/collapse.js';
import { collapseFlips } from '../../../src/gates/faults/flips.js';
import { siteOf, Sites } from '../../../src/gates/faults/sites.js';
import { run } from '../../../src/index.js';
import { energyCosts } from '../../../src/gates/metrics/effect.js';
import { parseHardening } from '../../../src/gates/metrics/hardening.js';
import { scaleOf } from '../../../src/gates/metrics/risk.js';
import { hardeningOf } from '../../../src/campaign/results/summary.js';
import { ReferenceSimulator } from '../../../src/gates/sim/reference.js';
import { universeOf } from '../../../src/gates/sim/universe.js';
import { HALF_ADDER, inline } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';
import { randomCircuit, randomClockedCircuit, randomOf, randomPairs, times } from '../../support/random.js';

describe('risk equals the sum over cells from the reference simulator', () => {
  it.each(times(24, (seed) => seed))('on random circuit %i', async (seed) => {
    const random = randomOf(4000 + seed);
    const plain =
      seed % 4 === 3
        ? randomClockedCircuit(random, 20)
        : randomCircuit(random, { cells: 30, operandBits: 4, resultBits: 7, lanes: 1 + (seed % 2) });
    const circuit = { ...plain, alarms: [random.int(0, plain.netlist.outputs.length - 1)] };
    const workload = randomPairs(random, circuit, 24);
    const sites = new Sites(circuit.netlist);
    const universe = universeOf(circuit, sites, seed % 3 ? 'stuck-at' : 'flip');
    const faults = seed % 3 ? collapse(sites) : collapseFlips(sites, universe);
    const texts = ['none', 'alarms', 'fap', 'residue'];
    const prepared = {
      name: 'c',
      circuit,
      faults,
      exactness: {},
      pinFaults: 'pin',
      runFaultFree: faultFreeRunnerOf(circuit, inline),
    };
    const job = { prepared, trace: 't', loaded: { workload }, requests: texts.map(parseHardening) };
    const settings = { red: 'floor', golden: 'circuit', energy: energyCosts() };
    const finished = await runJob({ ...job, ...settings } as never, inline, () => undefined);

    const reference = new ReferenceSimulator(circuit, workload);
    const operations = workload.operations * circuit.lanes.length;
    for (const at of texts.keys()) {
      const { figures } = await finished.campaign(at);
      let expected = 0;
      for (const cell of circuit.netlist.cells) {
        const own = universe.filter((fault) => sites.cell(siteOf(fault)) === cell);
        for (const fault of own) {
          const [sums] = reference.sums(fault, [hardeningOf(figures)]);
          const wmed = (sums.outcome?.undetectedDistance ?? sums.weightedDistance) / operations;
          expected += (cell.type.area * wmed) / own.length;
        }
      }
      if (at === 0) expect(expected).toBeGreaterThan(0);
      expect(Math.abs(figures.risk - expected), texts[at]).toBeLessThanOrEqual(1e-12 * expected);
    }
  });
});

// Each of the XOR's 6 faults is off by 1 on 2 of the 4 pairs. The AND's are off by 2 on 1, 1, 1, 1, 1 and 3.
describe('the risk of a half adder', () => {
  const [xor, and] = [2 * (2 / 4), (4 / 3) * 2 * (8 / 24)];
  const path = scratch({ 'half.bench': HALF_ADDER, 'twice.csv': 'site,stuck\np[1]/Y,1\np[1]/Y,1\n' });
  const campaignOf = async (more: object) =>
    (
      await run({
        circuits: [path('half.bench')],
        traces: ['exhaustive'],
        op: 'add',
        signed: false,
        threads: 1,
        ...more,
      })
    ).campaigns[0];

  it.each([
    [{}, xor + and, 1],
    [{ collapse: false }, xor + and, 1],
    [{ exclude: ['(ports)'] }, xor + and, 1],
    [{ only: ['p[0]'] }, xor, 0.6],
    // One of the AND's six faults, however often it is listed.
    [{ faults: path('twice.csv') }, (4 / 3 / 6) * 2 * (3 / 4), 0.4 / 6],
    // Modulo 2 shows every error of 1, and none of 2.
    [{ hardenings: ['residue:2'] }, and, 1],
  ])('with %o', async (options, risk, analysedArea) => {
    expect(await campaignOf(options)).toMatchObject({
      risk: expect.closeTo(risk, 12),
      analysedArea: expect.closeTo(analysedArea, 8),
      scale: '2',
    });
  });
});

it.each([
  [-16_256n, 16_384n, 16_384n],
  [-16_385n, 3n, 32_768n],
  [0n, 225n, 256n],
  [0n, 0n, 1n],
])('results from %i to %i have the scale %i', (low, high, scale) =>
  expect(scaleOf({ low, high })).toBe(scale),
);
