import { describe, expect, test } from 'vitest';
import { cep } from '../../../../src/commands/transient/cep/cep.js';
import { MAX_TABLES } from '../../../../src/commands/transient/cep/pairs.js';
import { FaultFreePairs } from '../../../../src/commands/transient/cep/signals.js';
import { Spread } from '../../../../src/commands/transient/cep/spread.js';
import { bothWrong, errorOf } from '../../../../src/commands/transient/cep/tables.js';
import { analyserOf } from '../../../../src/commands/transient/cep/task.js';
import { randomOf, times } from '../../../support/random.js';
import {
  analysed,
  builder,
  enumerated,
  gateNodes,
  someProbabilities,
  tangled,
  uniform,
  withoutReconvergence,
} from './networks.js';

const near = (values: number[], digits = 12) => values.map((value) => expect.closeTo(value, digits));
const boths = ({ joints }) => joints.map(({ both }) => both);
const someSites = (random, network) => [...new Set<number>(times(3, () => random.pick(gateNodes(network))))];

describe('without reconvergence', () => {
  test('each output is exact, at any depth and for several sites at once', () => {
    for (let seed = 0; seed < 40; seed++) {
      const random = randomOf(seed);
      const network = withoutReconvergence(random, false);
      const statistics = someProbabilities(random, network);
      for (const strike of [...gateNodes(network).map((node) => [node]), someSites(random, network)]) {
        const { errors } = analysed(network, strike, statistics, seed % 4);
        expect(errors, `seed ${seed}`).toEqual(near(enumerated(network, strike, statistics).errors));
      }
    }
  });

  test('pairs and the word are exact too, where the branches of an error share no side input', () => {
    let correlated = 0;
    for (let seed = 0; seed < 80; seed++) {
      const random = randomOf(seed);
      const network = withoutReconvergence(random, true);
      const statistics = someProbabilities(random, network);
      for (const node of gateNodes(network)) {
        const [found, exact] = [
          analysed(network, [node], statistics, seed % 3),
          enumerated(network, [node], statistics),
        ];
        expect([...boths(found), found.word], `seed ${seed}`).toEqual(near([...boths(exact), exact.word]));
        const { errors, joints } = exact;
        correlated += joints.filter(
          ({ first, second, both }) => both > errors[first] * errors[second] + 0.01,
        ).length;
      }
    }
    expect(correlated).toBeGreaterThan(100);
  });

  test('an error far below the blocking threshold arrives', () => {
    const { pins, add, network } = builder(41);
    const chain = network(pins.reduce((x, y) => add('and', x, y)));
    expect(analysed(chain, [gateNodes(chain)[0]], uniform(chain)).errors).toEqual([2 ** -39]);
  });
});

