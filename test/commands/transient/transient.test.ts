import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { report, transient } from '../../../src/index.js';
import { refusal } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { contentsOf, hasShared, scratch, shared } from '../../support/files.js';
import { times } from '../../support/random.js';

// An error on n reaches y where c is 1, and z where d is 0.
const FORK = `INPUT(a)\nINPUT(b)\nINPUT(c)\nINPUT(d)\nOUTPUT(y)\nOUTPUT(z)
n = XOR(a, b)\ny = AND(n, c)\nz = OR(n, d)\n`;
const TOGGLE = `INPUT(e)\nOUTPUT(y)\nOUTPUT(q)\nq = DFF(d)\nd = XOR(q, n)\nn = NOT(e)\ny = AND(n, q)\n`;
const DUMP = `$scope module tb $end $var wire 1 ! clk $end $var wire 1 9 a $end $scope module dut $end
$var wire 1 A a $end $var wire 1 B b $end $var wire 1 C c $end $var wire 1 D d $end
$upscope $end $upscope $end $enddefinitions $end
#0 0! 09 0A 0B 1C 0D #1 1! #2 0! 1A #3 1! #4 0! 0A 1D #5 1! #6 0! 0C #7 1!\n`;

const on = (files, options = {}, circuit = FORK) => {
  const path = scratch({ 'c.bench': circuit, ...files });
  const paths = Object.entries(options).map(([key, value]) => [
    key,
    String(value) in files ? path(value) : value,
  ]);
  return transient(path('c.bench'), { threads: 1, ...Object.fromEntries(paths) });
};
const rowsOf = ({ sites }) =>
  sites.flatMap(({ site, outputs }) => outputs.map(({ output, probability }) => [site, output, probability]));
/** For y, z, both and either, after a strike on n. */
const ofFork = async (options, files = {}) => {
  const { outputs, pairs, summary } = await on(files, { sites: ['n'], ...options });
  return [...outputs, pairs[0].joint, summary.wrongWord].map(({ probability }) => probability);
};
const near = (values, digits = 12) => values.map((value) => expect.closeTo(value, digits));

describe('figures worked out by hand', () => {
  it('for each site, output, pair and block', async () => {
    const result = await on({}, { trace: 'exhaustive' });
    expect(rowsOf(result).sort()).toEqual([
      ['n/Y', 'y', 0.5],
      ['n/Y', 'z', 0.5],
      ['y/Y', 'y', 1],
      ['z/Y', 'z', 1],
    ]);
    expect(result.summary.blocks).toEqual([
      { block: '(top)', sites: 3, total: 2.75, share: 1, wrongBits: 1, wrongWord: { probability: 2.75 / 3 } },
    ]);
    // Each output is wrong after 1.5 of 3 strikes, and both after 0.25.
    const [{ joint, firstGivenSecond, secondGivenFirst, correlation }] = result.pairs;
    expect([joint.probability, firstGivenSecond, secondGivenFirst, correlation]).toEqual(
      near([1 / 12, 1 / 6, 1 / 6, -2 / 3]),
    );
  });

  it('for conditions in both directions', async () => {
    const { pairs } = await on({}, { sites: ['n'], probabilities: [{ input: 'c', probability: 0.2 }] });
    expect([pairs[0].firstGivenSecond, pairs[0].secondGivenFirst, pairs[0].correlation]).toEqual(
      near([0.2, 0.5, 0]),
    );
  });

  it('for simultaneous sites, which may cancel', async () => {
    const result = await on(
      {},
      { together: [['n', 'y/Y']], probabilities: [{ input: 'c', probability: '75%' }] },
    );
    expect(rowsOf(result)).toEqual([
      ['n/Y+y/Y', 'y', 0.25],
      ['n/Y+y/Y', 'z', 0.5],
    ]);
  });

  it('with a flip-flop cut', async () => {
    const gates = [
      ['d/Y', 'q/I1', 1],
      ['n/Y', 'q/I1', 1],
      ['n/Y', 'y', 0.5],
      ['y/Y', 'y', 1],
    ];
    expect(rowsOf(await on({}, {}, TOGGLE)).sort()).toEqual(gates);
    const all = rowsOf(await on({}, { flipFlops: true }, TOGGLE));
    expect(all.filter(([site]) => site === 'q/Y')).toEqual([
      ['q/Y', 'y', 0.5],
      ['q/Y', 'q', 1],
      ['q/Y', 'q/I1', 1],
    ]);
  });

  it('with wide gates decomposed, and a word of chosen outputs', async () => {
    const wide = FORK.replace('AND(n, c)', 'NAND(n, a, c, d)');
    const result = await on({}, { decompose: true, outputs: ['y'], sites: ['y', 'n'] }, wide);
    expect(rowsOf(result)).toEqual([
      ['n/Y', 'y', 1 / 8],
      ['y/Y.1', 'y', 1 / 4],
      ['y/Y.2', 'y', 1 / 2],
      ['y/Y', 'y', 1],
    ]);
  });
});

