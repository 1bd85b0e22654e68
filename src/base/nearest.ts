/** The names that someone who typed `typed` most likely meant: those that contain it, then by edit distance. */
export function nearestNames(typed: string, names: Iterable<string>, most = 3): string[] {
  const wanted = typed.toLowerCase();
  let best: { name: string; cost: number }[] = [];
  for (const name of new Set(names)) {
    const limit = best[most - 1]?.cost ?? Infinity;
    const text = name.toLowerCase();
    const cost = text.includes(wanted) ? 1 - wanted.length / text.length : editDistance(wanted, text, limit);
    if (cost < limit) best = [...best, { name, cost }].sort((x, y) => x.cost - y.cost).slice(0, most);
  }
  return best.map(({ name }) => name);
}

/** Levenshtein's. It gives up at `limit`, since a netlist can have millions of names. */
function editDistance(x: string, y: string, limit: number): number {
  let above = Array.from({ length: y.length + 1 }, (_, j) => j);
  for (let i = 0; i < x.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < y.length; j++)
      row.push(Math.min(above[j] + Number(x[i] !== y[j]), above[j + 1] + 1, row[j] + 1));
    if (row.every((distance) => distance >= limit)) return limit;
    above = row;
  }
  return above[y.length];
}
