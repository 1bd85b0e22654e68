// Icarus Verilog as a second opinion: on the designs as written, and on faults forced into their netlists.
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { synth } from '../../src/index.js';
import { packagePath } from '../../src/base/package.js';
import { label, outputsOf, prepare, runWithFaults } from '../support/circuits.js';
import { hasProgram, icarus } from '../support/command.js';
import { scratch } from '../support/files.js';
import { randomOf, times } from '../support/random.js';

function somePairs(bits: number, count: number) {
  const random = randomOf(bits);
  const low = -(1n << BigInt(bits - 1));
  const pairs = [
    [low, low],
    [low, -low - 1n],
    [-1n, -1n],
    ...times(count, () => [0, 1].map(() => random.big(low, -low - 1n))),
  ];
  return [...new Map(pairs.map((pair) => [pair.join(), pair])).values()];
}

const literal = (value: bigint, bits: number) => `${bits}'d${BigInt.asUintN(bits, value)}`;

/** A .bench file as Verilog with a wire for every pin, so that `force` acts on that pin alone. */
function withPinWires(bench: string) {
  const lines: string[] = [];
  const net = (name: string) => (/^[ab]\[/.test(name) ? `\\${name} ` : `\\${name}/Y `);
  for (const [, name] of bench.matchAll(/^INPUT\((.*)\)$/gm))
    lines.push(`wire \\${name} ; buf (\\${name} , ${name});`);
  for (const [, name, kind, inputs] of bench.matchAll(/^(\S+) = (\w+)\((.*)\)$/gm)) {
    const pins = inputs.split(', ').map((input, at) => {
      lines.push(`wire \\${name}/I${at + 1} ; buf (\\${name}/I${at + 1} , ${net(input)});`);
      return `\\${name}/I${at + 1} `;
    });
    lines.push(`wire ${net(name)}; ${kind.toLowerCase()} (${net(name)}, ${pins.join()});`);
  }
  for (const [, name] of bench.matchAll(/^OUTPUT\((.*)\)$/gm)) {
    lines.push(`wire \\${name} ; buf (\\${name} , ${net(name)}); assign ${name} = \\${name} ;`);
  }
  return lines.join('\n');
}

describe.skipIf(!hasProgram('iverilog'))('Icarus Verilog', () => {
  const rtl = readdirSync(packagePath('circuits/rtl')).map((file) => packagePath(`circuits/rtl/${file}`));

  it.each([
    ['booth8', 8, 'booth #(8) u (.a(a), .b(b), .p(p));'],
    ['dadda32-cla', 32, 'dadda_cla #(32) u (.a(a), .b(b), .p(p));'],
    ['dadda32-han-carlson', 32, 'dadda_han_carlson #(32) u (.a(a), .b(b), .p(p));'],
    ['nvdla-int8', 16, "nvdla u (.int8(1'b1), .a(a), .b(b), .sum(p[31:0]), .carry(p[63:32]));"],
    ['nvdla-int16', 16, "nvdla u (.int8(1'b0), .a(a), .b(b), .sum(p[31:0]), .carry(p[63:32]));"],
  ])('gives the outputs of the %s netlist, bit for bit', async (name, bits, instance) => {
    const { netlist, ties } = (await prepare(name)).circuit;
    const pairs = somePairs(bits, 25);
    const steps = pairs.map(
      ([a, b]) => `a = ${literal(a, bits)}; b = ${literal(b, bits)}; #1 $display("%h", p);`,
    );
    const printed = icarus(
      `module bench; reg [${bits - 1}:0] a, b; wire [${netlist.outputs.length - 1}:0] p; ${instance}
       initial begin ${steps.join('\n')} end endmodule`,
      rtl,
    );
    const ours = pairs.map(([a, b]) => {
      const inputs = netlist.inputs.map((input, bit) => {
        const [, port, index] = /^([ab])\[(\d+)\]$/.exec(input.name) ?? [];
        return port ? (port === 'a' ? a : b) >> BigInt(index) : BigInt(ties.get(bit) as boolean);
      });
      return outputsOf(netlist, inputs).reduce(
        (word, plane, bit) => word | ((plane & 1n) << BigInt(bit)),
        0n,
      );
    });
    expect(ours).toEqual(printed);
  });

  it.each([
    ['booth8', 8, 30, 13],
    ['dadda32-han-carlson', 32, 6, 1201],
  ])('gives the errors of faults forced into %s', async (name, bits, count, every) => {
    const pairs = somePairs(bits, count);
    const path = scratch({ 'trace.csv': `a,b\n${pairs.join('\n')}\n` });
    await synth(name, { out: path('c.bench') });
    const { faults } = await runWithFaults({
      circuits: [path('c.bench')],
      traces: [path('trace.csv')],
      collapse: false,
    });
    const sample = faults[0].filter((_, at) => at % every === 0);

    const steps = pairs.map(
      ([a, b]) => `a = ${literal(a, bits)}; b = ${literal(b, bits)}; #1 $display("%h", p);`,
    );
    const printed = icarus(
      `module bench; reg [${bits - 1}:0] a, b; wire [${2 * bits - 1}:0] p;
       ${withPinWires(readFileSync(path('c.bench'), 'utf8'))}
       task sweep; begin ${steps.join('\n')} end endtask
       initial begin ${sample.map(({ site, stuck }) => `force \\${site} = ${stuck}; sweep; release \\${site} ;`).join('\n')} end
       endmodule`,
    );
    expect(printed).toHaveLength(sample.length * pairs.length);
    sample.forEach((fault, at) => {
      const distances = pairs.map(
        ([a, b], pair) => BigInt.asIntN(2 * bits, printed[at * pairs.length + pair]) - a * b,
      );
      const sizes = distances.map((distance) => (distance < 0n ? -distance : distance));
      expect(fault, label(fault)).toMatchObject({
        errors: sizes.filter(Boolean).length,
        wed: sizes.reduce((x, y) => (x > y ? x : y)),
        med: Number(sizes.reduce((x, y) => x + y)) / pairs.length,
      });
    });
  });
});
