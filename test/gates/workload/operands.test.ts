import { expect, test } from 'vitest';
import { textOf } from '../../../src/base/io/csv.js';
import { runAtOnce } from '../../../src/base/steps.js';
import { Collector } from '../../../src/gates/workload/collector.js';
import { operandLayout } from '../../../src/gates/workload/columns.js';
import { exhaustiveWorkload } from '../../../src/gates/workload/generate.js';
import { LIMITS } from '../../../src/gates/workload/limits.js';
import { workloadCsv } from '../../../src/gates/workload/write.js';
import { linesOf } from './support.js';

const names = ['a0', 'b0', 'a1', 'b1', 'c'];
const named = (widths: number[], format) => names.map((name, at) => ({ name, width: widths[at], format }));

test.each([
  [false, '1,2,3,4,5,1'],
  [true, '2,1,4,3,5,1'],
])('a list of operands is filled by name, with swap %s', (swap, line) => {
  const signatures = [named([4, 4, 4, 4, 40], 'int')];
  const collector = new Collector(
    operandLayout(names.toReversed()),
    { signatures, swap, seed: 1, limits: LIMITS },
    expect.unreachable,
  );
  collector.addCells(['5', '4', '3', '2', '1'], 'english');
  const [workload] = runAtOnce(collector.toWorkloads());
  expect(textOf(workloadCsv(workload))).toBe(`a0,b0,a1,b1,c,count\n${line}\n`);
});

test('only its addend is drawn', () => {
  const workload = exhaustiveWorkload(named([1, 1, 1, 1, 8], 'uint'));
  const factors = linesOf(workload).map((line) => parseInt(line.split(',', 4).join(''), 2));
  expect([factors, workload.hasDrawnAddends]).toEqual([[...Array(16).keys()], true]);
});

test('each operand has a number format of its own', () => {
  const workload = exhaustiveWorkload([
    { name: 'a', width: 1, format: 'int' },
    { name: 'b', width: 1, format: 'uint' },
  ]);
  expect(linesOf(workload)).toEqual(['-1,0,1', '-1,1,1', '0,0,1', '0,1,1']);
});
