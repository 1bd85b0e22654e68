// Against traces that another program made from the same models.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { trace } from '../../../src/index.js';
import { packagePath } from '../../../src/base/package.js';
import { hasShared, scratch, shared } from '../../support/files.js';

const MNIST = { inputs: shared('data/dnn/data/t10k-images-idx3-ubyte.gz'), mean: [0.1307], std: [0.3081] };
const CIFAR = {
  inputs: shared('data/dnn/data/cifar10-test-images.npy'),
  mean: [0.485, 0.456, 0.406],
  std: [0.229, 0.224, 0.225],
};
const model = (name) => shared(`data/dnn/models/${name}.onnx`);
const published = (name) => readFileSync(shared(`data/traces/${name}.csv`), 'utf8');

describe.skipIf(!hasShared)('published traces', () => {
  test('ten images of LeNet-5, byte for byte', async () => {
    const out = scratch()('trace.csv');
    await trace(model('lenet5-mnist-int8-qdq'), { ...MNIST, limit: 10, out });
    expect(readFileSync(out, 'utf8')).toBe(published('lenet5-first10-m0.0.0'));
  });

  test.each([
    ['lenet5', 'lenet5-mnist-fp32', MNIST, 2000],
    ['lenet5-int8', 'lenet5-mnist-int8-qdq', MNIST, 10000],
    ['resnet20', 'resnet20-cifar10-fp32', CIFAR, 2000],
    ['resnet20-int8', 'resnet20-cifar10-int8-qdq', CIFAR, 1000],
  ])('%s has the same total, and under 0.1% moved', async (name, file, images, limit) => {
    const { pairs, summary } = await trace(model(file), { ...images, limit, threads: 1 });
    const rows = published(name)
      .trim()
      .split('\n')
      .slice(1)
      .map((line) => line.split(',').map(Number));
    const expected = new Map(rows.map(([a, b, count]) => [`${a},${b}`, count]));
    const total = rows.reduce((sum, row) => sum + row[2], 0);
    expect(summary.operations).toBe(total);
    expect(pairs.reduce((sum, { count }) => sum + count, 0)).toBe(total);
    const moved = pairs.reduce(
      (sum, { a, b, count }) => sum + Math.max(0, count - (expected.get(`${a},${b}`) ?? 0)),
      0,
    );
    expect(moved / total).toBeLessThan(0.001);
  });
});

describe.skipIf(!hasShared)('bundled traces of sums', () => {
  test.each([
    ['resnet20-dot', { terms: 16, addend: true }],
    ['resnet20-pe', { terms: 32 }],
  ])('%s comes from its command, but for a few rows that rounding changes', async (name, unit) => {
    const out = scratch()('trace.csv');
    await trace(model('resnet20-cifar10-fp32'), {
      ...CIFAR,
      limit: 2000,
      threads: 1,
      ...unit,
      operations: 4096,
      out,
    });
    const [made, bundled] = [out, packagePath(`traces/${name}.csv`)].map((file) =>
      readFileSync(file, 'utf8').split('\n'),
    );
    expect(made[0]).toBe(bundled[0]);
    const known = new Set(bundled);
    expect(made.filter((line) => known.has(line)).length).toBeGreaterThan(0.95 * bundled.length);
  });
});
