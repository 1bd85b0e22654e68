// Numbers and lists as the page writes them.
import { listSome } from '../errors.js';
import { percent, percents, significantPercent } from '../number-text.js';
import type { Interval } from '../stats/interval.js';

const WHOLE = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const LIST = new Intl.ListFormat('en-GB');
const MOST_NAMES = 4;

export const whole = (value: number | bigint): string => WHOLE.format(value);

export function superscript(exponent: number): string {
  return String(exponent).replace(/./g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻');
}

/** Drops the rounding errors that sums of shares leave in the last digits. */
export const withoutNoise = (value: number): number => Number(value.toPrecision(12));

/** To three significant digits at least. */
export function amount(value: number | bigint): string {
  const number = withoutNoise(Number(value));
  if (number === Infinity) return '∞';
  if (number === 0 || (number >= 100 && number < 1e6)) return whole(number);
  if (number >= 1e-3 && number < 100) return Number.isInteger(number) ? whole(number) : number.toPrecision(3);
  const [digits, exponent] = number.toExponential(2).split('e');
  return `${digits}×10${superscript(Number(exponent))}`;
}

export const share = (value: number): string => percent(value).replace('.0%', '%');

/** The parts of a whole, which add up to 100%. */
export const shares = (sizes: readonly number[]): string[] =>
  percents(sizes).map((text) => text.replace('.0%', '%'));

/** To two decimals, which tell accuracies apart. */
export const fineShare = (value: number): string => percent(value, 2);

/** For values that span many decades. */
export const rate = (value: number): string => significantPercent(value);

/** With its interval, if it has one. */
export function ranged(
  { value, low = value, high = value }: Partial<Interval> & { value: number },
  format = fineShare,
): string {
  return low === high ? format(value) : `${format(value)} (${format(low)} to ${format(high)})`;
}

/** Rounded down, so that a figure just short of a safety target never seems to meet it. */
export function shareAtLeast(value: number): string {
  // The nudge keeps 0.29 from becoming 28.99%.
  const hundredths = Math.floor(value * 1e4 + 1e-9);
  return `${(Math.min(hundredths, value < 1 ? 9999 : 1e4) / 100).toFixed(2)}%`;
}

export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export const listedAll = (items: readonly string[]): string => LIST.format(items);

/** Of many names, only the first few. */
export function listed(names: readonly string[]): string {
  return names.length > MOST_NAMES ? listSome(names, MOST_NAMES - 1) : LIST.format(names);
}

/** `isBehind` says that the best one's lead is more than noise. */
export function againstBest(rival: { readonly isBehind: boolean }, best: object): string {
  if (rival === best) return 'best';
  return rival.isBehind ? 'behind' : 'within noise';
}