describe('inputs', () => {
  const probabilities = [{ probability: 0.2 }, { input: 'c', probability: 0.8 }];
  // With a correlation of -0.5, c and d are both 1 with 0.16 - 0.5 * 0.16 = 0.08.
  const correlations = [{ input: 'c', other: 'd', correlation: -0.5 }];
  const CORRELATED = [0.8, 0.8, 0.72, 0.88];

  it('weigh the vectors by given statistics', async () => {
    expect(await ofFork({ probabilities, correlations })).toEqual(near(CORRELATED));
    const table =
      '\ufeffMy inputs\r\n\r\nInput;Probability;Other;Correlation\r\n*;20%\r\n"c";0,8;;\r\nd;;c;-0,5\r\n';
    expect(await ofFork({ statistics: 's.csv' }, { 's.csv': table })).toEqual(near(CORRELATED));
  });

  it('are drawn from them where there are too many, and the intervals cover', async () => {
    const more = times(20, (at) => `x${at}`);
    const circuit =
      more.map((name) => `INPUT(${name})\n`).join('') + FORK.replace('(a, b)', `(a, b, ${more.join()})`);
    const { sites, pairs, summary } = await on({}, { sites: ['n'], probabilities, correlations }, circuit);
    expect(summary).toMatchObject({
      options: { confidence: 0.99 },
      vectors: { count: 10_000, isSample: true },
    });
    [...sites[0].outputs, pairs[0].joint, sites[0].wrongWord].forEach(({ low, high }, at) => {
      expect([low < CORRELATED[at], CORRELATED[at] < high, high - low < 0.025]).toEqual([true, true, true]);
    });
  });

  it('come by name from a table with counts, or from a dump', async () => {
    const expected = [0.75, 0.5, 0.5, 0.75];
    const table = 'd,c,b,a,count\n0,1,0,0,2\n1,1,0,0,1\n1,0,0,0,1\n';
    expect(await ofFork({ trace: 't.csv' }, { 't.csv': table })).toEqual(expected);
    expect(await ofFork({ trace: 't.vcd', scope: 'dut' }, { 't.vcd': DUMP })).toEqual(expected);
  });

  it('keep the order of a bus in a table and in a dump', async () => {
    const circuit = FORK.replace(/\b[a-d]\b/g, (name) => `x[${'abcd'.indexOf(name)}]`);
    const dump =
      '$var wire 1 ! clk $end $var wire 4 X x [3:0] $end $enddefinitions $end #0 0! b100 X #1 1!\n';
    for (const [trace, text] of [
      ['t.csv', 'x\n0b0100\n'],
      ['bits.csv', 'x[2],x[3],x[0],x[1]\n1,0,0,0\n'],
      ['t.vcd', dump],
      [
        'bits.vcd',
        dump
          .replace(/\$var wire 4.*?\$end/, times(4, (at) => `$var wire 1 X${at} x[${at}] $end`).join(' '))
          .replace('b100 X', '0X0 0X1 1X2 0X3'),
      ],
    ]) {
      const result = await on({ [trace]: text }, { trace, sites: ['n'], outputs: ['*'] }, circuit);
      expect(rowsOf(result)).toEqual([
        ['n/Y', 'y', 1],
        ['n/Y', 'z', 1],
      ]);
    }
  });

  it('reach cep as statistics, which the folder keeps', async () => {
    const path = scratch({ 't.csv': 'a,b,c,d,count\n0,0,1,0,2\n0,0,1,1,1\n0,0,0,1,1\n' });
    const expected = near([0.75, 0.5, 0.5, 0.75], 6);
    expect(await ofFork({ method: 'cep', trace: path('t.csv'), out: path('out') })).toEqual(expected);
    expect(await ofFork({ statistics: path('out/inputs.csv') })).toEqual(expected);
  });

  it('are uniform for cep on random, which draws no vectors', async () => {
    const { summary, sites } = await on({}, { method: 'cep', trace: 'random::3', sites: ['n'] });
    expect([summary.workload, sites[0].wrongWord]).toEqual([null, { probability: 0.75 }]);
  });

  it.each([
    ['a,b,c,d,c\n0,0,0,0,1\n', 'line 1: Two columns are called "c"'],
    ['a,b,c,d\n0,,0,0\n', 'line 2: The column "b" has no value'],
    ['a,b,c,d\n0,10,0,0\n', 'input b. If it is binary, put 0b'],
  ])('refuse the table %j', (table, message) =>
    expect(on({ 't.csv': table }, { trace: 't.csv' })).rejects.toEqual(refusal(message)),
  );

  it('give a pipeline the state that its operands leave', async () => {
    const circuit = `INPUT(a[0])\nINPUT(b[0])\nOUTPUT(p[0])\nr = DFF(a[0])\nn = BUF(b[0])\np[0] = AND(r, n)\n`;
    const path = scratch({
      'c.bench': circuit,
      'd.yaml': 'sources: [c.bench]\nlatency: 1\nsigned: false',
      't.csv': '1,0,3\n0,1,1',
    });
    const result = await transient(path('d.yaml'), { trace: path('t.csv'), sites: ['n'], threads: 1 });
    expect(rowsOf(result)).toEqual([['n/Y', 'p[0]', 0.75]]);
  });

  const pair = (input, other, correlation) => ({ input, other, correlation });
  it.each([
    [
      { probabilities: [{ input: 'e', probability: 0.5 }] },
      '--probability: there is no input "e". The inputs are a, b',
    ],
    [{ probabilities: [{ probability: '30' }] }, 'a probability is a number from 0 to 1'],
    [{ probabilities, correlations: [pair('c', 'd', 0.5)] }, 'from -1.000000 to 0.250000, not 0.5'],
    [{ correlations: [pair('a', 'b', 0.9), pair('a', 'c', 0.9)] }, 'correlations of input c contradict'],
    [{ correlations: [pair('a', 'a', 1)] }, 'two different bits'],
    [{ statistics: 'bad.csv' }, 'bad.csv needs a header input,probability'],
    [{ trace: 'bad.csv' }, 'bad.csv, line 2: "2" is no value of the 1-bit input d'],
    [{ trace: 'bad.csv', probabilities }, 'has probabilities of its own'],
    [{ trace: 't.vcd' }, '"a" is in tb, tb.dut. Choose one with --scope'],
    [{ scope: 'dut' }, '--scope are for a VCD file'],
    [{ trace: 'lenet5' }, 'needs a circuit with operands a and b'],
    [{ together: [['n']] }, 'names one site'],
    [{ sites: ['m'] }, 'there is no site "m"'],
    [{ only: ['adder'] }, 'no such instance'],
    [{ depth: 3 }, '--depth is for --method cep'],
  ])('refuse %j', (options, message) =>
    expect(on({ 'bad.csv': 'a,b,c,d\n0,0,0,2\n', 't.vcd': DUMP }, options)).rejects.toEqual(refusal(message)),
  );
});

