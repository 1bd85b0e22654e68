// From a user's choice of sites and outputs to the problem that a method solves.
import { InputError, listSome, printable, quote } from '../../base/errors.js';
import { blockOf, blocksOf } from '../../gates/netlist/figures.js';
import type { Cell, Netlist } from '../../gates/netlist/netlist.js';
import { matcherFor } from '../../gates/netlist/paths.js';
import { conesOf } from './cones.js';
import type { CutCircuit, Site } from './cut.js';
import { findAll, finderOf } from './names.js';
import type { Network, Problem, Strike } from './problem.js';

export interface Choice {
  /** Sites or cells to strike one at a time, in which `*` stands for any text. By default, every gate output. */
  readonly sites?: readonly string[];
  /** Each list is struck at once. With these and no `sites`, no site is struck alone. */
  readonly together?: readonly (readonly string[])[];
  /** Also strikes the outputs of flip-flops. */
  readonly flipFlops?: boolean;
  /** Instance paths that narrow the single sites. */
  readonly only?: readonly string[];
  readonly exclude?: readonly string[];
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
const MOST_PAIRED = 4096;

export function choose(netlist: Netlist, cut: CutCircuit, choice: Choice): Chosen {
  const { paired = DEFAULT_PAIRED, together = [] } = choice;
  if (!Number.isInteger(paired) || paired < 0 || paired > MOST_PAIRED)
    throw new InputError(`--paired takes a whole number from 0 to ${MOST_PAIRED}, not ${paired}.`);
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
  const singles = selected(choice.sites ? named(choice.sites, '--sites') : all, netlist, choice);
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

function selected(sites: readonly Site[], netlist: Netlist, { only = [], exclude = [] }: Choice): Site[] {
  const matchers = (paths: readonly string[], flag: string): ((cell: Cell) => boolean)[] =>
    paths.map((path) => {
      if (netlist.cells.some(matcherFor(path))) return matcherFor(path);
      const blocks = listSome(
        blocksOf(netlist).map(({ name }) => name),
        12,
      );
      throw new InputError(`${flag} ${quote(path)}: there is no such instance. The blocks are ${blocks}.`);
    });
  const [included, excluded] = [matchers(only, '--only'), matchers(exclude, '--exclude')];
  return sites.filter(({ cell }) => {
    const matches = (matcher: (cell: Cell) => boolean): boolean => matcher(netlist.cells[cell]);
    return (only.length === 0 || included.some(matches)) && !excluded.some(matches);
  });
}

/** An output that no strike reaches is never wrong, and so needs no pairs. */
function mostReached(network: Network, strikes: readonly Strike[], most: number): number[] {
  const [coneOf, reached] = [conesOf(network), new Int32Array(network.outputs.length)];
  for (const strike of strikes) for (const output of coneOf(strike)) reached[output]++;
  return [...reached.keys()]
    .filter((output) => reached[output] > 0)
    .sort((x, y) => reached[y] - reached[x])
    .slice(0, most)
    .sort((x, y) => x - y);
}
