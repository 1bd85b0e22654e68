// A small study for each command that has tasks.
import { formatBench } from '../../../src/gates/export/bench.js';
import { impact, inject, resilience, run, transient } from '../../../src/index.js';
import { filesOf } from '../../commands/impact/impact-network.js';
import { tinyFiles as weightFiles } from '../../commands/inject/inject-network.js';
import { tinyFiles } from '../../commands/resilience/resilience-network.js';
import { scratch } from '../../support/files.js';
import { randomCircuit, randomOf } from '../../support/random.js';

/** From some 1,000 cells, its plan has several slices. */
export function circuitOf(cells: number) {
  const { netlist } = randomCircuit(randomOf(300), { cells, operandBits: 16, resultBits: 32 });
  return scratch({ 'random.bench': formatBench(netlist).text })('random.bench');
}

const [circuit, network, { path, given }] = [circuitOf(1200), filesOf(), tinyFiles()];
const { model, inputs, labels } = weightFiles().given;
const transientBy = (options) => async (place) =>
  (await transient('booth8', { ...options, ...place })).summary;

/** Each takes the options that say where it runs, and resolves to its summary. */
export const COMMANDS = {
  run: (place) => run({ circuits: [circuit], traces: ['random:12:40'], ...place }),
  impact: async (place) =>
    (
      await impact('booth8', {
        ...network,
        array: '2x4x4',
        multiplier: '1,0,2',
        sample: 40,
        ...place,
      })
    ).summary,
  transient: transientBy({ trace: 'random:8:500' }),
  'transient-cep': transientBy({ method: 'cep', depth: 0, decompose: true }),
  inject: async (place) => (await inject(model, { inputs, labels, margin: 0.004, ...place })).summary,
  resilience: (place) => resilience([path('int8.onnx')], { ...given, sample: 200, ...place }),
};