describe('the command', () => {
  it('writes the same files on any number of threads, and a report', async () => {
    const path = scratch();
    const [one, two] = ['1', '2'].map((threads) => {
      const args = ['transient', 'dadda8', '--trace', 'random:8:20000', '--threads', threads, '--json'];
      const { stdout } = faultmeter([...args, '--out', path(threads)]);
      expect(JSON.parse(stdout)).toMatchObject({
        options: { method: 'simulate' },
        outputs: 16,
        vectors: { isSample: true },
      });
      return contentsOf(path(threads));
    });
    expect(one).toEqual(two);
    expect(one['transients.csv']).toMatch(/^site,output,probability,low,high\n/);
    const { files } = await report(path('1'));
    expect(readFileSync(files.html, 'utf8')).toMatch(
      /All sites.*<svg.*Correlation of errors.*<svg.*p\[15\]/s,
    );
  }, 30_000);

  it('reads its flags, and keeps names as text', async () => {
    const path = scratch({ 'c.bench': FORK.replaceAll('z', '@<b>') });
    const flags = [
      '--probability',
      '0.5,d=0.25',
      '--correlation',
      'a,b=0.5',
      '--sites',
      'n',
      '--out',
      path('out'),
    ];
    const { stdout } = faultmeter(['transient', path('c.bench'), ...flags]);
    expect(stdout).toContain('87.50%');
    expect(contentsOf(path('out'))['transients.csv']).toBe(
      "site,output,probability\nn/Y,y,0.5\nn/Y,'@<b>,0.75\n",
    );
    const page = readFileSync((await report(path('out'))).files.html, 'utf8');
    expect([page.includes('@&#60;b&#62;'), page.includes('<b>')]).toEqual([true, false]);
  }, 30_000);

  it('takes a result that is too wide for run, and keeps its page small', async () => {
    const bits = times(300, (at) => at);
    const circuit = `INPUT(a)\nn = NOT(a)\n${bits.map((at) => `INPUT(x${at})\nOUTPUT(y${at})\ny${at} = AND(n, x${at})\n`).join('')}`;
    const path = scratch({ 'c.bench': circuit });
    const { summary, sites } = await transient(path('c.bench'), {
      trace: 'random::500',
      out: path('out'),
      threads: 1,
    });
    expect(summary).toMatchObject({ outputs: 300, reached: 300, paired: 256 });
    expect(sites[0].wrongBits).toBeCloseTo(150, -1);
    const page = readFileSync((await report(path('out'))).files.html, 'utf8');
    expect(page).toContain('the 64 paired outputs');
    expect(page.length).toBeLessThan(2e6);
  }, 30_000);

  it.skipIf(!hasShared)('gives the known figures of c17', async () => {
    const result = await transient(shared('data/iscas/c17.bench'), { sites: ['16'], threads: 1 });
    // 22 = NAND(10, 16) passes it where 10 is 1, in 3 of 4; 23 where 19 is 1, in 5 of 8.
    expect(rowsOf(result)).toEqual([
      ['16/Y', '22', 0.75],
      ['16/Y', '23', 0.625],
    ]);
  });
});
