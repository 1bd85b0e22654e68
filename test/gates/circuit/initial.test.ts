import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import type { Circuit } from '../../../src/gates/circuit/circuit.js';
import { YOSYS } from '../../../src/gates/import/yosys/run.js';
import { explain, prove, run, selftest, synth, transient } from '../../../src/index.js';
import { circuitFromJson, circuitToJson } from '../../../src/campaign/results/circuit.js';
import { ReferenceSimulator } from '../../../src/gates/sim/reference.js';
import { workloadOf } from '../../../src/gates/workload/tally.js';
import { label, prepare, runWithFaults } from '../../support/circuits.js';
import { hasProgram, icarus } from '../../support/command.js';
import { fixture, scratch } from '../../support/files.js';
import { integerOperands } from '../../../src/gates/numbers/operands.js';

/** Has initial values of every spelling, one through a parameter, and one that its reset would change. */
const RTL = `
module part #(parameter START = 0) (input clk, input d, output reg q = START);
  always @(posedge clk) q <= q ^ d;
endmodule
module m (input clk, input rst, input [1:0] a, b, output [11:0] p);
  reg [3:0] sum = 4'd5;
  reg [0:1] ring;
  reg [1:0] memory [0:1];
  reg cleared = 1, set = 0, fixed = 1;
  initial begin ring = 2'b10; memory[0] = 1; memory[1] = 2; end
  always @(posedge clk) begin sum <= sum + a * b; ring <= {ring[1], ring[0]}; if (b[0]) memory[a[0]] <= b; end
  always @(posedge clk, posedge rst) if (rst) cleared <= 0; else cleared <= cleared ^ a[0];
  always @(posedge clk, posedge rst) if (rst) set <= 1; else set <= set ^ a[1];
  part #(1) one (clk, b[1], p[11]);
  assign p[10:0] = {fixed, set, cleared, memory[a[1]], ring, sum};
endmodule`;
const KEYS = 'clock: clk\ntie: { rst: 0 }\nlatency: 1\nsigned: false\n';
const PAIRS = Array.from({ length: 16 }, (_, at) => [at >> 2, at & 3]);

const BY_HAND = PAIRS.map(([a, b]) => {
  const memory = [1, 2];
  if (b & 1) memory[a & 1] = b;
  const [cleared, set, one] = [1 ^ (a & 1), a >> 1, 1 ^ (b >> 1)];
  return BigInt(
    5 + a * b + (0b01 << 4) + (memory[a >> 1] << 6) + (cleared << 8) + (set << 9) + 1024 + (one << 11),
  );
});

function resultsOf(circuit: Circuit) {
  const rows = PAIRS.map((pair) => ({ operands: pair.map(BigInt), count: 1 }));
  return new ReferenceSimulator(circuit, workloadOf(integerOperands([2, 2], false), rows)).golden[0];
}

const designOf = (file: string, text: string, keys = KEYS) =>
  scratch({ [file]: text, 'd.yaml': `sources: ${file}\n${keys}` })('d.yaml');
const TINY = readFileSync(fixture('tiny.lib'), 'utf8');
const LIBRARIES = {
  none: undefined,
  'with Q and QN': TINY,
  'with QN alone': TINY.replace(/pin \(Q\) .*"IQ"; }\n(?=.*QN)/, ''),
};

