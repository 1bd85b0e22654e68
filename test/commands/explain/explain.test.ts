import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { explain, type Explanation } from '../../../src/commands/explain/explain.js';
import { sha256 } from '../../../src/base/io/files.js';
import { openResults, run, type RunOptions } from '../../../src/index.js';
import { circuitHash } from '../../../src/campaign/results/circuit.js';
import { label, refusal } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { scratch, signAgain } from '../../support/files.js';

const PORTS = 'INPUT(a[0])\nINPUT(a[1])\nINPUT(b[0])\nINPUT(b[1])\nOUTPUT(p[0])\nOUTPUT(p[1])\nOUTPUT(p[2])';

/** A two-bit ripple-carry adder. */
const ADDER = `${PORTS}
p[0] = XOR(a[0], b[0])
c = AND(a[0], b[0])
d = XOR(a[1], b[1])
p[1] = XOR(d, c)
g = AND(a[1], b[1])
t = AND(d, c)
p[2] = OR(g, t)
`;

/** With a copy of the lowest sum bit, and an alarm when the two differ. */
const CHECKED = {
  'c.bench': `OUTPUT(error)\n${ADDER}copy = XOR(a[0], b[0])\nerror = XOR(copy, p[0])\nspare = NOT(g)\n`,
  'd.yaml': 'sources: [c.bench]\nalarms: [error]\nmechanisms: [copy]\n',
};

/** Runs the last file, then deletes them all: `explain` has only the folder. */
async function folderOf(files: Record<string, string>, pairs: string, options: Partial<RunOptions> = {}) {
  const path = scratch({ ...files, 't.csv': `a,b\n${pairs.replaceAll(' ', '\n')}\n` });
  const out = scratch()('out');
  const [circuits, traces] = [[path(Object.keys(files).at(-1))], [pairs ? path('t.csv') : 'exhaustive']];
  await run({ circuits, traces, op: 'add', signed: false, threads: 1, out, ...options });
  rmSync(path(), { recursive: true });
  return out;
}

const adder = (pairs = '', options: Partial<RunOptions> = {}) =>
  folderOf({ 'c.bench': ADDER }, pairs, options);

const pathOf = ({ example }: Explanation) => example?.path.map(({ site, faulty }) => `${site}=${faulty}`);

