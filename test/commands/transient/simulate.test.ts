import { describe, expect, it } from 'vitest';
import { operate } from '../../../src/gates/circuit/operate.js';
import { Sites } from '../../../src/gates/faults/sites.js';
import { PLANES } from '../../../src/gates/netlist/logic.js';
import { simulatePlanes } from '../../../src/gates/sim/reference.js';
import { cutCircuit } from '../../../src/commands/transient/cut.js';
import { wired, withStates } from '../../../src/commands/transient/inputs/batches.js';
import { bitAt } from '../../../src/commands/transient/patterns.js';
import { pairKey } from '../../../src/commands/transient/problem.js';
import { simulate } from '../../../src/commands/transient/simulate/simulate.js';
import { exhaustiveWorkload } from '../../../src/gates/workload/generate.js';
import { operandsAt } from '../../../src/gates/workload/workload.js';
import { inline, operandsFrom } from '../../support/circuits.js';
import { randomCircuit, randomClockedCircuit, randomOf, randomPairs, times } from '../../support/random.js';
import { integerOperands } from '../../../src/gates/numbers/operands.js';

const planeOf = (bits) => BigInt(`0b${bits.toReversed().join('')}`);
const bitsOf = (plane, size) => [...BigInt.asUintN(size, plane).toString(2).padStart(size, '0')].reverse();

function operandPlanes(circuit, workload) {
  const rows = times(workload.size, (pair) => operandsAt(workload, pair));
  const planes = new Map();
  for (const { operands } of circuit.lanes) {
    operands.forEach((bits, operand) =>
      bits.forEach((bit, at) =>
        planes.set(bit, planeOf(rows.map((row) => (row[operand] >> BigInt(at)) & 1n))),
      ),
    );
  }
  return operandsFrom(circuit, planes);
}

const vectorsOf = (circuit, workload, inputs) =>
  wired(workload, { inputs, lanes: circuit.lanes.map(({ operands }) => operands), fixed: circuit.ties });

/** With a `step`, it checks only some of the strikes, and no pairs. */
async function checkAgainstReference(seed, size, rows, maxCount, step = 1) {
  const random = randomOf(seed);
  const circuit = randomCircuit(random, size);
  const workload = randomPairs(random, circuit, rows, maxCount);
  const { network, sites } = cutCircuit(circuit.netlist);
  const groups = times(6, () => [...new Set(times(random.int(2, 4), () => random.pick(sites)))]);
  const struck = [...sites.map((site) => [site]), ...groups];
  const paired = [...network.outputs.keys()].filter(
    () => step === 1 && random.chance(400 / network.outputs.length),
  );
  const problem = { network, paired, strikes: struck.map((group) => group.map(({ node }) => node)) };
  const solution = await simulate(problem, vectorsOf(circuit, workload, network.inputs), inline);

  const planes = operandPlanes(circuit, workload);
  const golden = simulatePlanes(circuit, planes);
  const numbering = new Sites(circuit.netlist);
  const numberOf = new Map(times(numbering.count, (site) => [numbering.name(site), site]));
  const weigh = (plane) =>
    plane &&
    bitsOf(plane, workload.size).reduce((sum, bit, at) => sum + Number(bit) * workload.counts[at], 0);
  const shareOf = (plane) => Number(weigh(plane)) / workload.operations;
  const joint = new Map();
  struck.forEach((group, strike) => {
    if (strike % step !== 0) return;
    const numbers = group.map(({ name }) => numberOf.get(name));
    // On each vector, one of a site's two stuck-at faults inverts it and the other does nothing.
    const [low, high] = [0, 1].map((stuck) => simulatePlanes(circuit, planes, 2 * numbers[0] + stuck));
    const inverted = operate(circuit, planes, PLANES, {
      pass: (site, plane) => (numbers.includes(site) ? ~plane : plane),
    });
    const wrong = golden.map((plane, at) => (group.length === 1 ? low[at] ^ high[at] : plane ^ inverted[at]));
    const { cone, probabilities, word } = solution.effects[strike];
    expect(wrong.map((_, output) => probabilities[cone.indexOf(output)] ?? 0)).toEqual(wrong.map(shareOf));
    expect(word).toBe(shareOf(wrong.reduce((any, plane) => any | plane)));
    for (const first of paired) {
      for (const second of paired.filter((output) => output > first)) {
        const [key, weight] = [pairKey(network, first, second), weigh(wrong[first] & wrong[second])];
        if (weight) joint.set(key, (joint.get(key) ?? 0) + weight);
      }
    }
  });
  expect(solution.joint).toEqual(new Map([...joint].map(([key, sum]) => [key, sum / workload.operations])));
}

describe('simulate equals the reference simulator', () => {
  it.each(times(30, (seed) => seed))('on random circuit %i', (seed) =>
    checkAgainstReference(
      seed,
      { cells: 30, operandBits: 4, resultBits: 6, lanes: 1 + (seed % 2) },
      60,
      [1, 50, 2 ** 40][seed % 3],
    ),
  );

  it('with more than 128 outputs, and operands beyond a word', () =>
    checkAgainstReference(100, { cells: 60, operandBits: 40, resultBits: 150 }, 40, 9));

  it.each([1, 7])('over several blocks and tasks of vectors, with counts up to %i', (maxCount) =>
    checkAgainstReference(101, { cells: 6, operandBits: 16, resultBits: 3 }, 19_000, maxCount),
  );

  it(
    'over several tasks of sites',
    () => checkAgainstReference(102, { cells: 900, operandBits: 4, resultBits: 4 }, 12, 5, 25),
    30_000,
  );
});

describe('the cut circuit', () => {
  it.each(times(20, (seed) => seed))('gives the result of clocked circuit %i from its last state', (seed) => {
    const circuit = randomClockedCircuit(randomOf(seed), 40);
    const workload = exhaustiveWorkload(integerOperands([3, 3], false));
    const { network } = cutCircuit(circuit.netlist);
    const ties = new Map(circuit.clocking.setup.flatMap((cycle) => [...cycle]));
    const [{ planes }] = withStates(vectorsOf({ ...circuit, ties }, workload, network.inputs), circuit);

    const values = [0n, ...planes.map((plane) => planeOf(times(64, (vector) => bitAt(plane, vector))))];
    const read = (literal) => (literal & 1 ? ~values[literal >> 1] : values[literal >> 1]);
    for (const { op, x, y } of network.gates)
      values.push(op === 'buf' ? read(x) : PLANES[op](read(x), read(y)));
    const expected = simulatePlanes(circuit, operandPlanes(circuit, workload));
    expect(expected.map((_, at) => bitsOf(read(network.outputs[at]), 64))).toEqual(
      expected.map((plane) => bitsOf(plane, 64)),
    );
  });
});
