// From a user's choice of sites and outputs to the problem that a method solves.
import { InputError, printable, quote } from '../../base/errors.js';
import { blockOf } from '../../gates/netlist/figures.js';
import type { Cell, Netlist } from '../../gates/netlist/netlist.js';
import { conesOf } from './cones.js';
import type { CutCircuit, Site } from './cut.js';
import { findAll, finderOf } from './names.js';
import type { GateNetwork, Problem, StruckNodes } from './problem.js';
import { type Selection, selectorOf } from '../../gates/faults/select.js';

/** Its selection narrows the single sites. */
export interface Choice extends Selection {
  /** Sites or cells to strike one at a time, in which `*` stands for any text. By default, every gate output. */
  readonly sites?: readonly string[];
  /** Each list is struck at once. With these and no `sites`, no site is struck alone. */
  readonly together?: readonly (readonly string[])[];
  /** Also strikes the outputs of flip-flops. */
  readonly flipFlops?: boolean;
  /** The outputs that form the word. By default all, and the flip-flops' inputs. */
  readonly outputs?: readonly string[];
  /** At most this many outputs get joint probabilities: those that most sites reach. */
  readonly paired?: number;
}

export interface Label {
  /** Simultaneous sites are joined with `+`, and so are their blocks. */
  readonly site: string;
  readonly block: string;
  readonly source: string;
}

export interface Chosen {
  readonly problem: Problem;
  /** For each strike. */
  readonly labels: readonly Label[];
  readonly outputNames: readonly string[];
}

const DEFAULT_PAIRED = 256;

export function choose(netlist: Netlist, cut: CutCircuit, choice: Choice): Chosen {
  const { paired = DEFAULT_PAIRED, together = [] } = choice;
  const kept = choice.outputs
    ? findAll(finderOf(cut.outputNames, 'output'), choice.outputs, '--outputs')
    : [...cut.outputNames.keys()];
  const network = { ...cut.network, outputs: kept.map((output) => cut.network.outputs[output]) };

  const findSites = finderOf(
    cut.sites.map(({ name }) => name),
    'site',
  );
  const named = (texts: readonly string[], flag: string): Site[] =>
    findAll(findSites, texts, flag).map((at) => cut.sites[at]);
  const all =
    together.length > 0 ? [] : cut.sites.filter(({ isFlipFlop }) => choice.flipFlops || !isFlipFlop);
  const isSelected = selectorOf(netlist, choice, printable(netlist.name));
  const singles = (choice.sites ? named(choice.sites, '--sites') : all).filter(({ cell }) =>
    isSelected(netlist.cells[cell]),
  );
  const groups = together.map((texts) => {
    const sites = named(texts, '--together');
    if (sites.length > 1) return sites;
    throw new InputError(`--together ${quote(texts.join())} names one site. Give two or more, with commas.`);
  });
  const struck = [
    ...singles.map((site) => [site]),
    ...new Map(groups.map((sites) => [nameOf(sites), sites])).values(),
  ];
  if (struck.length === 0)
    throw new InputError(
      `${printable(netlist.name)}: no gate is left to strike. Select more, or add --flip-flops.`,
    );

  const strikes = struck.map((sites) => sites.map(({ node }) => node));
  const labels = struck.map((sites): Label => {
    const joined = (of: (cell: Cell) => string): string =>
      [...new Set(sites.map(({ cell }) => of(netlist.cells[cell])))].filter(Boolean).join('+');
    return { site: nameOf(sites), block: joined(blockOf), source: joined(({ source }) => source) };
  });
  const problem = { network, strikes, paired: mostReached(network, strikes, paired) };
  return { problem, labels, outputNames: kept.map((output) => cut.outputNames[output]) };
}

const nameOf = (sites: readonly Site[]): string => sites.map(({ name }) => name).join('+');

/** An output that no strike reaches is never wrong, and so needs no pairs. */
function mostReached(network: GateNetwork, strikes: readonly StruckNodes[], most: number): number[] {
  const [coneOf, reached] = [conesOf(network), new Int32Array(network.outputs.length)];
  for (const strike of strikes) for (const output of coneOf(strike)) reached[output]++;
  return [...reached.keys()]
    .filter((output) => reached[output] > 0)
    .sort((x, y) => reached[y] - reached[x])
    .slice(0, most)
    .sort((x, y) => x - y);
}