describe("the paper's examples", () => {
  const pearson = (p, q, both) => (both - p * q) / Math.sqrt(p * (1 - p) * q * (1 - q));

  // Figure 8. Its first wire is wrong half of the time, so here a struck gate that is masked as often comes before it.
  function figure8(depth: number) {
    const { pins, add, network } = builder(6);
    const [free, i2, i3, i4, exposed, before] = pins;
    const site = add('buf', before);
    const i1 = add('xor', free, add('and', site, exposed));
    const x = add('buf', i1 ^ 1);
    const y1 = add('and', i1, i2);
    const y2 = add('or', y1, i3);
    const ys = [y1, y2, add('and', y2, i4)].map((y) => y >> 1);
    const signals = new FaultFreePairs(network(), uniform(network()), depth);
    const spread = new Spread(signals, [site >> 1]);
    const [one, error] = [(node) => signals.marginal(node)[3], (node) => errorOf(spread.marginal(node))];
    return {
      signals: ys.map((y) => pearson(one(x >> 1), one(y), signals.joint(x >> 1, y)[15])),
      errors: ys.map((y) => pearson(error(x >> 1), error(y), bothWrong(spread.joint(x >> 1, y)))),
    };
  }

  test('the six coefficients of section 4.5', () => {
    expect(figure8(3)).toEqual({
      signals: near([-0.5774, -0.2582, -0.1348], 4),
      errors: near([0.5774, 0.378, 0.2582], 4),
    });
  });

  test('signals beyond the depth are independent, and the inverter does not count', () => {
    expect(figure8(0).signals).toEqual(near([0, 0, 0]));
    expect(figure8(1).signals).toEqual(near([-0.5774, 0, 0], 4));
    expect(figure8(2).signals).toEqual(near([-0.5774, -0.2582, 0], 4));
  });

  test('errors stay correlated beyond the depth', () => {
    expect(figure8(0).errors).toEqual(near([0.5774, 0.378, 0.2582], 4));
  });

  test('the coefficients of figure 1: 1 / p at a fanout, and the product behind an AND', () => {
    const { pins, add, network } = builder(4);
    const [i, j, h] = [
      add('and', pins[0], pins[1]),
      add('or', pins[2], pins[3]),
      add('and', pins[0], pins[2]),
    ];
    const [l, copy] = [add('and', i, j), add('buf', i)];
    const signals = new FaultFreePairs(network(), { probabilities: [0.3, 0.6, 0.2, 0.7], pairs: [] }, 2);
    const one = (wire) => signals.marginal(wire >> 1)[3];
    const coefficient = (a, b) => signals.joint(a >> 1, b >> 1)[15] / one(a) / one(b);
    expect(coefficient(i, copy)).toBeCloseTo(1 / (0.3 * 0.6), 12);
    expect([coefficient(i, h), coefficient(j, h)]).toEqual(near([1 / 0.3, 1 / 0.76]));
    expect(coefficient(l, h)).toBeCloseTo(1 / 0.3 / 0.76, 2);
  });

  test('the error propagation function of an AND, equations 9 and 10', () => {
    const { pins, add, network } = builder(6);
    const [siteI, siteJ] = [add('buf', pins[4]), add('buf', pins[5])];
    const [i, j] = [
      add('xor', pins[0], add('and', siteI, pins[2])),
      add('xor', pins[1], add('and', siteJ, pins[3])),
    ];
    const circuit = network(add('and', i, j));
    const [p, q, pf, qf] = [0.3, 0.8, 0.1, 0.25];
    const statistics = { probabilities: [p, q, pf, qf, 0, 0], pairs: [] };
    const terms = [
      p * (1 - q) * (1 - pf) * qf,
      (1 - p) * (1 - q) * pf * qf,
      (1 - p) * q * pf * (1 - qf),
      p * q * (pf + qf - pf * qf),
    ];
    const errorWith = (...sites) =>
      analysed(
        circuit,
        sites.map((site) => site >> 1),
        statistics,
      ).word;
    expect(errorWith(siteI, siteJ)).toBeCloseTo(
      terms.reduce((x, y) => x + y),
      12,
    );
    expect(errorWith(siteJ)).toBeCloseTo(p * qf, 12);
  });
});

describe('with reconvergence', () => {
  test('probabilities lie in [0, 1], and joints and words within their Fréchet bounds', () => {
    for (let seed = 0; seed < 400; seed++) {
      const random = randomOf(seed);
      const network = tangled(random, random.int(1, 60));
      const { probabilities } = someProbabilities(random, network);
      // Each pair is possible on its own; together they mostly contradict each other.
      const pairs = probabilities.flatMap((q, second) =>
        probabilities.slice(0, seed % 2 ? second : 0).map((p, first) => {
          const [low, high] = [Math.max(0, p + q - 1), Math.min(p, q)];
          return { first, second, both: low + (high - low) * random.pick([0, 0.3, 1]) };
        }),
      );
      const strike = someSites(random, network).slice(0, random.int(1, 3));
      const { errors, joints, word } = analysed(
        network,
        strike,
        { probabilities, pairs },
        random.pick([0, 1, 2, 99]),
      );
      const within = (value, low, high) =>
        expect(value >= low && value <= high, `seed ${seed}: ${value}`).toBe(true);
      for (const error of errors) within(error, 0, 1);
      for (const { first, second, both } of joints) {
        const [p, q] = [errors[first], errors[second]];
        within(both, Math.max(0, p + q - 1 - 1e-12), Math.min(p, q));
      }
      within(word, Math.max(...errors), Math.min(1, errors.reduce((x, y) => x + y) + 1e-12));
    }
  });

  test('stays close to enumeration, and comes closer with depth', () => {
    const gaps = [0, 0, 0];
    let count = 0;
    for (let seed = 0; seed < 60; seed++) {
      const network = tangled(randomOf(seed), 16);
      for (const node of gateNodes(network)) {
        const exact = enumerated(network, [node], uniform(network)).errors;
        count += exact.filter((error) => error > 0).length;
        [0, 2, 8].forEach((depth, at) => {
          const { errors } = analysed(network, [node], uniform(network), depth);
          errors.forEach((error, output) => (gaps[at] += Math.abs(error - exact[output])));
        });
      }
    }
    expect(gaps[1]).toBeLessThan(gaps[0] / 2);
    expect(gaps[2]).toBeLessThan(gaps[1]);
    expect(gaps[1] / count).toBeLessThan(0.05);
  });

  test('two branches of an error cancel, however long they are', () => {
    const { pins, add, network } = builder(22);
    const site = add('buf', pins[0]);
    const stem = add('and', site, pins[1]);
    const [x, y] = [2, 12].map((first) =>
      pins.slice(first, first + 10).reduce((a, b) => add('xor', a, b), stem),
    );
    const circuit = network(add('xor', x, y), x);
    expect(analysed(circuit, [site >> 1], uniform(circuit)).errors).toEqual(near([0, 0.5]));
  });

  test('an error below 1e-4 is blocked where it reconverges', () => {
    const { pins, add, network } = builder(3);
    const site = add('buf', pins[0]);
    const rare = add('and', site, pins[1]);
    const circuit = network(add('or', rare, add('and', rare, pins[2])));
    const errorAt = (one) =>
      analysed(circuit, [site >> 1], { probabilities: [0.5, one, 0.5], pairs: [] }).errors;
    expect(errorAt(2e-4)).toEqual(near([2e-4]));
    expect(errorAt(5e-5)).toEqual([0]);
  });

  test('a correlation may run through 10,000 levels', () => {
    const { pins, add, network } = builder(2);
    let [x, y] = pins;
    for (let level = 0; level < 10_000; level++) [x, y] = [add('xor', x, y), add('buf', x)];
    const circuit = network(x, y);
    const { errors, word } = analysed(circuit, [3], uniform(circuit));
    const exact = enumerated(circuit, [3], uniform(circuit));
    expect([...errors, word]).toEqual(near([...exact.errors, exact.word]));
  });
});

