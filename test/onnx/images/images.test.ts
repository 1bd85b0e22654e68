import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { Command } from 'commander';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { addFlags } from '../../../src/app/cli/flags.js';
import { openImages } from '../../../src/onnx/images/open.js';
import { InputError } from '../../../src/base/errors.js';
import { sha256 } from '../../../src/base/io/files.js';
import { IMAGES } from '../../../src/onnx/images/flags.js';
import { hasShared, scratch, shared } from '../../support/files.js';
import { idx, npy, readImages } from '../../support/images.js';
import { npyOf } from '../../gates/workload/builders.js';

const upTo = (length) => Array.from({ length }, (_, at) => at);
const counting = (dims) => npy(Uint8Array.from(upTo(dims.reduce((a, b) => a * b, 1))), dims);
const THREE = counting([3, 2, 2]);

function read(inputs, dims, { labels, type, ...options } = {}) {
  const path = scratch(labels ? { x: inputs, y: labels } : { x: inputs });
  return readImages({ inputs: path('x'), labels: labels && path('y'), ...options }, dims, type);
}

async function refusal(reading) {
  const error = await reading.catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  return error.message;
}

describe('array files', () => {
  const values = [0, 1, 2, 100, 127, 5];
  const signed = [Int8Array, Int16Array, Int32Array, Float32Array, Float64Array].map((type) =>
    type.from(values, (x) => 1 - x),
  );

  it.each(
    [
      ...[Uint8Array, Uint16Array, Uint32Array].map((type) => type.from(values)),
      ...[BigInt64Array, BigUint64Array].map((type) => type.from(values, BigInt)),
      ...signed,
    ].map((array) => [array.constructor.name, array]),
  )('reads a .npy of %s in both byte orders', async (_, array) => {
    for (const bigEndian of [false, true])
      expect((await read(npy(array, [3, 2], { bigEndian }), [2], { scale: 1 })).values).toEqual(
        Array.from(array, Number),
      );
  });

  it('reads IDX of each type, gzipped or not, and hashes the file as stored', async () => {
    for (const array of [Uint8Array.from(values), ...signed]) {
      for (const file of [idx(array, [3, 2]), gzipSync(idx(array, [3, 2]))]) {
        const images = await read(file, [2], { scale: 1 });
        expect(images.values).toEqual([...array]);
        expect(images.files[0].sha256).toBe(sha256(file));
      }
    }
  });

  it('reads half floats and booleans unscaled', async () => {
    expect((await read(npyOf("'<f2'", '(1, 2)', '003c 00b8'), [2])).values).toEqual([1, -0.5]);
    expect((await read(npyOf("'|b1'", '(1, 2)', '01 00'), [2])).values).toEqual([1, 0]);
  });

  it('reads Fortran order', async () => {
    const stored = upTo(4).flatMap((x) => upTo(2).flatMap((y) => upTo(3).map((n) => 8 * n + 4 * y + x)));
    const file = npy(Float32Array.from(stored), [3, 2, 4], { byColumn: true });
    expect((await read(file, [2, 4])).values).toEqual(upTo(24));
    expect((await read(gzipSync(file), [2, 4], { limit: 2 })).values).toEqual(upTo(16));
  });

  it('cuts batches across the chunks of a file, as often as asked', async () => {
    const pixels = Float32Array.from(upTo(1000 * 333));
    const inputs = scratch({ x: npy(pixels, [1000, 333]) })('x');
    const images = await openImages({ inputs, limit: 900 }, { model: 'm', type: 'float32', dims: [333] });
    for (const size of [7, 400, 5000]) {
      const batches = [];
      for await (const batch of images.batches(size)) batches.push(batch);
      expect(batches.map(({ first, count }) => [first, count])).toEqual(
        upTo(Math.ceil(900 / size)).map((at) => [at * size, Math.min(size, 900 - at * size)]),
      );
      expect(sha256(Buffer.concat(batches.map(({ data }) => Buffer.from(data.buffer))))).toBe(
        sha256(Buffer.from(pixels.buffer, 0, 900 * 333 * 4)),
      );
    }
    writeFileSync(inputs, readFileSync(inputs).subarray(0, 5000));
    expect(await refusal(images.batches(7)[Symbol.asyncIterator]().next())).toMatch(/x changed while/);
  });

  it.each([
    [Buffer.alloc(0), /x is empty/],
    [THREE.subarray(0, -1), /x is truncated: .*\(3, 2, 2\)/],
    [THREE.subarray(0, 20), /x: The header .* damaged/],
    [Buffer.of(0, 0, 8, 3, 0), /x: The header .* truncated/],
    [gzipSync(THREE).subarray(0, -6), /x is a damaged or truncated gzip/],
    [Buffer.concat([THREE, THREE]), /x goes on after/],
    [Buffer.from('1,2,3,4\n'), /neither a .npy nor an IDX/],
    [Buffer.from('PK\x03\x04'), /\.npz/],
    [npyOf("'|O'", '(1,)', ''), /pickled/],
    [npyOf("'<U1'", '(1,)', '41000000'), /"<U1" is not read/],
    [counting([0, 2, 2]), /holds no images/],
    [npy(Float32Array.of(0, 1, 2, NaN), [1, 2, 2]), /image 0 .* pixel NaN/],
    [
      npy(
        Float32Array.from(upTo(16), (at) => 1 / (13 - at)),
        [4, 2, 2],
      ),
      /image 3 .* pixel Infinity/,
    ],
  ])('refuses bad file %#', async (file, message) => {
    expect(await refusal(read(file, [2, 2]))).toMatch(message);
  });

  it('refuses what is no file', async () => {
    expect(await refusal(readImages({ inputs: scratch()('x') }, [2]))).toMatch(/x: no such file/);
    expect(await refusal(readImages({ inputs: '-' }, [2]))).toMatch(/more than once/);
  });

  it('reads or refuses any damaged file', async () => {
    const files = fc.constantFrom(THREE, idx(Uint8Array.from(upTo(12)), [3, 2, 2]), gzipSync(THREE));
    const property = fc.asyncProperty(files, fc.nat(), fc.nat(255), async (file, at, byte) => {
      const damaged = Buffer.from(file);
      damaged[at % file.length] = byte;
      const result = await read(damaged, [2, 2]).catch((error) => error);
      if (!(result instanceof InputError)) expect(result.values).toHaveLength(12);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('shapes', () => {
  const toFirst = [0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23];
  const toLast = upTo(12).flatMap((at) => [at, at + 12]);

  it.each([
    [[3, 4, 2], [2, 3, 4], [2, 3, 4], toFirst],
    [[3, 4, 2], [2, null, null], [2, 3, 4], toFirst],
    [[2, 3, 4], [3, 4, 2], [3, 4, 2], toLast],
    [[2, 3, 4], [null, null, 2], [3, 4, 2], toLast],
    [[2, 3, 4], [2, 3, 4], [2, 3, 4], upTo(24)],
    [[3, 4, 2], [null, null, null], [3, 4, 2], upTo(24)],
    ...[[4, 6], [1, 4, 6], [4, 6, 1], [24]].flatMap((stored) =>
      [[4, 6], [1, 4, 6], [4, 6, 1], [24], [1, 24]].map((wanted) => [stored, wanted, wanted, upTo(24)]),
    ),
  ])('gives %j to a model that takes %j', async (stored, wanted, dims, values) => {
    const images = await read(counting([2, ...stored]), wanted, { scale: 1 });
    expect(images).toMatchObject({ dims, values: [...values, ...values.map((x) => x + 24)], warnings: [] });
  });

  it('says which order it assumes for flat colour images', async () => {
    expect((await read(counting([1, 4, 4, 3]), [48])).warnings).toEqual([
      expect.stringMatching(/channels last/),
    ]);
    expect((await read(counting([1, 48]), [3, 4, 4])).warnings).toEqual([
      expect.stringMatching(/channels first/),
    ]);
  });

  it.each([
    [[2, 4, 6], [1, 6, 4], /shape \(4, 6\), but net.onnx takes \(1, 6, 4\)/],
    [[2, 4, 4], [3, null, null], /\(4, 4\), but net.onnx takes \(3, any, any\)/],
    [[4, 4], [1, 4, 4], /image\[None\]/],
    [[5], [1, 4, 4], /\(5\), but net.onnx takes \(N, 1, 4, 4\).*--labels/],
  ])('refuses %j for %j', async (stored, wanted, message) => {
    expect(await refusal(read(counting(stored), wanted))).toMatch(message);
  });
});

describe('preprocessing', () => {
  it('rounds to float32 after each step, for each channel', async () => {
    const [mean, std] = [
      [0.485, 0.456, 0.406],
      [0.229, 0.224, 0.225],
    ];
    const expected = upTo(3).flatMap((channel) =>
      upTo(256).map((x) => {
        const [cell, constants] = [Float32Array.of(x), Float32Array.of(mean[channel], std[channel])];
        cell[0] /= 255;
        cell[0] -= constants[0];
        cell[0] /= constants[1];
        return cell[0];
      }),
    );
    const pixels = upTo(768).map((at) => Math.floor(at / 3));
    const bytes = await read(npy(Uint8Array.from(pixels), [1, 16, 16, 3]), [3, 16, 16], { mean, std });
    expect(bytes).toMatchObject({ values: expected, preprocessing: { scale: 255, mean, std } });
    const floats = await read(npy(Float64Array.from(pixels), [1, 16, 16, 3]), [3, 16, 16], {
      mean,
      std,
      scale: 255,
    });
    expect(floats.values).toEqual(expected);
  });

  it('finds the channel axis by the number of means', async () => {
    const images = await read(counting([1, 3, 1, 2]), [3, 1, 2], { scale: 1, mean: [0, 2, 4] });
    expect(images.values).toEqual([0, 1, 0, 1, 0, 1]);
  });

  it('gives whole numbers to a model that takes bytes', async () => {
    const file = npy(Uint8Array.of(0, 1, 3, 255), [1, 4]);
    expect((await read(file, [4], { type: 'uint8' })).values).toEqual([0, 1, 3, 255]);
    expect((await read(file, [4], { type: 'uint8', scale: 2 })).values).toEqual([0, 0, 2, 128]);
    expect((await read(file, [4], { type: 'int8', mean: [128] })).values).toEqual([-128, -127, -125, 127]);
    expect(await refusal(read(file, [4], { type: 'int8' }))).toMatch(/pixel 255.*--mean 128/);
  });

  it.each([
    [npy(Int32Array.of(0, 255), [1, 2]), {}, /--scale 255/],
    [counting([1, 2]), { mean: [127.5] }, /--scale 1/],
    [counting([1, 2]), { type: 'uint8', scale: 255 }, /few whole numbers/],
    [counting([1, 2]), { limit: 2 }, /holds only 1/],
  ])('warns of likely mistake %#', async (file, options, message) => {
    expect((await read(file, [2], options)).warnings).toEqual([expect.stringMatching(message)]);
  });

  it.each([
    [{ std: [0] }, /--std must be above 0/],
    [{ scale: 1e-60 }, /--scale must be above 0/],
    [{ mean: [NaN] }, /--mean takes numbers/],
    [{ mean: [1, 2, 3] }, /--mean has 3 values.* 1 channel/],
    [{ std: [] }, /--std has 0 values/],
    [{ scale: 1e-30, std: [1e-30] }, /becomes Infinity/],
  ])('refuses %j', async (options, message) => {
    expect(await refusal(read(THREE, [1, 2, 2], options))).toMatch(message);
  });
});

describe('labels', () => {
  const labelled = (labels, limit?) => read(THREE, [2, 2], { labels, limit });

  it.each(
    [
      idx(Uint8Array.of(2, 0, 1)),
      npy(BigInt64Array.of(2n, 0n, 1n), [3, 1]),
      gzipSync(npy(Float64Array.of(2, 0, 1))),
      npy(Float32Array.of(0, 0, 1, 1, 0, 0, 0, 1, 0), [3, 3]),
      npy(Uint8Array.of(0, 1, 0, 0, 0, 1, 1, 0, 0), [3, 3], { byColumn: true }),
    ].map((file) => [file]),
  )('reads form %#', async (file) => {
    expect(await labelled(file)).toMatchObject({ labels: [2, 0, 1], warnings: [] });
    expect(await labelled(file, 2)).toMatchObject({ count: 2, labels: [2, 0], warnings: [] });
  });

  it.each([
    [counting([2]), /2 labels for the 3 images .* too few.*--limit 2/],
    [counting([4]), /4 labels for the 3 images .* too many.*--limit 3/],
    [counting([1, 3]), /ravel/],
    [npy(Int8Array.of(0, -1, 0)), /image 1 .* is -1/],
    [npy(Float32Array.of(0, 1, 0.5)), /image 2 .* is 0.5/],
    [npy(Uint8Array.of(0, 1, 1, 1, 1, 0), [3, 2]), /image 1 .* not one-hot/],
    [THREE, /shape \(3, 2, 2\), but labels/],
  ])('refuses bad labels %#', async (file, message) => {
    expect(await refusal(labelled(file))).toMatch(message);
  });

  it('lets other numbers of labels pass only within --limit', async () => {
    for (const count of [2, 4])
      expect(await labelled(counting([count]), 2)).toMatchObject({
        labels: [0, 1],
        warnings: [expect.stringMatching(/belong together/)],
      });
    expect(await refusal(labelled(counting([2]), 3))).toMatch(/too few/);
  });

  it('notices swapped files', async () => {
    expect(await refusal(read(counting([3]), [2, 2], { labels: THREE }))).toMatch(
      /swap --inputs and --labels/,
    );
  });
});

describe('flags', () => {
  const parse = (...args) =>
    addFlags(new Command().exitOverride().configureOutput({ writeErr: () => undefined }), IMAGES)
      .parse(['--inputs', 'x', ...args], { from: 'user' })
      .opts();

  it('takes lists as typed or pasted', () => {
    expect(
      parse('--mean', '-.5,1e-1', '--std', '[0.2, 0.3]', '--scale', '127.5', '--limit', '1,000'),
    ).toEqual({
      inputs: 'x',
      mean: [-0.5, 0.1],
      std: [0.2, 0.3],
      scale: 127.5,
      limit: 1000,
    });
  });

  it.each([
    ['--mean', ''],
    ['--std', '1,,2'],
    ['--scale', '1/255'],
  ])('refuses %s "%s"', (flag, value) => {
    expect(() => parse(flag, value)).toThrow(/Give/);
  });
});

describe.skipIf(!hasShared)('published data', () => {
  const data = (name) => shared(`data/dnn/data/${name}`);

  it('reads the same MNIST from IDX and .npy', async () => {
    const [a, b] = await Promise.all(
      [
        ['t10k-images-idx3-ubyte.gz', 't10k-labels-idx1-ubyte.gz'],
        ['mnist-test2000-images.npy', 'mnist-test2000-labels.npy'],
      ].map(([x, y]) => readImages({ inputs: data(x), labels: data(y), limit: 5 }, [1, 28, 28])),
    );
    expect(a.values).toEqual(b.values);
    expect([a.labels, b.labels]).toEqual(Array(2).fill([7, 2, 1, 0, 4]));
  });

  it("turns CIFAR-10 into the planes of that set's own format", async () => {
    const { values } = await readImages(
      { inputs: data('cifar10-test-images.npy'), limit: 1, scale: 1 },
      [3, 32, 32],
    );
    expect(values).toEqual([...readFileSync(data('cifar10-test100.bin')).subarray(1, 3073)]);
  });
});
