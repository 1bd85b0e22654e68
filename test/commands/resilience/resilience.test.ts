import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { csvRows } from '../../../src/base/io/csv.js';
import { loadAccelerator } from '../../../src/commands/resilience/accelerator.js';
import { Estimator } from '../../../src/commands/resilience/estimate.js';
import { SAMPLERS } from '../../../src/commands/resilience/choices.js';
import { resilience } from '../../../src/index.js';
import { drawSample } from '../../../src/commands/resilience/samplers.js';
import { hardwarePlanes } from '../../../src/commands/resilience/sites.js';
import { report } from '../../../src/commands/report/report.js';
import { generatorFor } from '../../../src/base/stats/random.js';
import { faultmeter } from '../../support/command.js';
import { contentsOf, scratch } from '../../support/files.js';
import { npy } from '../../support/images.js';
import { twoWeights } from '../inject/inject-network.js';
import {
  ACCELERATOR,
  classOf,
  IMAGES,
  LABELS,
  MACS,
  modelOf,
  plainScores,
  runsOf,
  tinyFiles,
  variablesOf,
} from './resilience-network.js';
import { openNetwork } from '../../../src/onnx/network/open.js';

const mean = (values: number[]) => values.reduce((x, y) => x + y) / values.length;
const holds = ({ low, high }, truth: number) => low <= truth + 1e-12 && truth <= high + 1e-12;

/** Of the int8 network under one flip, or none. */
function plainOutcome(flip?) {
  const classes = LABELS.map((_, image) =>
    [flip, undefined].map((one) => classOf(plainScores(true, image, one))),
  );
  return {
    accuracy: mean(classes.map(([top], image) => Number(top === LABELS[image]))),
    sdc: mean(classes.map(([top, own]) => Number(top !== own))),
  };
}

/** The mean over all the flips of one type in one layer. */
function plainMean(key: string, layer: number, type: string, reuse: number) {
  const sites = Array.from({ length: 8 * variablesOf(layer, type) }, (_, at) => {
    const site = { layer, type, reuse, variable: at >> 3, bit: at & 7 };
    return mean(runsOf(site).flatMap((run) => run.map(() => plainOutcome({ ...site, run })[key])));
  });
  return mean(sites);
}

describe('an exhaustive run', () => {
  it.each(['int8.onnx', 'fixed.onnx'])('of %s gives what plain loops and the formula do', async (file) => {
    const { path, given } = tinyFiles(
      ACCELERATOR.replace('output: 20%, localControl: 10%', 'output: 30%, localControl: 0'),
    );
    const summary = await resilience([path(file)], {
      ...given,
      sampler: 'exhaustive',
      compare: 0,
      threads: 1,
    });
    const [one] = summary.models;
    const standard = plainOutcome().accuracy;
    // Shares times rates are 180, 90, 180, 0 and 90, of 540.
    const exposed = { input: 180 / 540, weight: (0.5 * 90) / 540, output: 180 / 540 };
    const reuse = { input: 2, weight: 1, output: 1 };
    const crashes = (0.8 * 90) / 540;
    const over = (type: string, key: string) =>
      mean(MACS.map((_, layer) => plainMean(key, layer, type, reuse[type])));
    const losses = Object.keys(exposed).map((type) => exposed[type] * (standard - over(type, 'accuracy')));
    const loss = losses.reduce((x, y) => x + y) + crashes * standard;
    const sdc = Object.keys(exposed).reduce((sum, type) => sum + exposed[type] * over(type, 'sdc'), 0);
    const near = (values: number[]) => values.map((value) => expect.closeTo(value, 10));

    expect(losses.every((part) => part > 0)).toBe(true);
    const { standardAccuracy, resiliencyAccuracy, low, high } = summary;
    expect([standardAccuracy, resiliencyAccuracy, low, high]).toEqual(
      near([standard, ...Array(3).fill(standard - loss)]),
    );
    expect(one.types.map(({ loss }) => loss.value)).toEqual(near([...losses, 0, crashes * standard]));
    expect([one.layers[0].loss.value + one.layers[1].loss.value]).toEqual(near([loss]));
    expect([one.sdcRate.value, one.rawFit, one.fit.value, one.sdcFit.value]).toEqual(
      near([sdc, 540, 540 * (sdc + crashes), 540 * sdc]),
    );
    const gains = [losses[0] * 0.75, losses[1] * 0.5, losses[2] * 0.75, 0, (crashes * standard * 5) / 6];
    gains.push(gains.reduce((x, y) => x + y));
    expect(one.hardenings.map(({ gain }) => gain.value)).toEqual(near(gains));
    expect(one.hardenings.map((row) => row.resiliencyAccuracy.value)).toEqual(
      near(gains.map((gain) => standard - loss + gain)),
    );

    const software = [0, 1].flatMap((layer) =>
      ['weight', 'output'].flatMap((type) =>
        Array(variablesOf(layer, type)).fill(plainMean('accuracy', layer, type, 99)),
      ),
    );
    expect([one.softwareAccuracy.value]).toEqual(near([mean(software)]));
  });
});

