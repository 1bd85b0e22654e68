import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { trace } from '../../../src/index.js';
import { packagePath } from '../../../src/base/package.js';
import { refusal } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { scratch } from '../../support/files.js';
import { npy } from '../../support/images.js';
import { ModelBuilder } from '../../support/onnx.js';

/** Scores each image's two pixels as they are, so the brighter one names the class. */
function classifier(finish?) {
  const model = new ModelBuilder(['n', 2]);
  const scores = model.node('Gemm', ['input', model.constant(Float32Array.of(1, 0, 0, 1), [2, 2])]);
  finish?.(model, scores);
  return model.bytes();
}

const folder = (files = {}) =>
  scratch({
    'm.onnx': classifier(),
    'x.npy': npy(Float32Array.of(127, 3, 3, 9, 3, 1, 5, 0), [4, 2]),
    'y.npy': npy(Uint8Array.of(0, 1, 1, 0)),
    ...files,
  });

describe('the command', () => {
  test('writes the most frequent pair first, and prints the accuracy and the load', () => {
    const path = folder();
    const args = 'trace m.onnx --inputs x.npy --labels y.npy --array 2x2x2 --out deep/t.csv';
    const { stdout, stderr } = faultmeter(args.split(' '), { cwd: path() });
    expect(stderr).toBe('');
    expect(readFileSync(path('deep/t.csv'), 'utf8')).toBe('a,b,count\n127,3,2\n127,5,1\n127,127,1\n');
    expect(stdout).toContain('Accuracy: 75.00% on 4 images');
    expect(stdout).toContain("2.00 times the array's mean of 0.5");
  });

  test('says how to install a missing runtime, and needs it for nothing else', () => {
    const path = folder();
    for (const part of ['bin', 'circuits', 'dist', 'package.json'])
      cpSync(packagePath(part), path(part), { recursive: true });
    mkdirSync(path('node_modules'));
    for (const name of readdirSync(packagePath('node_modules')).filter((name) => name !== 'onnxruntime-node'))
      symlinkSync(packagePath(`node_modules/${name}`), path(`node_modules/${name}`));
    const node = (...args) => spawnSync(process.execPath, args, { cwd: path(), encoding: 'utf8' });
    const { status, stderr } = node('bin/faultmeter.js', 'trace', 'm.onnx', '--inputs', 'x.npy');
    expect(status).toBe(2);
    expect(stderr).toMatch(/is not installed.*\n.*npm install onnxruntime-node/);
    expect(node('dist/index.js').status).toBe(0);
  });

  test('turns telemetry off before the runtime loads', () => {
    const script = `
      const dlopen = process.dlopen;
      process.dlopen = (module, file, ...rest) => {
        if (!file.includes('onnxruntime')) return dlopen(module, file, ...rest);
        console.log(process.env.ORT_DISABLE_TELEMETRY);
        process.exit();
      };
      import('${packagePath('dist/index.js')}').then(({ trace }) => trace('m.onnx', { inputs: 'x.npy' }));`;
    const env = { ...process.env, ORT_DISABLE_TELEMETRY: undefined };
    expect(
      spawnSync(process.execPath, ['-e', script], { cwd: folder()(), env, encoding: 'utf8' }).stdout,
    ).toBe('1\n');
  });
});

describe('bad input', () => {
  const attempt = (files, options = {}) => {
    const path = folder(files);
    const named = Object.entries(options).map(([key, value]) => [
      key,
      /^\w+\.\w+$/.test(value) ? path(value) : value,
    ]);
    return trace(path('m.onnx'), { inputs: path('x.npy'), ...Object.fromEntries(named) });
  };

  test.each([
    ['a cut model', { 'm.onnx': classifier().subarray(0, 60) }, {}, 'is not an ONNX model, or is damaged'],
    ['an empty model', { 'm.onnx': '' }, {}, 'is not an ONNX model'],
    ['an unknown operator', { 'm.onnx': classifier((m, y) => m.node('Frob', [y])) }, {}, 'cannot load'],
    ['a wrong shape', { 'x.npy': npy(new Float32Array(6), [2, 3]) }, {}, 'x.npy'],
    ['too few labels', { 'y.npy': npy(Uint8Array.of(0)) }, { labels: 'y.npy' }, 'label'],
    [
      'a label beyond the classes',
      { 'y.npy': npy(Uint8Array.of(0, 1, 2, 0)) },
      { labels: 'y.npy' },
      'the classes 0 to 1',
    ],
    ['a position outside', {}, { multiplier: '0,16,0' }, 'from 0,0,0 to 15,15,15'],
    ['an idle position', {}, { multiplier: '0,1,0' }, 'is idle'],
    ['a flat array', {}, { array: '16x16' }, '--array takes'],
    ['an unknown layer', {}, { layers: ['fc'] }, 'The layers are 0 Gemm0'],
    ['the model as output', {}, { out: 'm.onnx' }, 'is an input'],
    ['the images as output', {}, { out: 'x.npy' }, 'is an input'],
  ])('%s', async (_, files, options, message) => {
    await expect(attempt(files, options)).rejects.toThrow(refusal(message));
  });

  test('a layer that cannot be traced is named', async () => {
    const square = classifier((m, y) => {
      const column = m.node('Reshape', [y, m.constant(BigInt64Array.of(-1n, 2n, 1n))]);
      m.node('MatMul', [column, m.node('Transpose', [column], { perm: [0, 2, 1] })]);
    });
    const { summary } = await attempt({ 'm.onnx': square });
    expect(summary.skipped).toEqual([
      { name: 'MatMul3', op: 'MatMul', reason: expect.stringContaining('no weights') },
    ]);
    expect(summary.warnings).toEqual([expect.stringContaining('left out layer MatMul3')]);
  });

  test('a model with any byte damaged is traced or refused', async () => {
    const whole = classifier();
    for (let at = 0; at < whole.length; at++) {
      const path = folder({ 'm.onnx': whole.with(at, whole[at] ^ (1 << (at % 8))) });
      const outcome = await trace(path('m.onnx'), {
        inputs: path('x.npy'),
        out: path('t.csv'),
        threads: 1,
      }).then(
        () => 'traced',
        (error) => (error.name === 'InputError' ? 'refused' : error.stack),
      );
      expect(outcome).toBe(existsSync(path('t.csv')) ? 'traced' : 'refused');
    }
  });
});