describe('declared initial values', { timeout: 60_000 }, () => {
  it.skipIf(!hasProgram('iverilog'))(
    'give in Icarus what was worked out by hand, also as written',
    async () => {
      const path = scratch({ 'm.v': RTL });
      await synth(designOf('m.v', RTL), { out: path('written.v') });
      const copies = PAIRS.map(
        ([a, b], at) => `wire [11:0] p${at}; m u${at} (clk, 1'b0, 2'd${a}, 2'd${b}, p${at});`,
      );
      const bench = `module bench; reg clk = 0; ${copies.join('\n')}
      initial begin #1 clk = 1; #1 ${PAIRS.map((_, at) => `$display("%h", p${at});`).join('')} end endmodule`;
      for (const file of ['m.v', 'written.v']) expect(icarus(bench, [path(file)])).toEqual(BY_HAND);
    },
  );

  it.each(Object.entries(LIBRARIES))('hold in RTL, stored and as written; library: %s', async (_, text) => {
    const liberty = text && scratch({ 'l.lib': text })('l.lib');
    const { circuit, warnings } = await prepare(designOf('m.v', RTL), { liberty });
    expect(resultsOf(circuit)).toEqual(BY_HAND);
    expect(warnings.join()).not.toContain('initial');
    expect(resultsOf(circuitFromJson(circuitToJson(circuit)))).toEqual(BY_HAND);
    for (const name of ['w.v', 'w.bench']) {
      const out = scratch()(name);
      await synth(designOf('m.v', RTL), { liberty, out });
      const written = await prepare(designOf(name, readFileSync(out, 'utf8')), { liberty });
      expect(resultsOf(written.circuit), name).toEqual(BY_HAND);
    }
  });

  it.each(['', 'memory; techmap; opt_clean;'])("hold in Yosys's JSON after proc; %s", async (passes) => {
    const script = `read_verilog m.v; hierarchy -top m; proc; ${passes} write_json`;
    const { output } = await YOSYS.run({ script, files: { 'm.v': RTL } });
    expect(resultsOf((await prepare(designOf('m.json', output as string))).circuit)).toEqual(BY_HAND);
  });

  // p is a AND b AND a flip-flop that keeps its value.
  const blif = (start: string) => `.inputs a b\n.outputs p\n.latch on on ${start}\n.names a b on p\n111 1\n`;
  const aiger = (start: string) => `aag 5 2 1 1 2\n2\n4\n6 6 ${start}\n10\n8 2 4\n10 8 6\n`;
  it.each([
    ['m.blif', blif('1'), true],
    ['m.blif', blif('re NIL 1'), true],
    ['m.blif', blif('0'), false],
    ['m.blif', blif('3'), false],
    ['m.aag', aiger('1'), true],
    ['m.aag', aiger('0'), false],
    ['m.aag', aiger('6'), false],
  ])('hold in %s, case %#', async (file, text, exact) => {
    expect((await synth(designOf(file, text, 'latency: 1'))).exact).toBe(exact);
  });

  it('are where every command starts', async () => {
    const design = designOf('m.blif', blif('1'), 'latency: 1');
    const path = scratch({ 't.csv': 'a,b\n1,1\n' });
    const options = { collapse: false, threads: 1 };
    const [faults] = (await runWithFaults({ circuits: [design], traces: ['exhaustive'], ...options })).faults;
    expect(['on/Y:0', 'on/Y:1'].map((name) => faults.find((fault) => label(fault) === name)?.errors)).toEqual(
      [1, 0],
    );

    await run({ circuits: [design], traces: ['exhaustive'], out: path('out'), ...options });
    expect((await explain(path('out'), 'on/Y:0')).example?.lanes).toMatchObject([{ golden: 1n, faulty: 0n }]);

    const { proofs } = await prove(design, options);
    const exposedBy = (name: string) => proofs.find((proof) => label(proof) === name)?.witness?.exposedBy;
    expect(['on/Y:0', 'on/Y:1'].map(exposedBy)).toEqual(['result', 'power-up']);
    const { uncovered } = (await selftest(design, options)).summary;
    expect(uncovered.map(label).filter((name) => name.startsWith('on/Y'))).toEqual(['on/Y:1']);

    // Only if `on` is 1 does a strike on the first of two gates reach p.
    const gated = designOf('m.aag', aiger('1'), 'latency: 1');
    const { sites } = await transient(gated, { trace: path('t.csv'), threads: 1 });
    expect(sites.find(({ site }) => site === 'n8/Y')).toMatchObject({ wrongWord: { probability: 1 } });
  });
});