describe('the samplers', () => {
  it.each(['int8.onnx', 'float.onnx'])('all converge on the exhaustive value of %s', async (file) => {
    const { path, given } = tinyFiles(ACCELERATOR.replace('8388608', '1000'));
    const summary = await resilience([path(file)], {
      ...given,
      sampler: 'exhaustive',
      compare: 8000,
      threads: 1,
    });
    const [exhaustive, ...drawn] = summary.models[0].samplers;
    expect(drawn.map(({ sampler }) => sampler)).toEqual(['loss', 'uniform', 'mac', 'is', 'is-b']);
    for (const { sampler, resiliencyAccuracy, deviation, convergence } of drawn) {
      const truth = exhaustive.resiliencyAccuracy.value;
      expect(Math.abs(resiliencyAccuracy.value - truth), sampler).toBeLessThan(
        (3.5 * deviation) / Math.sqrt(8000),
      );
      expect(
        convergence.every((point) => holds(point, truth)),
        sampler,
      ).toBe(true);
      expect(resiliencyAccuracy.high - resiliencyAccuracy.low, sampler).toBeLessThan(0.15);
      expect(deviation).toBeGreaterThanOrEqual(drawn[0].deviation);
    }
  });

  it.each(SAMPLERS)('%s has intervals that hold where few sites do harm', async (sampler) => {
    const { path, given } = tinyFiles();
    const { network } = await openNetwork(path('float.onnx'), given);
    const planes = hardwarePlanes(network.layers, loadAccelerator('systolic'));
    // A bit that the loss sampler takes for harmless, so that its terms are rare and heavy.
    const isHarmful = ({ type, bit }) => type === 'input' && bit === 0;
    const truth = 1 - (11.3 + 30.56 / 32) / 99.99;
    let held = 0;
    for (let seed = 0; seed < 300; seed++) {
      const sample = drawSample(
        sampler,
        planes,
        { samples: 200, images: 1, imagesPerFault: 1 },
        generatorFor(seed, sampler),
      );
      const harms = new Map(
        sample.draws.map((draw) => {
          const loss = Number(isHarmful(draw));
          return [draw, { loss, sdc: loss, accuracy: draw.type === 'globalControl' ? 0 : 1 - loss }];
        }),
      );
      const found = new Estimator(sample, { standardAccuracy: 1, harms }, 0.99).accuracy();
      held += Number(holds(found, truth) && found.low < found.high);
    }
    expect(held).toBeGreaterThanOrEqual(297);
  });

  it('draw nothing if every upset crashes', async () => {
    const { path, given } = tinyFiles(
      'shares: { input: 0, weight: 0, output: 0, localControl: 0, globalControl: 1 }\nreuse: { input: 1, weight: 1 }',
    );
    const summary = await resilience([path('int8.onnx')], {
      ...given,
      sample: 5,
      threads: 1,
      out: path('out'),
    });
    expect(summary).toMatchObject({ resiliencyAccuracy: 0, low: 0, high: 0, models: [{ fit: null }] });
    expect(readFileSync((await report(path('out'))).files.html, 'utf8')).not.toMatch(
      /NaN|undefined(?!\) return)/,
    );
  });
});

