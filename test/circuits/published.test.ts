// Figures from outside the project, on circuits that may not be shipped with it.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { asPublished, withBuffers, writeDesigns } from '../../bench/paper-circuits.js';
import { run, synth } from '../../src/index.js';
import { hasShared, scratch, shared } from '../support/files.js';
import { times } from '../support/random.js';

const NANGATE = shared('data/liberty/nangate45_typ.lib.gz');
const { FINJENV } = process.env;

// prettier-ignore
const COLLAPSED = {
  c17: 22, c432: 524, c499: 758, c880: 942, c1355: 1574, c1908: 1879, c2670: 2747, c3540: 3428, c5315: 5350,
  c6288: 7744, c7552: 7550, s27: 32, s298: 308, s344: 342, s1238: 1355, s5378: 4603, s9234: 6927, s38584: 36303,
};

describe.skipIf(!hasShared)('the ISCAS circuits', () => {
  it.each(Object.entries(COLLAPSED))('%s has %i collapsed faults', async (name, classes) => {
    expect((await synth(shared(`data/iscas/${name}.bench`))).faults.simulated).toBe(classes);
  });

  it('c6288 is an exact multiplier through a design file', async () => {
    const path = shared('data/iscas/c6288.bench');
    const outputs = [...readFileSync(path, 'utf8').matchAll(/OUTPUT\((\d+)\)/g)].map(([, name]) => name);
    const [a, b] = [1, 273].map((first) => times(16, (bit) => first + 17 * bit));
    const design = `sources: ${path}\nlanes: [{ a: [${a}], b: [${b}], result: [${outputs.slice(0, 30)}, 6288, 6287] }]`;
    const { campaigns } = await run({
      circuits: [scratch({ 'd.yaml': design })('d.yaml')],
      traces: ['random'],
    });
    // All but its 34 redundant faults show.
    expect(campaigns[0]).toMatchObject({ exact: true, signed: false, fapr: (7744 - 34) / 7744 });
  });
});

describe.skipIf(!hasShared)('the Nangate45 library', () => {
  it('takes a bundled design', async () => {
    const { exact, areaUnit, blocks } = await synth('booth8', { liberty: NANGATE });
    expect({ exact, areaUnit, blocks: blocks.length }).toEqual({ exact: true, areaUnit: 'lib', blocks: 4 });
  });
});

it("the paper's rule makes buffers only in modules that hold nothing but assign", () => {
  const wire = 'module w(O, I); input [1:0] I; output O; assign O = I[1]; endmodule';
  const top = 'module t(y, z, x); input [1:0] x; output y, z; w u ( .O(y), .I(x) ); assign z = y; endmodule';
  expect(withBuffers(`${wire}\n${top}`)).toBe(
    `${wire.replace('assign O = I[1];', 'BUF_X1 buffer0 (.A(I[1]), .Z(O));')}\n${top}`,
  );
});

describe.skipIf(!hasShared || !FINJENV)(
  "the paper's netlists, with FINJENV naming a copy of its repository",
  () => {
    const design = (letter: string) => writeDesigns(FINJENV, NANGATE, scratch()())[letter];

    it.each([
      ['A', 'lenet5', 3299, 4912.22, 22_018, 11_362, 72.41, 0.005],
      ['B', 'lenet5', 2729, 5721.93, 20_100, 10_512, 90.93, 0.005],
      ['C', 'lenet5', 947, 1060.54, 5798, 2918, 91.64, 0.005],
      ['C', 'random8', 947, 1060.54, 5798, 2918, 97.29, 0.005],
      ['D', 'resnet18', 1204, 1569.67, 9594, 5743, 41, 0.5],
      ['D', 'lenet5', 1204, 1569.67, 9594, 5743, 40, 0.5],
    ])('%s on %s', async (letter, workload, cells, area, total, simulated, fapr, tolerance) => {
      const { campaigns } = await run({
        circuits: [design(letter)],
        traces: [shared(`data/finjenv/${workload}_sample.csv`)],
      });
      expect(campaigns[0]).toMatchObject({
        cells,
        area: expect.closeTo(area, 2),
        faults: { total, simulated },
        exact: letter !== 'C',
      });
      expect(Math.abs(100 * campaigns[0].fapr - fapr)).toBeLessThanOrEqual(tolerance);
    });

    // The counts are the published ones. The FAPRs, on LeNet-5, are those that were worked out before this study was written.
    it.each([
      ['A', 30_226, 12_456, 64.5],
      ['B', 33_464, 10_512, 92.4],
      ['C', 6030, 2920, undefined],
      ['D', 9594, 5743, undefined],
    ])("%s has the paper's fault counts by the paper's rules", async (letter, total, simulated, fapr) => {
      const circuit = writeDesigns(FINJENV, NANGATE, scratch()(), withBuffers)[letter];
      expect((await synth(circuit)).faults).toEqual({ total, simulated });
      if (fapr === undefined) return;
      const traces = [shared('data/finjenv/lenet5_sample.csv')];
      const { campaigns } = await run({ circuits: [circuit], traces, ...(await asPublished(run, circuit)) });
      expect(100 * campaigns[0].fapr).toBeCloseTo(fapr, 1);
    });

    it.each([
      ['C', 2920],
      ['D', 5743],
    ])('the fault list of %s loads whole', async (letter, lines) => {
      const faults = shared(`data/finjenv/circuit-${letter.toLowerCase()}.faults`);
      expect((await synth(design(letter), { faults })).faults.simulated).toBe(lines);
    });
  },
);
