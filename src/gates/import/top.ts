import { InputError, listSome, quote } from '../../base/errors.js';

export interface ModuleGraph {
  /** Each declared module, with the names that it may instantiate. */
  readonly modules: ReadonlyMap<string, ReadonlySet<string>>;
  /** Names in macros, which any module may instantiate. */
  readonly inMacros?: ReadonlySet<string>;
  /** The modules without ports, which cannot be the circuit. */
  readonly benches?: ReadonlySet<string>;
}

/** The module that was asked for, or else the only one of `names` that no other instantiates. */
export function chooseTop(
  file: string,
  graph: ModuleGraph,
  asked?: string,
  names = [...graph.modules.keys()],
): string {
  if (names.length === 0) throw new InputError(`${file}: there is no Verilog module in it.`);
  if (asked !== undefined && names.includes(asked)) return asked;
  const circuits = names.filter((name) => !graph.benches?.has(name));
  const tops = possibleTops(graph, circuits.length > 0 ? circuits : names);
  if (asked === undefined && tops.length === 1) return tops[0];
  const choices = listSome(tops.length > 0 ? tops : names);
  throw new InputError(
    asked === undefined
      ? `${file}: the top module could be any of ${choices}. Choose one with --top.`
      : `${file}: there is no module ${quote(asked)}. Its top could be ${choices}.`,
  );
}

function possibleTops({ modules, inMacros }: ModuleGraph, names: readonly string[]): string[] {
  const used = new Set(
    names.flatMap((name) => [...(modules.get(name) ?? [])].filter((other) => other !== name)),
  );
  const unused = names.filter((name) => !used.has(name));
  const unnamed = unused.filter((name) => !inMacros?.has(name));
  return unnamed.length > 0 ? unnamed : unused;
}
