import { symlinkSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import { encode } from 'jpeg-js';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { sha256 } from '../../../src/base/io/files.js';
import { scratch } from '../../support/files.js';
import { npy, readImages } from '../../support/images.js';

const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');

/** A PNG file with one row of pixels. */
function png(row, { width = 2, height = 1, bits = 8, colour = 0, ...extra } = {}) {
  const chunks = Object.entries({
    IHDR: [...word(width), ...word(height), bits, colour, 0, 0, 0],
    ...extra,
    IDAT: deflateSync(Buffer.of(0, ...row)),
    IEND: [],
  }).flatMap(([type, data]) => {
    const body = Buffer.concat([Buffer.from(type), Buffer.from(data)]);
    return [word(data.length), body, word(crc32(body))];
  });
  return Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), ...chunks]);
}

const dot = (value) => png([value], { width: 1 });
const JPEG = encode({ width: 8, height: 8, data: Buffer.alloc(256, Buffer.of(200, 100, 50, 255)) }, 95).data;
const read = (files, dims = [1, 1, 1], options = {}) =>
  readImages({ inputs: scratch(files)(), scale: 1, ...options }, dims);
const warning = (pattern) => [expect.stringMatching(pattern)];

describe('folders', () => {
  it("follows ImageFolder's order, and passes over hidden and other files", async () => {
    const images = await read({
      'cat/2.png': dot(3),
      'cat/10.PNG': dot(2),
      'cat/0/deep.png': dot(4),
      'Dog/a.JPEG': dot(1),
      'cat/._2.png': 'junk',
      'cat/Thumbs.db': 'junk',
      '.ipynb_checkpoints/a.png': dot(9),
      '__MACOSX/a.png': 'junk',
      'README.txt': 'text',
    });
    expect(images).toMatchObject({ values: [1, 2, 3, 4], labels: [0, 1, 1, 1], warnings: [] });
  });

  it('takes numbers as the classes, and warns where ImageFolder differs', async () => {
    const numbered = (...names) =>
      read(Object.fromEntries(names.map((name) => [`${name}/a.png`, dot(Number(name))])));
    expect(await numbered('0', '1', '2', '10')).toMatchObject({
      values: [0, 1, 10, 2],
      labels: [0, 1, 10, 2],
      warnings: warning(/ImageFolder/),
    });
    expect(await numbered('3', '7')).toMatchObject({ labels: [3, 7], warnings: warning(/ImageFolder/) });
    expect(await numbered('00', '01')).toMatchObject({ labels: [0, 1], warnings: [] });
  });

  it('has no labels without subfolders, and prefers those of a file', async () => {
    expect(await read({ 'a.png': dot(1) })).toMatchObject({ values: [1], labels: undefined });
    const labels = scratch({ y: npy(Uint8Array.of(5, 4)) })('y');
    expect((await read({ 'a/a.png': dot(1), 'b/a.png': dot(2) }, [1], { labels })).labels).toEqual([5, 4]);
  });

  it.each([
    [{ 'b/a.png': dot(1), 'b/b.webp': '' }, {}, [0], /leaves out b\/b.webp/],
    [{ 'b/a.png': dot(1), 'loose.png': dot(2) }, {}, [0], /leaves out loose.png/],
    [{ 'b/a.png': dot(1), 'a/notes.txt': '' }, {}, [1], /still count as classes: a/],
    [{ 'b/a.png': dot(1), 'c/a.png': dot(2) }, { limit: 1 }, [0], /only 1 of its 2 classes/],
  ])('warns of surprise %#', async (files, options, labels, message) => {
    expect(await read(files, [1], options)).toMatchObject({
      values: [1],
      labels,
      warnings: warning(message),
    });
  });

  it('takes each class by its share under a limit', async () => {
    const files = Object.fromEntries([...'aaaabbcc'].map((name, at) => [`${name}/${at}.png`, dot(at)]));
    expect(await read(files, [1], { limit: 4 })).toMatchObject({
      values: [0, 2, 4, 6],
      labels: [0, 0, 1, 2],
      warnings: [],
    });
  });

  it('hashes the names and contents', async () => {
    expect((await read({ 'a/b.png': dot(1) })).files[0].sha256).toBe(sha256(`${sha256(dot(1))}  a/b.png\n`));
  });

  it('follows links, but not in a circle', async () => {
    const path = scratch({ 'set/a/x.png': dot(1), 'elsewhere/x.png': dot(2) });
    symlinkSync(path('elsewhere'), path('set/b'));
    expect((await readImages({ inputs: path('set') }, [1])).labels).toEqual([0, 1]);
    symlinkSync(path('set'), path('set/a/up'));
    await expect(readImages({ inputs: path('set') }, [1])).rejects.toThrow(
      /up links to a folder that it is in/,
    );
  });
});

