// The shortest decimal that reads back as a given double, by Raffaello Giulietti's method, Schubfach.

/** The host writes the first 128 bits of 10^power, rounded up, low word first. */
declare function putPowerOfTen(power: i32, to: usize): void;

const MAX_POWER = 324;
/** Filled as they are needed. */
const powers = memory.data(16 * (2 * MAX_POWER + 1), 16);

/** After `shortestDigits`: the power of ten of the last digit. */
export let exponent = 0;

/** Of a finite value above 0. They may end in zeros. */
export function shortestDigits(value: f64): u64 {
  const fraction = (reinterpret<u64>(value) << 12) >> 12;
  const biased = <i32>(reinterpret<u64>(value) >> 52);
  const mantissa = biased == 0 ? fraction : fraction | ((<u64>1) << 52);
  const binaryExponent = max(biased, 1) - 1075;
  const isLowerNearer = fraction == 0 && biased > 1;

  // The constants are log10(2), log10(4/3) and log2(10) in fixed point.
  exponent = (binaryExponent * 1262611 - (isLowerNearer ? 524031 : 0)) >> 22;
  const shift = binaryExponent + ((-exponent * 1741647) >> 19) + 1;
  const power = powers + 16 * (MAX_POWER - exponent);
  if (load<u64>(power, 8) == 0) putPowerOfTen(-exponent, power);

  // In quarters of the last digit: the value, and the ends of the range that rounds to it.
  const isOdd = mantissa & 1;
  const middle = scaled(power, (4 * mantissa) << shift);
  const lowest = scaled(power, (4 * mantissa - 2 + u64(isLowerNearer)) << shift) + isOdd;
  const highest = scaled(power, (4 * mantissa + 2) << shift) - isOdd;

  const below = middle >> 2;
  const tens = 10 * (below / 10);
  if (tens > 0 && lowest <= 4 * tens) return tens;
  if (tens > 0 && 4 * (tens + 10) <= highest) return tens + 10;
  if (lowest > 4 * below) return below + 1;
  if (4 * (below + 1) > highest) return below;
  // Both neighbours would do: the nearer one, or else the even one.
  return below + u64(middle + (below & 1) > 4 * below + 2);
}

/** The top 64 bits of the product, made odd if anything is cut off. */
function scaled(power: usize, factor: u64): u64 {
  const carried = highProduct(load<u64>(power), factor);
  const rest = load<u64>(power, 8) * factor + carried;
  return (highProduct(load<u64>(power, 8), factor) + u64(rest < carried)) | u64(rest > 1);
}

function highProduct(x: u64, y: u64): u64 {
  const xLow = x & 0xffffffff;
  const yLow = y & 0xffffffff;
  const first = (x >> 32) * yLow + ((xLow * yLow) >> 32);
  const second = xLow * (y >> 32) + (first & 0xffffffff);
  return (x >> 32) * (y >> 32) + (first >> 32) + (second >> 32);
}
