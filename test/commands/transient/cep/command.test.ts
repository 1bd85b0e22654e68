import { expect, test } from 'vitest';
import { transient } from '../../../../src/index.js';
import { hasShared, scratch, shared } from '../../../support/files.js';

const probabilitiesOf = ({ sites }) =>
  sites.flatMap(({ outputs }) => outputs.map(({ probability }): number => probability));

test('takes given probabilities and correlations to the gates', async () => {
  const path = scratch({
    'mask.bench': 'INPUT(a)\nINPUT(b)\nINPUT(c)\nOUTPUT(y)\nn = NOT(c)\nm = AND(a, b)\ny = AND(n, m)\n',
  });
  const result = await transient(path('mask.bench'), {
    method: 'cep',
    threads: 1,
    probabilities: [{ input: 'c', probability: '0.1' }],
    correlations: [{ input: 'a', other: 'b', correlation: '0.6' }],
  });
  // Both a and b are 1 with 0.25 + 0.6 * 0.25.
  expect(probabilitiesOf(result)).toEqual([0.4, 0.9, 1].map((value) => expect.closeTo(value, 12)));
});

test.skipIf(!hasShared)("is closer to simulation on c880 than the paper's 0.03", async () => {
  const [file, options] = [shared('data/iscas/c880.bench'), { decompose: true, threads: 1 }];
  const found = probabilitiesOf(await transient(file, { ...options, method: 'cep' }));
  const simulated = probabilitiesOf(await transient(file, options));
  const gaps = found.map((value, at) => Math.abs(value - simulated[at]));
  expect(gaps.length).toBeGreaterThan(1000);
  expect(gaps.reduce((x, y) => x + y) / gaps.length).toBeLessThan(0.03);
});