describe('the command', () => {
  const ODD = '=<img src=x>.onnx';
  let path: (name?: string) => string;
  const run = (...more: string[]) =>
    faultmeter(['resilience', ...more, '--inputs', 'images.npy', '--accelerator', 'systolic'], {
      cwd: path(),
    });
  const both = [
    'float.onnx',
    ODD,
    '--labels',
    'labels.npy',
    '--sample',
    '2000',
    '--compare',
    '200',
    '--images-per-fault',
    '3',
  ];
  let printed: string;
  beforeAll(() => {
    path = tinyFiles().path;
    writeFileSync(path(ODD), modelOf(true));
    printed = run(...both, '--threads', '1', '--out', 'one').stdout;
  });

  it('gives the same files on any number of threads, and others for another seed', () => {
    run(...both, '--threads', '3', '--out', 'three');
    expect(contentsOf(path('three'))).toEqual(contentsOf(path('one')));
    const summary = JSON.parse(contentsOf(path('one'))['summary.json']);
    expect(summary.tasks.total).toBeGreaterThan(4);
    expect(JSON.parse(run(...both, '--seed', '2', '--json').stdout).low).not.toBe(summary.low);
  });

  it('ranks the models, with the best at the top level, and repeats what is assumed', () => {
    const files = contentsOf(path('one'));
    const { models, images, ...top } = JSON.parse(files['summary.json']);
    const { model, standardAccuracy, resiliencyAccuracy, low, high } = models[0];
    expect(top).toMatchObject({ model, standardAccuracy, resiliencyAccuracy, low, high });
    expect([images, ...models.map(({ rank }) => rank)]).toEqual([IMAGES, 1, 2]);
    expect(resiliencyAccuracy).toBeGreaterThan(models[1].resiliencyAccuracy);
    expect(printed).toMatch(/assumed: flipFlops.*reuse\.weight 32\n {2}paper: shares\.input 30\.56%/);
    const rows = [...csvRows(files['losses.csv'])].filter((row) => row.model === `'${ODD}`);
    expect(mean(rows.map(({ probability }) => Number(probability))) * 10).toBeCloseTo(1, 12);
  });

  it('has a page', async () => {
    const { verdict, files } = await report(path('one'));
    const page = readFileSync(files.html, 'utf8');
    expect(verdict.map(({ text }) => text).join()).toMatch(
      /Hardening the global control.*assumptions.*reuse\.input/,
    );
    expect(page.match(/<svg/g)).toHaveLength(6);
    expect(page).toMatch(/Evidence.*ONNX Runtime \d.*sample = 2000.*labels\.npy/s);
    await expect(report(path('one'), { missionTime: 5 })).rejects.toThrow(
      '--mission-time is for a folder of',
    );
    expect(page).not.toMatch(/NaN|undefined(?!\) return)|<img/);
  });

  it('warns of a model that only guesses', () => {
    writeFileSync(path('wrong.npy'), npy(Uint8Array.from(LABELS, (label) => (label + 1) % 3)));
    const { stderr } = run('float.onnx', '--labels', 'wrong.npy', '--sample', '1');
    expect(stderr).toContain('warning: float.onnx does little better than guessing');
  });

  it('warns where the hardened rate is no lower, and claims no gain there', async () => {
    const { path, given } = tinyFiles(ACCELERATOR.replace('hardenedFit: 150', 'hardenedFit: 400'));
    const { warnings, models } = await resilience([path('int8.onnx')], {
      ...given,
      sample: 50,
      threads: 1,
    });
    expect(warnings).toEqual([expect.stringContaining('is not below "fit" for weight, so')]);
    expect(models[0].hardenings[1]).toMatchObject({ hardened: 'weight', gain: { value: 0, high: 0 } });
  });

  it('refuses a model that gives NaN without a fault, which would count as an SDC', async () => {
    const { model, inputs } = twoWeights([Infinity, 1], [1, 0]);
    const labels = scratch({ 'y.npy': npy(Uint8Array.of(0, 1)) })('y.npy');
    await expect(
      resilience([model], { inputs, labels, accelerator: 'nvdla', sample: 5, threads: 1 }),
    ).rejects.toThrow('gives NaN for image 1 without any fault');
  });

  it('refuses bad input', async () => {
    const given = { models: [path('int8.onnx')], inputs: path('images.npy'), accelerator: 'nvdla' };
    for (const [options, message] of [
      [{}, 'Accuracy needs labels'],
      [{ accelerator: 'tpu' }, 'The presets are systolic and nvdla'],
      [{ sample: 1e9 }, '--sample takes a whole number from 1 to 2,000,000'],
      [{ imagesPerFault: 2_000_001 }, '--images-per-fault takes a whole number from 1 to 2,000,000'],
    ] as const)
      await expect(resilience([path('int8.onnx')], { ...given, ...options })).rejects.toThrow(message);
    await expect(resilience(['a', 'a'], given)).rejects.toThrow('given twice');
    expect(run('int8.onnx', '--sampler', 'best')).toMatchObject({ status: 2, stdout: '' });
  });
});
