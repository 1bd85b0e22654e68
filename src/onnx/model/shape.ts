export function sizeOf(dims: readonly number[]): number {
  return dims.reduce((size, length) => size * length, 1);
}

export function shapeText(dims: readonly (number | string | null)[]): string {
  return `(${dims.map((length) => length ?? 'any').join(', ')})`;
}
