export function sumOf<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0);
}

export function sum(values: ArrayLike<number>, weights?: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += weights ? weights[at] * values[at] : values[at];
  return total;
}