test('correlated inputs decide what is masked', () => {
  const { pins, add, network } = builder(3);
  const site = add('buf', pins[2]);
  const circuit = network(
    add('and', site, add('and', pins[0], pins[1])),
    add('or', site, add('xor', pins[0], pins[1])),
  );
  const statistics = { probabilities: [0.45, 0.4, 0.5], pairs: [{ first: 0, second: 1, both: 0.35 }] };
  // Both are 1 with 0.35, and both 0 with 0.5.
  expect(analysed(circuit, [site >> 1], statistics).errors).toEqual(near([0.35, 0.85]));
  expect(analysed(circuit, [site >> 1], { ...statistics, pairs: [] }).errors).toEqual(near([0.18, 0.51]));
});

describe('the tables of pairs', () => {
  const { pins, add, network } = builder(3);
  const [x, y, z] = [add('and', pins[0], pins[1]), add('buf', pins[0]), add('buf', pins[1])].map(
    (wire) => wire >> 1,
  );

  /** Millions of tables take seconds and half a gigabyte, so this one counts some that it does not hold. */
  class Crowded extends FaultFreePairs {
    constructor(others: number) {
      super(network(), uniform(network()), 2);
      Object.defineProperty(this.tables, 'size', { get: () => others + this.held() });
    }

    held = () => [...this.tables.keys()].length;
  }

  test('may reach the limit, and the next one ends the run with advice', () => {
    const roomy = new Crowded(0);
    roomy.joint(x, y);
    const full = new Crowded(MAX_TABLES - roomy.held());
    expect(full.joint(x, y)[15]).toBeCloseTo(0.25, 12);
    expect(() => full.joint(x, z)).toThrow(
      /more than 2 million pairs.*Lower --depth, or use --method simulate/,
    );
  });

  test('are dropped between sites once they are many, and come out the same again', () => {
    const [few, many] = [new Crowded(0), new Crowded(MAX_TABLES / 2)];
    const [, before] = [few, many].map((signals) => signals.joint(x, y));
    for (const signals of [few, many]) signals.trim();
    expect([few.held() > 0, many.held()]).toEqual([true, 0]);
    expect(many.joint(x, y)).toEqual(before);
  });
});

describe('as tasks', () => {
  const { pins, add, network: finish } = builder(8);
  const wires = [...pins];
  for (let at = 0; at < 20; at++) wires.push(add(at % 3 ? 'xor' : 'or', wires.at(-1), wires[at]));
  const network = finish(...wires.slice(-6));
  const problem = { network, strikes: times(140, (at) => [gateNodes(network)[at % 20]]), paired: [0, 2, 3] };
  const executor = { capacity: 2, run: async (task, input) => task.run(input) };

  test('a strike gives the same whatever came before it, and joints are summed', async () => {
    const done: number[] = [];
    const solution = await cep(problem, uniform(network), 2, executor, (strikes) => done.push(strikes));
    const alone = problem.strikes.map((strike) =>
      analyserOf({ ...problem, statistics: uniform(network), depth: 2 })([strike]),
    );
    expect(solution.effects).toEqual(alone.map(({ effects }) => effects[0]));
    expect([...solution.joint.keys()].sort((x, y) => x - y)).toEqual([2, 3, 15]);
    for (const [key, both] of solution.joint)
      expect(both).toBeCloseTo(
        alone.reduce((sum, { joint }) => sum + (joint.get(key) ?? 0), 0),
        10,
      );
    expect(done).toEqual([128, 140]);
  });
});