describe('explain', () => {
  it('gives the class and the first worst pair of any member', async () => {
    const explanation = await explain(await adder(), 'c/I2:0');
    expect(explanation).toMatchObject({
      site: 'c/I2',
      representative: { site: 'c/Y', stuck: 0 },
      status: 'observed',
      campaigns: [{ figures: { errors: 4, wed: 2n } }],
      example: { lanes: [{ operands: [1n, 1n], golden: 2n, faulty: 0n, distance: 2n }], alarms: null },
    });
    expect(explanation.members.map(label)).toEqual(['c/I1:0', 'c/I2:0', 'c/Y:0']);
    expect(pathOf(explanation)).toEqual(['c/I2=0', 'c/Y=0', 'p[1]/Y=0', 'p[1]=0']);
  });

  it('follows the sensitized way to the highest wrong bit, not the shortest wire', async () => {
    // 3 + 1 becomes 2 + 1. The carry reaches p[2] through t.
    expect(pathOf(await explain(await adder('3,1'), 'a[0]:0'))).toEqual([
      'a[0]=0',
      'c/Y=0',
      't/Y=0',
      'p[2]/Y=0',
      'p[2]=0',
    ]);
    // 3 + 1 becomes 1 + 1. Gate g is nearer to p[2], but b[1] = 0 blocks it.
    expect(pathOf(await explain(await adder('3,1'), 'a[1]:0'))?.slice(0, 3)).toEqual([
      'a[1]=0',
      'd/Y=0',
      't/Y=0',
    ]);
  });

  it('forces the whole net if the run did', async () => {
    const [pin, net] = [await adder('3,1'), await adder('3,1', { pinFaults: 'net' })];
    expect(await explain(pin, 'c/I1:0')).toMatchObject({
      injectedAt: 'c/I1',
      example: { lanes: [{ faulty: 2n }] },
    });
    expect(await explain(net, 'c/I1:0')).toMatchObject({
      injectedAt: 'a[0]',
      example: { lanes: [{ faulty: 3n }] },
    });
  });

  it('goes through flip-flops', async () => {
    const files = {
      'c.bench': `${ADDER.replace('p[2] = OR(g, t)', 'x = OR(g, t)')}r = DFF(x)\np[2] = DFF(r)\n`,
      'd.yaml': 'sources: [c.bench]\nlatency: 2\n',
    };
    const explanation = await explain(await folderOf(files, '2,2'), 'g/Y:0');
    expect(pathOf(explanation)).toEqual(['g/Y=0', 'x/Y=0', 'r/Y=0', 'p[2]/Y=0', 'p[2]=0']);
    expect(explanation.example?.path.map(({ isFlipFlop }) => Number(isFlipFlop))).toEqual([0, 0, 1, 1, 0]);
  });

  it('leads from a stuck clock to the flip-flop that never loads', async () => {
    const files = {
      'c.v':
        'module m(input clk, input [1:0] a, b, output reg [1:0] p); always @(posedge clk) p <= a | b; endmodule',
      'd.yaml': 'sources: [c.v]\nclock: clk\nlatency: 1\n',
    };
    const folder = await folderOf(files, '2,0');
    for (const stuck of [0, 1]) {
      const path = (await explain(folder, `clk:${stuck}`)).example?.path;
      expect(path).toMatchObject([
        { site: 'clk', faulty: stuck },
        { isFlipFlop: true },
        { site: 'p[1]', faulty: 0 },
      ]);
    }
  });

  it('shows every lane of the operation in which the worst pair meets the fault', async () => {
    const lane = (at: number) =>
      `INPUT(a${at})\nINPUT(b${at})\nOUTPUT(p${at})\np${at} = XOR(a${at}, b${at})\n`;
    const files = {
      'c.bench': lane(0) + lane(1),
      'd.yaml': 'sources: [c.bench]\nlanes: [{ a: a0, b: b0, result: p0 }, { a: a1, b: b1, result: p1 }]\n',
    };
    expect((await explain(await folderOf(files, '0,0 1,0'), 'a1:0')).example).toMatchObject({
      lane: 1,
      lanes: [
        { operands: [0n, 0n], faulty: 0n, distance: 0n },
        { operands: [1n, 0n], faulty: 0n, distance: 1n },
      ],
    });
  });

  it('replays the worst error of signed carry-save lanes', async () => {
    const out = scratch()('out');
    await run({ circuits: ['nvdla-int8'], traces: ['random:8:7'], threads: 1, out });
    // An operand's sign bit weighs -128.
    for (const [fault, lane] of [
      ['a[15]:1', 0],
      ['a[7]:1', 1],
    ] as const) {
      const { example } = await explain(out, fault);
      const [a, b] = example?.lanes[lane].operands ?? [];
      expect(example?.lane).toBe(lane);
      expect(example?.lanes[lane]).toMatchObject({ golden: a * b, faulty: (a - 128n) * b });
    }
  });

  it('lists every campaign, and explains the chosen one after its hardening', async () => {
    const folder = await adder('1,0 1,1', { hardenings: ['none', 'clamp', 'sign-extend:2'] });
    const clamped = await explain(folder, 'p[2]:1', { hardening: 'clamp' });
    expect(clamped.campaigns.map(({ explained, figures }) => [explained, figures.wed])).toEqual([
      [false, 4n],
      [true, 1n],
      [false, 0n],
    ]);
    expect(clamped.example?.lanes).toMatchObject([{ golden: 1n, faulty: 5n, hardened: 2n }]);
    expect(await explain(folder, 'p[2]:1', { hardening: 'sign-extend:2' })).toMatchObject({
      status: 'observed',
      example: { reason: 'result', lanes: [{ faulty: 5n, hardened: 1n, distance: 0n }] },
    });
    await expect(explain(folder, 'p[2]:1', { hardening: 'fap' })).rejects.toEqual(
      refusal('--harden "fap": no campaign has that hardening. Choose from none, clamp, sign-extend:2.'),
    );
  });

  it("does not blame a silent fault for its hardening's error", async () => {
    expect(await explain(await adder('2,2', { hardenings: ['fap:0..3'] }), 'c/Y:0')).toMatchObject({
      status: 'unobserved',
      example: { lanes: [{ golden: 4n, faulty: 4n, hardened: 0n }], path: [] },
    });
  });

  it('measures against exact arithmetic if the run did', async () => {
    const files = { 'c.bench': ADDER.replace('p[0] = XOR', 'p[0] = OR') };
    const folder = await folderOf(files, '1,1', { golden: 'exact' });
    expect((await explain(folder, 'p[2]:1')).example?.lanes).toMatchObject([
      { golden: 2n, faultFree: 3n, faulty: 7n, distance: 5n },
    ]);
    expect((await explain(folder, 'p[2]:0')).status).toBe('unobserved');
  });

  it('shows alarms, false ones too, and what a hardening flags', async () => {
    const folder = await folderOf(CHECKED, '1,0', { hardenings: ['alarms', 'residue'] });
    expect((await explain(folder, 'p[0]/Y:0')).example).toMatchObject({
      lanes: [{ faulty: 0n, flagged: true }],
      alarms: { faultFree: [], faulty: ['error'] },
    });
    expect((await explain(folder, 'p[1]:1')).example?.lanes[0].flagged).toBe(false);
    expect((await explain(folder, 'p[1]:1', { hardening: 'residue' })).example?.lanes[0].flagged).toBe(true);
    const falseAlarm = await explain(folder, 'copy/Y:0');
    expect(falseAlarm).toMatchObject({ status: 'unobserved', example: { reason: 'alarm' } });
    expect(pathOf(falseAlarm)).toEqual(['copy/Y=0', 'error/Y=1', 'error=1']);
  });

  it('calls a fault safe or latent only with a proof', async () => {
    const folder = await folderOf(CHECKED, '0,0');
    const faults = ['spare/Y:0', 'copy/Y:0', 'c/Y:0', 'g/Y:0'];
    const statuses = () => Promise.all(faults.map(async (fault) => (await explain(folder, fault)).status));
    expect(new Set(await statuses())).toEqual(new Set(['unobserved']));

    const results = await openResults(folder);
    const proofs = 'site,stuck,verdict\nspare/Y,0,safe\ncopy/Y,0,safe\nc/Y,0,testable\ng/Y,0,unknown\n';
    const record = {
      format: 1,
      circuitHash: circuitHash(await results.circuit(results.summary.campaigns[0])),
      pinFaults: 'pin',
      proofsHash: sha256(proofs),
      aliases: [],
    };
    writeFileSync(join(folder, 'proofs.csv'), proofs);
    writeFileSync(join(folder, 'proofs.json'), JSON.stringify(record));
    expect(await statuses()).toEqual(['safe', 'latent', 'unobserved', 'unobserved']);
  });

  it('takes names with colons, and those of a fault list', async () => {
    const odd = await folderOf({ 'c.bench': ADDER.replace(/\bc\b/g, 'x:1') }, '');
    expect(await explain(odd, 'x:1/Y:0')).toMatchObject({ site: 'x:1/Y', stuck: 0 });
    const listed = await adder('', { faults: scratch({ 'f.txt': 'sa0 NC /c/Y\n' })('f.txt') });
    for (const name of ['/c/Y:0', 'c/Y:0'])
      expect(await explain(listed, name)).toMatchObject({ site: 'c/Y', representative: { site: '/c/Y' } });
    for (const name of ['c/Y:1', 'g/Y:0'])
      await expect(explain(listed, name)).rejects.toEqual(refusal(`The run left out "${name}"`));
  });

  it('refuses a bad name, an unknown site and figures that the netlist does not give', async () => {
    const folder = await adder();
    await expect(explain(folder, 'c/Y:2')).rejects.toEqual(refusal('"c/Y:2" names no fault'));
    await expect(explain(folder, 't/Z:0')).rejects.toEqual(
      refusal(/no site "t\/Z".*nearest are:\n {2}t\/Y\n/),
    );
    const file = join(folder, (await openResults(folder)).summary.campaigns[0].faultsFile as string);
    writeFileSync(file, readFileSync(file, 'utf8').replace(/^(c\/Y,0,(?:[^,]*,){8})2/m, '$19'));
    signAgain(folder);
    await expect(explain(folder, 'c/Y:0')).rejects.toEqual(refusal('Run the campaign again'));
  });
});

