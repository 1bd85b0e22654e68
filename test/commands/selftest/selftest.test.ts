import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Sites } from '../../../src/gates/faults/sites.js';
import { Composer } from '../../../src/commands/selftest/compose.js';
import { greedyCover } from '../../../src/commands/selftest/cover.js';
import { selftest } from '../../../src/commands/selftest/selftest.js';
import { settle } from '../../../src/commands/prove/settle.js';
import { ReferenceSimulator } from '../../../src/gates/sim/reference.js';
import { label, refusal, runWithFaults } from '../../support/circuits.js';
import { faultmeter } from '../../support/command.js';
import { scratch } from '../../support/files.js';
import { randomCircuit, randomOf, randomClockedCircuit } from '../../support/random.js';
import { ABSORBED, GUARDED, SETTINGS } from '../prove/support.js';

const silentOn = async (circuit: string, traces: string[], collapse = true) =>
  (await runWithFaults({ circuits: [circuit], traces, collapse })).faults.map((faults) =>
    faults.filter(({ errors }) => errors === 0).map(label),
  );

describe('selftest', { timeout: 60_000 }, () => {
  it('exposes in booth8 exactly the faults that all 65,536 pairs expose', async () => {
    const out = scratch()('tests/booth8.csv');
    const { summary } = await selftest('booth8', { out, threads: 1 });
    const [short, all] = await silentOn('booth8', [out, 'exhaustive']);
    expect(short).toEqual(all);
    expect(summary.uncovered.map(label)).toEqual(all);
    expect(summary.pairs).toBeLessThanOrEqual(36);
  });

  it('claims for random circuits with lanes or carried state just what the reference simulator sees', async () => {
    for (let seed = 0; seed < 12; seed++) {
      const size = { cells: 25, operandBits: 2, resultBits: 3, lanes: 1 + (seed % 3) };
      const clocked = randomClockedCircuit(randomOf(seed), 20);
      const circuit =
        seed < 8
          ? randomCircuit(randomOf(seed), size)
          : { ...clocked, clocking: { ...clocked.clocking, carriesState: true } };
      const faults = new Sites(circuit.netlist).universe();
      const outcomes = await settle([circuit], faults, SETTINGS);
      const witnesses = new Map(
        outcomes.flatMap(({ finding }, at) =>
          finding?.witness && finding.scope === 'result'
            ? [[faults[at], { pattern: finding.witness, mode: 0 }] as const]
            : [],
        ),
      );
      const { workload, exposed } = await new Composer([circuit], [], witnesses, SETTINGS).compose();
      const reference = new ReferenceSimulator(circuit, workload);
      const seen = faults.filter((fault) => reference.results(fault).join() !== reference.golden.join());
      expect([...exposed], `seed ${seed}`).toEqual(seen);
      if (seed < 8 && circuit.lanes.length === 1) expect(seen).toEqual([...witnesses.keys()]);
    }
  });

  it('repairs a cover for a fault that needs different pairs in two lanes', async () => {
    const path = scratch({
      'lanes.v': `module lanes(input [3:0] a, b, c, d, output [3:0] x, y);
        wire both;
        and meet(both, a[0], a[1], ~c[0], ~c[1], b[0], ~d[0]);
        assign x = a ^ b ^ both, y = c ^ d;
      endmodule`,
      'lanes.yaml': 'sources: [lanes.v]\nlanes: [{ a: a, b: b, result: x }, { a: c, b: d, result: y }]\n',
    });
    const { summary } = await selftest(path('lanes.yaml'), { out: path('t.csv'), threads: 1 });
    expect(summary.uncovered).toEqual([]);
    expect(await silentOn(path('lanes.yaml'), [path('t.csv')])).toEqual([[]]);
  });

  it("covers a checker's faults on its alarm", async () => {
    const out = scratch()('t.csv');
    await selftest('residue8', { out, threads: 1 });
    const { faults } = await runWithFaults({
      circuits: ['residue8'],
      traces: [out, 'exhaustive'],
      hardenings: ['alarms'],
    });
    const [short, all] = faults.map((rows) =>
      rows.map(({ errors, detection }) => (errors > 0 ? 'result' : detection?.alarmRate ? 'alarm' : '')),
    );
    expect(short).toEqual(all);
    expect(short).toContain('alarm');
  });

  it('says why it leaves a fault uncovered', async () => {
    const { summary } = await selftest(scratch(GUARDED)('guarded.yaml'), { collapse: false, threads: 1 });
    const reasons = Object.fromEntries(summary.uncovered.map((fault) => [label(fault), fault.reason]));
    expect(reasons).toMatchObject({ 'leak/Y:0': 'power-up', 'spare/Y:0': 'safe' });
    expect(reasons).not.toHaveProperty(['leak/Y:1']);
  });

  it('prints what it covers, and writes a trace even if that is nothing', () => {
    const path = scratch({ 'c.bench': ABSORBED, 'list.csv': 'site,stuck\nb,0\n' });
    const { stdout } = faultmeter('selftest c.bench --faults list.csv --out t.csv'.split(' '), {
      cwd: path(),
    });
    expect(stdout).toMatch(/safe +1 +1 +100.0% +not covered[^]*Wrote 1 pair to t.csv/);
    expect(readFileSync(path('t.csv'), 'utf8')).toBe('a,b,count\n0,0,1\n');
  });

  it('does not write over its own inputs', async () => {
    const path = scratch({ 'c.bench': ABSORBED, 'list.csv': 'site,stuck\nb,0\n' });
    for (const out of [path('c.bench'), path('list.csv')]) {
      const options = { faults: path('list.csv'), out, threads: 1 };
      await expect(selftest(path('c.bench'), options)).rejects.toEqual(
        refusal('is an input of this command'),
      );
    }
  });
});

it('covers rows with the columns that the rare ones need', () => {
  // Column 0 meets the most rows, but 1 and 2 are needed anyway, and meet them too.
  const rows = [0b011, 0b011, 0b101, 0b101, 0b010, 0b100, 0].map((row) => Int32Array.of(row));
  expect(greedyCover(rows, 3)).toEqual([1, 2]);
});
