import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/base/errors.js';
import { workloadOf } from '../../../src/gates/workload/tally.js';
import { textOf } from '../../../src/base/io/csv.js';
import { workloadCsv } from '../../../src/gates/workload/write.js';
import { linesOf, naiveLines, read, signed, unsigned, type Row } from './support.js';

const RUNS = { seed: 7, numRuns: 150 };

const signatures = fc
  .array(
    fc.record({
      width: fc.constantFrom(1, 2, 8, 31, 32, 33, 52, 54, 64, 65, 1100),
      format: fc.constantFrom('int', 'uint'),
    }),
    { minLength: 2, maxLength: 3 },
  )
  .map((types) => types.map((type, at) => ({ name: 'abc'[at], ...type })));

const tables = signatures.chain((signature) => {
  const operands = signature.map(({ width, format }) => {
    const min = format === 'int' ? -(2n ** BigInt(width - 1)) : 0n;
    const max = min + 2n ** BigInt(width) - 1n;
    return fc.oneof(fc.bigInt({ min, max }), fc.constantFrom(min, max, 0n));
  });
  const row = fc.record({ operands: fc.tuple(...operands), count: fc.integer({ min: 1, max: 2 ** 40 }) });
  return fc.record({
    signature: fc.constant(signature),
    rows: fc.array(row, { minLength: 1, maxLength: 40, size: 'max' }),
  });
});

function csvOf(rows: Row[], separator: string, spell: (value: bigint) => string = String): string {
  const header = [...['a', 'b', 'c'].slice(0, rows[0].operands.length), 'count'];
  const cells = rows.map(({ operands, count }) => [...operands, BigInt(count)].map(spell));
  return [header, ...cells].map((row) => row.join(separator)).join('\n');
}

test('workloadOf merges and sorts as a Map and a comparison sort do, and workloadCsv prints that', () => {
  fc.assert(
    fc.property(tables, ({ signature, rows }) => {
      const workload = workloadOf(signature, rows);
      const header = signature.length === 2 ? 'a,b,count' : 'a,b,c,count';
      expect(linesOf(workload)).toEqual(naiveLines(rows));
      expect(workload.operations).toBe(rows.reduce((sum, { count }) => sum + count, 0));
      expect(textOf(workloadCsv(workload))).toBe([header, ...naiveLines(rows), ''].join('\n'));
    }),
    RUNS,
  );
});

test('row order, split counts, the separator and the spelling never matter', async () => {
  const spellings = fc.constantFrom<(value: bigint) => string>(
    String,
    (value) => `"${value}"`,
    (value) => `"${value}.0"`,
    (value) => `${value * 10n}e-1`,
  );
  await fc.assert(
    fc.asyncProperty(
      tables,
      fc.constantFrom(...',;\t| '),
      spellings,
      async ({ signature, rows }, separator, spell) => {
        const halves = (round: (half: number) => number) =>
          rows.map((row) => ({ ...row, count: round(row.count / 2) }));
        const shuffled = [...halves(Math.floor).reverse(), ...halves(Math.ceil)];
        expect(await read(csvOf(shuffled, separator, spell), signature)).toEqual(naiveLines(rows));
      },
    ),
    RUNS,
  );
});

test('--pairs keeps what a stable sort by count puts first', async () => {
  await fc.assert(
    fc.asyncProperty(tables, fc.integer({ min: 1, max: 12 }), async (table, pairs) => {
      const rows = table.rows.map((row) => ({ ...row, count: 1 + (row.count % 3) }));
      const countIn = (line: string) => Number(line.split(',').at(-1));
      const top = naiveLines(rows)
        .sort((x, y) => countIn(y) - countIn(x))
        .slice(0, pairs);
      const expected = naiveLines(rows).filter((line) => top.includes(line));
      expect(await read(csvOf(rows, ','), table.signature, { pairs })).toEqual(expected);
    }),
    RUNS,
  );
});

test('damaged text gives a result or an InputError', async () => {
  const clean = fc.constantFrom(
    'a,b,count\n3,-7,1200\n"4",5,6\n0x7f,0,1\n',
    '1 2\r\n3 4\r\n',
    'Title\nx;y\n1;2',
  );
  const junk = fc.oneof(
    fc.constantFrom(...'",;\t \n\r#-+.e0x9\0\u2212\ufeff', '', 'e999', 'sep=;\n'),
    fc.string(),
  );
  const edits = fc.array(fc.tuple(fc.nat(40), fc.nat(3), junk), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(clean, edits, async (text, changes) => {
      for (const [at, cut, insert] of changes) text = text.slice(0, at) + insert + text.slice(at + cut);
      await read(text).catch((error: unknown) => expect(error).toBeInstanceOf(InputError));
    }),
    { ...RUNS, numRuns: 500 },
  );
});

test('a large workload survives being written and read, across chunks and growing tables', async () => {
  const rows = Array.from({ length: 60_000 }, (_, at) => ({
    operands: [BigInt(((at * 7919) % 40_000) - 20_000), BigInt(at % 8) * 1_000_003n],
    count: 1 + (at % 5),
  }));
  const text = textOf(workloadCsv(workloadOf(signed(16, 32), rows)));
  expect(await read(text.replaceAll('\n', '\r\n'), signed(16, 32))).toEqual(naiveLines(rows));
});

test('workloadOf lays out bit patterns with spare bits of 0, and refuses what does not fit', () => {
  expect([...workloadOf(signed(4, 40), [{ operands: [-1n, -2n], count: 1 }]).rows]).toEqual([
    0xf, 0xfffffffe, 0xff,
  ]);
  expect(() => workloadOf(unsigned(4), [{ operands: [16n], count: 1 }])).toThrow('0 to 15');
  expect(() => workloadOf(unsigned(4), [{ operands: [1n], count: 0.5 }])).toThrow(InputError);
  expect(() => workloadOf(unsigned(4, 4), [{ operands: [1n], count: 1 }])).toThrow(InputError);
});