describe('faultmeter explain', () => {
  it('aligns the values and marks the wrong bits', async () => {
    const { stdout, status } = faultmeter(['explain', await adder('3,1'), 'c/Y:0']);
    expect(status).toBe(0);
    expect(stdout).toContain(
      [
        'a         3   11',
        'b         1   01',
        'golden    4  100',
        'faulty    2  010',
        '             ^^',
      ].join('\n'),
    );
    expect(stdout).toMatch(/^t\/Y +AND\S* +1 -> 0/m);
  });

  it('prints big numbers in JSON as strings, and exits with 2 on bad input', async () => {
    const folder = await adder('3,1');
    expect(JSON.parse(faultmeter(['explain', folder, 'c/Y:0', '--json']).stdout)).toMatchObject({
      example: { lanes: [{ operands: ['3', '1'], faulty: '2' }] },
    });
    const { status, stderr } = faultmeter(['explain', folder, 'c\x1b/Y:0']);
    expect(status).toBe(2);
    expect(stderr).not.toContain('\x1b');
  });
});

it('blames the sample for a fault that it did not draw', async () => {
  const folder = await adder('', { sample: 2 });
  const results = await openResults(folder);
  const drawn = (await results.members(results.summary.campaigns[0])).map(
    ({ site, stuck }) => `${site}:${stuck}`,
  );
  const other = ['a[0]:0', 'a[0]:1', 'b[0]:0'].find((name) => !drawn.includes(name)) as string;
  await expect(explain(folder, other)).rejects.toEqual(refusal('without --margin and --sample'));
});

it('takes a workload by the flag that run has for it', async () => {
  const folder = await adder('', { traces: ['exhaustive', 'exhaustive:1'] });
  const { stdout } = faultmeter(['explain', folder, 'a[0]:1', '--trace', 'exhaustive:1', '--json']);
  expect(JSON.parse(stdout)).toMatchObject({ workload: 'exhaustive:1' });
});
