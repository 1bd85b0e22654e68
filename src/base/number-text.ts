import { apportion } from './lists.js';

/** "8 GiB", "128 MiB" or "65,536 bytes". */
export function sizeText(bytes: number): string {
  if (bytes % 2 ** 30 === 0) return `${bytes / 2 ** 30} GiB`;
  return bytes % 2 ** 20 === 0 ? `${bytes / 2 ** 20} MiB` : `${withCommas(bytes)} bytes`;
}

/** 1,234,567. `toLocaleString` takes tens of milliseconds on first use. */
export function withCommas(whole: number): string {
  return String(whole).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Never rounded to all or nothing. */
export function percent(share: number, decimals = 1): string {
  const [text, step] = [(100 * share).toFixed(decimals), 10 ** -decimals];
  if (Number(text) === 100 && share < 1) return `>${(100 - step).toFixed(decimals)}%`;
  return Number(text) === 0 && share > 0 ? `<${step.toFixed(decimals)}%` : `${text}%`;
}

/** The parts of a whole, rounded so that they add up to 100%. */
export function percents(sizes: readonly number[]): string[] {
  const isAlone = sizes.filter(Boolean).length === 1;
  return apportion(1000, sizes).map((tenths, at) => {
    if (tenths === 0 && sizes[at] > 0) return '<0.1%';
    return tenths === 1000 && !isAlone ? '>99.9%' : `${(tenths / 10).toFixed(1)}%`;
  });
}

/** For rates and margins, which span many decades. It takes more digits where these would give 100%. */
export function significantPercent(share: number, digits = 3): string {
  const rounded = Number((100 * share).toPrecision(digits));
  return rounded === 100 && share < 1 && digits < 17 ? significantPercent(share, digits + 1) : `${rounded}%`;
}

/** A confidence as it was given; one that follows from `--t` is cut short. */
export const confidenceText = (confidence: number): string => significantPercent(confidence, 6);
