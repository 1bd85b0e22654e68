import { analyserOf } from '../../../../src/commands/transient/cep/task.js';
import {
  type Gate,
  type InputStatistics,
  type GateNetwork,
  pairKey,
} from '../../../../src/commands/transient/problem.js';
import { type Random, times } from '../../../support/random.js';

export function builder(inputs: number) {
  const gates: Gate[] = [];
  const add = (op: Gate['op'], x: number, y = x) => 2 * (inputs + gates.push({ op, x, y }));
  const pins = times(inputs, (input) => 2 * (input + 1));
  return { pins, add, network: (...outputs: number[]): GateNetwork => ({ inputs, gates, outputs }) };
}

export const gateNodes = ({ inputs, gates }: GateNetwork) => gates.map((_, gate) => 1 + inputs + gate);
export const uniform = ({ inputs }: GateNetwork) => ({ probabilities: times(inputs, () => 0.5), pairs: [] });
export const someProbabilities = (random: Random, { inputs }: GateNetwork) => ({
  probabilities: times(inputs, () =>
    random.chance(10) ? random.pick([0, 1, 1e-6]) : random.int(1, 99) / 100,
  ),
  pairs: [],
});

const OPS = ['and', 'or', 'xor'] as const;

/** No two paths join the same two wires. With `isPolytree`, not even against the direction of the gates. */
export function withoutReconvergence(random: Random, isPolytree: boolean) {
  const { pins, add, network } = builder(random.int(4, 7));
  const wires = pins.map((literal, input) => ({ literal, behind: 1 << input }));
  for (let tries = 0; tries < 30; tries++) {
    // A recent wire is likely to be taken twice, so that errors branch.
    const [x, y] = [random.pick(wires.slice(-3)), random.pick(wires)];
    const some = (wire) => wire.literal ^ random.int(0, 1);
    if (random.chance(10)) wires.push({ literal: add('buf', some(x)), behind: x.behind });
    else if (!(x.behind & y.behind)) {
      const behind = x.behind | y.behind;
      wires.push({ literal: add(random.pick(OPS), some(x), some(y)), behind });
      if (isPolytree) for (const wire of wires) if (wire.behind & behind) wire.behind = behind;
    }
  }
  return network(...times(5, () => random.pick(wires.slice(-8)).literal ^ random.int(0, 1)));
}

/** Has reconvergence, constants, one wire on both pins, and outputs that are inputs or repeat. */
export function tangled(random: Random, size: number) {
  const { pins, add, network } = builder(random.int(1, 7));
  let last = 2 * pins.length + 1;
  const some = () => random.int(random.chance(70) ? Math.max(0, last - 12) : 0, last);
  for (let gate = 0; gate < size; gate++)
    last = 1 + (random.chance(10) ? add('buf', some()) : add(random.pick(OPS), some(), some()));
  return network(...times(6, some));
}

function figures(network: GateNetwork, error, both, word: number) {
  const outputs = network.outputs.map((_, output) => output);
  const joints = outputs.flatMap((second) => times(second, (first) => ({ first, second })));
  return {
    errors: outputs.map((output): number => error(output)),
    joints: joints.map((pair) => ({ ...pair, both: both(pair.first, pair.second) as number })),
    word,
  };
}

export function analysed(network: GateNetwork, strike: number[], statistics: InputStatistics, depth = 2) {
  const paired = network.outputs.map((_, output) => output);
  const { effects, joint } = analyserOf({ network, paired, statistics, depth })([strike]);
  const [{ cone, probabilities, word }] = effects;
  const both = (first, second) => joint.get(pairKey(network, first, second)) ?? 0;
  return figures(network, (output) => probabilities[cone.indexOf(output)] ?? 0, both, word);
}

/** The reference: every vector, one gate at a time. The inputs are independent. */
export function enumerated(network: GateNetwork, strike: number[], inputs: InputStatistics) {
  const outputsOf = (bits: number[], flipped: number[]) => {
    const values = [0, ...bits];
    const read = (literal: number) => values[literal >> 1] ^ (literal & 1);
    for (const { op, x, y } of network.gates) {
      const value = { and: read(x) & read(y), or: read(x) | read(y), xor: read(x) ^ read(y), buf: read(x) }[
        op
      ];
      values.push(flipped.includes(values.length) ? 1 - value : value);
    }
    return network.outputs.map(read);
  };
  const rows = times(2 ** network.inputs, (vector) => {
    const bits = times(network.inputs, (input) => (vector >> input) & 1);
    const weight = inputs.probabilities.reduce(
      (product, one, input) => product * (bits[input] ? one : 1 - one),
      1,
    );
    const right = outputsOf(bits, []);
    return { weight, wrong: outputsOf(bits, strike).map((value, output) => value !== right[output]) };
  });
  const chance = (holds) => rows.reduce((sum, { weight, wrong }) => sum + (holds(wrong) ? weight : 0), 0);
  return figures(
    network,
    (output) => chance((wrong) => wrong[output]),
    (first, second) => chance((wrong) => wrong[first] && wrong[second]),
    chance((wrong) => wrong.includes(true)),
  );
}
