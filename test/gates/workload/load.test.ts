import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { open, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { loadWorkloads } from '../../../src/gates/workload/load.js';
import { fileOf, folder, linesOf, load, read, refusal, signed, unsigned } from './support.js';

afterEach(() => vi.restoreAllMocks());

function feedStandardInput(chunks: Iterable<Buffer>): void {
  vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from(chunks) as typeof process.stdin);
}

test.each([
  ['lenet5', 4706, 588_000],
  ['resnet20', 10_114, 19_848_000],
  ['resnet56', 13_579, 61_320_000],
])('%s has its documented size', async (name, size, operations) => {
  expect(await load(name, signed(32, 32))).toMatchObject({
    workload: { size, operations },
    coverage: 1,
    warnings: [],
  });
});

test('each signature gets its own reading, and equal signatures share one', async () => {
  const signatures = [signed(8, 8), unsigned(8, 8), signed(16, 8), signed(8, 8)];
  const loaded = await loadWorkloads(fileOf('0xF9,1\n2,1'), signatures, { seed: 1 });
  expect(loaded.map(({ workload }) => linesOf(workload).join(' '))).toEqual([
    '-7,1,1 2,1,1',
    '2,1,1 249,1,1',
    '2,1,1 249,1,1',
    '-7,1,1 2,1,1',
  ]);
  expect(loaded[3]).toBe(loaded[0]);
});

test('--swap comes before the range check and before --pairs breaks ties', async () => {
  const loaded = await load(fileOf('100,1,2\n90,2,2\n80,3,4'), signed(4, 8), { swap: true, pairs: 2 });
  expect([linesOf(loaded.workload), loaded.coverage]).toEqual([['1,100,2', '3,80,4'], 0.75]);
});

test('--pairs warns when frequency cannot decide', async () => {
  expect((await load('random', signed(8, 8), { pairs: 5 })).warnings).toEqual([
    expect.stringContaining('lowest a'),
  ]);
});

test('a MAC takes its addend from a column, or else from the seed and the pair', async () => {
  const mac = signed(2, 2, 20);
  expect(await read('addend,a,b\n7,1,1\n-9,1,1\n7,1,1', mac)).toEqual(['1,1,-9,1', '1,1,7,2']);
  const all = linesOf((await load('exhaustive', mac)).workload);
  expect(await read('1,1\n-2,-2', mac)).toEqual([all[0], all[15]]);
  expect((await load(fileOf('1,1,5'), mac)).warnings).toEqual([expect.stringContaining('a,b,c')]);
});

test.each([
  ['random', 10_000],
  ['random:3', 64],
  ['random:8:77', 77],
  ['random::1e3', 1000],
  ['exhaustive:2', 16],
])('%s has %i pairs', async (trace, size) => {
  expect(await load(trace)).toMatchObject({ workload: { size }, sha256: null });
});

test.each([
  ['lenet', /lenet5, resnet20, resnet56, .*random.*exhaustive/],
  ['random:x', /random:8:10000/],
  ['exhaustive:4:4', /exhaustive\[:BITS\]/],
  ['random:9', /BITS from 1 to 8/],
  ['random:0', /BITS from 1 to 8/],
  ['random:8:0', /COUNT of 1 or more/],
  ['.', /it is a folder/],
])('%s is refused', async (trace, message) => {
  expect(await refusal(load(trace))).toMatch(message);
});

test('a circuit with one operand takes no file', async () => {
  expect(await refusal(load('lenet5', unsigned(36)))).toMatch(/random.*design file/);
});

test('standard input may arrive byte by byte, is hashed as it came, and is read once', async () => {
  const packed = gzipSync(Buffer.from('\ufeffa,b\r\n\u22123,4\r\n5,6', 'utf16le'));
  feedStandardInput([...packed].map((byte) => Buffer.of(byte)));
  const { workload, sha256 } = await load('-');
  expect(linesOf(workload)).toEqual(['-3,4,1', '5,6,1']);
  expect(sha256).toBe(createHash('sha256').update(packed).digest('hex'));
  expect(await refusal(load('-'))).toContain('already been read');
});

test('an endless input can be aborted', async () => {
  feedStandardInput({
    [Symbol.iterator]: () => ({ next: () => ({ value: Buffer.from('1,2\n'.repeat(1000)) }) }),
  });
  await expect(load('-', signed(8, 8), { signal: AbortSignal.timeout(50) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

test.skipIf(process.platform === 'win32')(
  'a named pipe is read, and a silent one can be aborted',
  async () => {
    const pipe = join(folder, 'pipe');
    execFileSync('mkfifo', [pipe]);
    const [{ workload }] = await Promise.all([load(pipe), writeFile(pipe, '1,2\n')]);
    expect(linesOf(workload)).toEqual(['1,2,1']);

    const silentWriter = await open(pipe, 'r+');
    await expect(load(pipe, signed(8, 8), { signal: AbortSignal.timeout(200) })).rejects.toThrow();
    await silentWriter.close();
  },
);

test('a long draw can be aborted', async () => {
  const loading = load('random:32:16000000', signed(32, 32), { signal: AbortSignal.timeout(20) });
  await expect(loading).rejects.toMatchObject({ name: 'TimeoutError' });
});