describe('pictures', () => {
  const RGB = png([1, 2, 3, 4, 5, 6], { colour: 2 });

  it.each([
    ['RGB', RGB],
    ['alpha', png([1, 2, 3, 0, 4, 5, 6, 128], { colour: 6 })],
    ['a palette', png([0b10000000], { colour: 3, bits: 1, PLTE: [4, 5, 6, 1, 2, 3], tRNS: [0] })],
    ['a transparent colour', png([1, 2, 3, 4, 5, 6], { colour: 2, tRNS: [0, 1, 0, 2, 0, 3] })],
    ['bytes after its end', Buffer.concat([RGB, Buffer.from('\r\n')])],
  ])('reads a PNG with %s', async (_, file) => {
    expect(await read({ 'a.png': file }, [3, 1, 2])).toMatchObject({
      values: [1, 4, 2, 5, 3, 6],
      warnings: [],
    });
    expect((await read({ 'a.png': file }, [1, 2, 3])).values).toEqual([1, 2, 3, 4, 5, 6]);
  });

  it('converts between grey and colour', async () => {
    expect((await read({ 'a.png': png([7, 255]) }, [3, 1, 2])).values).toEqual([7, 255, 7, 255, 7, 255]);
    // 0.299 × 255 and 0.587 × 255.
    expect(await read({ 'a.png': png([255, 0, 0, 0, 255, 0], { colour: 2 }) }, [1, 1, 2])).toMatchObject({
      values: [76, 150],
      warnings: warning(/turned grey/),
    });
    expect((await read({ 'a.png': png([7, 255]), 'b.png': RGB }, [null, 1, 2])).dims).toEqual([3, 1, 2]);
  });

  it('rounds 16 bits to 8', async () => {
    expect(await read({ 'a.png': png([255, 255, 1, 1], { bits: 16 }) }, [2])).toMatchObject({
      values: [255, 1],
      warnings: warning(/16 bits/),
    });
  });

  it('leaves the components of a JPEG alone if it says that they are RGB', async () => {
    const adobe = Buffer.from('ffee000e41646f626500640000000000', 'hex');
    const { values } = await read(
      { 'a.jpg': Buffer.concat([JPEG.subarray(0, 2), adobe, JPEG.subarray(2)]) },
      [8, 8, 3],
    );
    // Y, Cb and Cr of (200, 100, 50).
    [124, 86, 182].forEach((value, at) => expect(Math.abs(values[at] - value)).toBeLessThanOrEqual(1));
  });

  it('reads JPEG', async () => {
    const { values } = await read({ 'a.jpg': JPEG }, [3, 8, 8]);
    expect(values).toHaveLength(192);
    expect(
      Math.max(...values.map((value, at) => Math.abs(value - [200, 100, 50][at >> 6]))),
    ).toBeLessThanOrEqual(2);
  });

  it.each([
    [{ 'x.npy': '' }, /no PNG or JPEG images. For a .npy/],
    [{ 'a/x.bmp': '' }, /Convert a\/x.bmp/],
    [{ 'a.png': RGB, 'b.png': dot(1) }, /b.png is 1 x 1 pixels, but .*a.png is 2 x 1/],
    [{ 'a.png': dot(1) }, /\(1, 1, 1\), but net.onnx takes \(3, any, 2\)/],
    [{ 'a.png': 'text' }, /a.png is neither/],
    [{ 'a.png': RGB.subarray(0, -14) }, /a.png is a damaged or truncated PNG/],
    [{ 'a.png': Buffer.from(RGB).fill(0, 44, 48) }, /a.png is a damaged or truncated PNG/],
    [{ 'a.png': png([1, 2], { height: 3 }) }, /a.png .*rows are missing/],
    [
      { 'a.jpg': Buffer.from(JPEG.toString('hex').replace('ffc0', 'ffc9'), 'hex') },
      /a.jpg is an arithmetic-coded/,
    ],
    [{ 'a.jpg': JPEG.subarray(0, -5) }, /a.jpg is a damaged or truncated JPEG/],
  ])('refuses bad folder %#', async (files, message) => {
    const error = await read(files, [3, null, 2]).catch((error) => error);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});
