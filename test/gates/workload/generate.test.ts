import { expect, test } from 'vitest';
import { exhaustiveWorkload, randomWorkload } from '../../../src/gates/workload/generate.js';
import { operandsAt, type Workload } from '../../../src/gates/workload/workload.js';
import { linesOf, naiveLines, signed, unsigned } from './support.js';

function operandsOf(workload: Workload): bigint[][] {
  return Array.from({ length: workload.size }, (_, pair) => operandsAt(workload, pair));
}

test('exhaustive lists every pair once, in order', () => {
  expect(linesOf(exhaustiveWorkload(signed(40, 8), 1))).toEqual(['-1,-1,1', '-1,0,1', '0,-1,1', '0,0,1']);
  expect(linesOf(exhaustiveWorkload(unsigned(1, 2))).join(' ')).toBe(
    '0,0,1 0,1,1 0,2,1 0,3,1 1,0,1 1,1,1 1,2,1 1,3,1',
  );
  expect(linesOf(exhaustiveWorkload(unsigned(2)))).toEqual(['0,1', '1,1', '2,1', '3,1']);
});

test('2^24 pairs is the limit, and the message says what fits', () => {
  expect(exhaustiveWorkload(unsigned(32, 32), 12).size).toBe(16_777_216);
  expect(() => exhaustiveWorkload(signed(32, 32))).toThrow('exhaustive:12');
  expect(() => exhaustiveWorkload(unsigned(2000))).toThrow('random');
  expect(() => randomWorkload(signed(32, 32), { count: 2 ** 24 + 1, seed: 1 })).toThrow('16,777,216');
});

test.each([1, 100, 128, 129, 255, 256, 1e12])(
  'random gives %i distinct sorted pairs, or all 256',
  (count) => {
    const workload = randomWorkload(signed(8, 8), { bits: 4, count, seed: 3 });
    const operands = operandsOf(workload);
    expect([workload.size, workload.operations]).toEqual([Math.min(count, 256), Math.min(count, 256)]);
    expect(linesOf(workload)).toEqual(naiveLines(operands.map((pair) => ({ operands: pair, count: 1 }))));
    expect(operands.flat().every((value) => value >= -8n && value <= 7n)).toBe(true);
  },
);

test.each([
  [4, 200],
  [8, 500],
  [32, 50],
  [33, 50],
])('%i bits give the same pairs on ports of any width, and mirrored ones when swapped', (bits, count) => {
  for (const signature of [signed, unsigned]) {
    const narrow = randomWorkload(signature(bits, bits), { count, seed: 5 });
    expect(linesOf(randomWorkload(signature(64, 1000), { bits, count, seed: 5 }))).toEqual(linesOf(narrow));
    const mirrored = operandsOf(narrow).map(([a, b]) => ({ operands: [b, a], count: 1 }));
    expect(linesOf(randomWorkload(signature(bits, bits), { count, seed: 5, swap: true }))).toEqual(
      naiveLines(mirrored),
    );
  }
});

test('every bit of every operand is set about half the time', () => {
  const signature = signed(70, 5, 45);
  const rows = operandsOf(randomWorkload(signature, { count: 4000, seed: 0 }));
  signature.forEach(({ width }, operand) => {
    for (let bit = 0n; bit < width; bit++) {
      // Five standard deviations of a binomial with n = 4000.
      expect(Math.abs(rows.filter((row) => (row[operand] >> bit) & 1n).length - 2000)).toBeLessThan(158);
    }
  });
});

test('nearby seeds give unrelated first draws', () => {
  const draw = (seed: number) => operandsAt(randomWorkload(unsigned(8), { count: 1, seed }), 0)[0];
  // 100 uniform draws from 256 values hit 83 of them on average.
  expect(new Set(Array.from({ length: 100 }, (_, seed) => draw(seed))).size).toBeGreaterThan(70);
});

test('the addend depends on the seed and the pair alone', () => {
  const all = linesOf(exhaustiveWorkload(signed(4, 4, 32), undefined, 9));
  const some = (seed: number) => linesOf(randomWorkload(signed(70, 32, 32), { bits: 4, count: 50, seed }));
  expect(all).toEqual(expect.arrayContaining(some(9)));
  expect(some(10).filter((line) => all.includes(line))).toEqual([]);
  expect(new Set(all.map((line) => line.split(',')[2])).size).toBe(256);
});
