import { describe, expect, it } from 'vitest';
import { openResults, prove, report, run, synth } from '../../../src/index.js';
import { refusal } from '../../support/circuits.js';
import { scratch } from '../../support/files.js';
import { times } from '../../support/random.js';

/** The cells in each block. */
async function blocksOf(files: Record<string, string>, options = {}) {
  const { blocks } = await synth(scratch(files)(Object.keys(files)[0]), options);
  return Object.fromEntries(blocks.map(({ name, cells }) => [name, cells]));
}

/** A chain of `length` XORs for each bit of y, each of which starts from the bit below. */
function columns(
  bits: number,
  length: number,
  nameOf = (bit: number, at: number) => `_${bit * length + at}_`,
) {
  const nets = (bit, at) =>
    at === length ? `y[${bit}]` : at > 0 ? `n${bit}_${at}` : bit > 0 ? `y[${bit - 1}]` : 'b';
  const gates = times(bits, (bit) =>
    times(length, (at) => `xor \\${nameOf(bit, at)} (${nets(bit, at + 1)}, ${nets(bit, at)}, a);`),
  );
  const wires = times(bits, (bit) => times(length - 1, (at) => `wire ${nets(bit, at + 1)};`));
  return `module c(input a, b, output [${bits - 1}:0] y);\n${[wires, gates].flat(2).join('\n')}\nendmodule`;
}

describe('blocks come from instances', () => {
  it('with escaped names', async () => {
    const source =
      'module t(input a, b, output p); wire w; s \\u<0> (a, b, w); s \\gen(1).u (w, b, p); endmodule\nmodule s(input x, y, output z); xor g(z, x, y); endmodule';
    expect(await blocksOf({ 'c.v': source })).toEqual({ 'u<0>': 1, 'gen(1).u': 1 });
  });

  it.each(['/', '.'])(
    'that were flattened into names with %s, below a wrapper or at a given depth',
    async (separator) => {
      const path = (...levels: string[]) => levels.join(separator);
      const files = {
        'c.v': columns(4, 8, (bit, at) => path('core', bit < 3 ? 'tree' : 'adder', `bit${bit}`, `U${at}`)),
      };
      expect(await blocksOf(files)).toEqual({ [path('core', 'tree')]: 24, [path('core', 'adder')]: 8 });
      expect(await blocksOf(files, { blocks: 1 })).toEqual({ core: 32 });
      expect(Object.values(await blocksOf(files, { blocks: 3 }))).toEqual([8, 8, 8, 8]);
    },
  );

  it('but not from the file in a name that Yosys made up', async () => {
    const files = { 'c.v': columns(2, 2, (bit, at) => `${bit ? '$flatten\\u.' : ''}$xor$rtl/c.v:3$${at}`) };
    expect(await blocksOf(files)).toEqual({ '(top)': 2, u: 2 });
  });
});

describe('without them, gates go with what they feed:', () => {
  const SLICES = { '(to y[1:0])': 16, '(to y[3:2])': 16, '(to y[5:4])': 16 };

  it('the lowest output bits', async () => expect(await blocksOf({ 'c.v': columns(6, 8) })).toEqual(SLICES));

  it('also where each gate is an instance of its own', async () =>
    expect(await blocksOf({ 'c.v': columns(6, 8, (bit, at) => `ha${bit}_${at}/g`) })).toEqual(SLICES));

  /** Two stages of two flip-flops, each behind a chain of four gates. */
  function pipeline(nameOf: (stage: string, bit: number) => string) {
    const stage = (name, bit, from, to) => [
      ...times(
        4,
        (at) =>
          `wire ${name}${bit}${at}; xor _${'xq'.indexOf(name)}${bit}${at}_ (${name}${bit}${at}, ${at ? `${name}${bit}${at - 1}` : from}, b);`,
      ),
      `\\$_DFF_P_ \\${nameOf(name, bit)} (.C(clk), .D(${name}${bit}3), .Q(${to}));`,
    ];
    const lines = [0, 1].flatMap((bit) => [
      ...stage('x', bit, 'a', `m[${bit}]`),
      ...stage('q', bit, `m[${bit}]`, `y[${bit}]`),
    ]);
    return {
      'c.v': `module c(input clk, a, b, output [1:0] y); wire [1:0] m;\n${lines.join('\n')}\nendmodule`,
    };
  }

  it.each(['NAME[BIT]_reg', 'NAME_reg[BIT]', 'NAME_reg_BIT_', 'NAME[BIT]$_DFF_P_'])(
    'a register named like %s',
    async (form) => {
      const blocks = await blocksOf(
        pipeline((name, bit) => form.replace('NAME', name).replace('BIT', `${bit}`)),
      );
      expect(blocks).toEqual({ '(to x)': 10, '(to q)': 10 });
    },
  );

  it('the instance of a register', async () =>
    expect(await blocksOf(pipeline((name, bit) => `${name}_stage.r[${bit}]$_DFF_P_`))).toEqual({
      x_stage: 10,
      q_stage: 10,
    }));

  it('or the outputs behind flip-flops without a name', async () =>
    expect(await blocksOf(pipeline((name, bit) => `_9${'xq'.indexOf(name)}${bit}_`))).toEqual({
      '(to y)': 20,
    }));
});

describe('a design file', () => {
  const designed = (blocks: string) => ({
    'c.yaml': `sources: [c.v]\nblocks: ${blocks}`,
    'c.v': columns(6, 8),
  });

  it('names blocks by instances, or by those that were found', async () => {
    expect(await blocksOf(designed("{ first: [_0_, _1_], high: ['(to y[5:4])', '(to y[3:2])'] }"))).toEqual({
      first: 2,
      '(to y[1:0])': 14,
      high: 32,
    });
  });

  it.each([
    ['{ tree: [u9] }', 'c.yaml:2: there is no instance "u9"'],
    ['-1', '"blocks" must be a depth'],
    ['[tree]', '"blocks" must be a depth'],
  ])('is refused with blocks: %s', (blocks, message) =>
    expect(blocksOf(designed(blocks))).rejects.toEqual(refusal(message)),
  );
});

it('the faults files, the FMECA and --only have those blocks, and proofs hold for any', async () => {
  const path = scratch({ 'c.v': columns(6, 8) });
  const given = { circuits: [path('c.v')], traces: ['random'], threads: 1 };
  const { campaigns } = await run({ ...given, out: path('out') });
  await prove(path('c.v'), { blocks: 1, threads: 1, out: path('out') });
  const faults = await (await openResults(path('out'))).faults(campaigns[0]);
  const [{ blocks, inputs }] = (await report(path('out'))).assessments;
  const names = ['(to y[1:0])', '(to y[3:2])', '(to y[5:4])', '(ports)'];
  expect([new Set(faults.map(({ block }) => block)), blocks.map(({ block }) => block)]).toEqual([
    new Set(names),
    names,
  ]);
  expect(inputs).toHaveLength(1);
  for (const [only, cells] of [
    ['(to y[3:2])', 16],
    ['(top)', 48],
  ] as const)
    expect((await run({ ...given, only: [only] })).campaigns[0].faults.total).toBe(6 * cells);
});
