import type { Load, PlacementOptions } from './array.js';

export function describePlacement(
  { array, multiplier }: PlacementOptions,
  { multiplications, mean }: Load,
): string {
  const core = `a ${array} array`;
  const number = (value: number): string => value.toLocaleString('en-US', { maximumFractionDigits: 1 });
  const work = `${number(multiplications)} multiplications per image`;
  return multiplier === 'all'
    ? `All multipliers of ${core} do ${work}, ${number(mean)} each on average.`
    : `Multiplier ${multiplier} of ${core} does ${work}, ${(multiplications / mean).toFixed(2)} times the array's mean of ${number(mean)}.`;
}
