// The arithmetic of the correlation coefficient method. A table holds joint probabilities, which are the
// paper's coefficients times both marginals, and so stay defined where a probability is 0.

/** A wire's state is its fault-free value plus twice its actual value. This holds the probability of each. */
export type Marginal = readonly number[];
/** The probability that the first wire is in state s and the second in state t, at `4 * s + t`. */
export type JointTable = readonly number[];

const STATES = 4;
const CELLS = STATES * STATES;
const FITTING_ROUNDS = 8;
const SETTLED = 1e-9;

export const isWrong = (state: number): boolean => state === 1 || state === 2;
export const errorOf = (wire: Marginal): number => Math.min(1, wire[1] + wire[2]);
export const bothWrong = (pair: JointTable): number => pair[5] + pair[6] + pair[9] + pair[10];
export const faultFree = (one: number): Marginal => [1 - one, 0, 0, one];

/** Born with fractions, so that the engine stores its copies as doubles from the start. */
const NO_MASS = Array.from({ length: CELLS }, () => 0.5).fill(0);
export const emptyTable = (): number[] => NO_MASS.slice();

export function independent(first: Marginal, second: Marginal): JointTable {
  const table = emptyTable();
  for (let cell = 0; cell < CELLS; cell++) table[cell] = first[cell >> 2] * second[cell & 3];
  return table;
}

export function withItself(wire: Marginal): JointTable {
  const table = emptyTable();
  for (let state = 0; state < STATES; state++) table[5 * state] = wire[state];
  return table;
}

export function transposed(pair: JointTable): JointTable {
  const table = emptyTable();
  for (let cell = 0; cell < CELLS; cell++) table[cell] = pair[4 * (cell & 3) + (cell >> 2)];
  return table;
}

/** The table of a and b, where they depend on each other only through m. */
export function through(am: JointTable, m: Marginal, mb: JointTable): JointTable {
  const table = emptyTable();
  for (let cell = 0; cell < CELLS; cell++) {
    if (am[cell] === 0 || m[cell & 3] === 0) continue;
    const given = am[cell] / m[cell & 3];
    for (let b = 0; b < STATES; b++) table[(cell & 12) + b] += given * mb[4 * (cell & 3) + b];
  }
  return table;
}

/**
 * The states of three wires, at `16 * u + 4 * v + w`, from their pairs. It starts from the paper's product of
 * coefficients, which need not even sum to 1, and rescales that to each pair in turn.
 */
export function triple(
  uv: JointTable,
  uw: JointTable,
  vw: JointTable,
  [u, v, w]: readonly Marginal[],
): Float64Array {
  let count = 0;
  for (let cell = 0; cell < TRIPLE.length; cell++) {
    const product = uv[cell >> 2] * uw[UW[cell]] * vw[cell & 15];
    const alone = u[cell >> 4] * v[(cell >> 2) & 3] * w[cell & 3];
    TRIPLE[cell] = product > 0 && alone > 0 ? product / alone : 0;
    if (TRIPLE[cell] > 0) POSSIBLE[count++] = cell;
  }
  for (let round = 0; round < FITTING_ROUNDS; round++)
    if (rescale(count, VW, vw) + rescale(count, UW, uw) + rescale(count, UV, uv) < SETTLED) break;
  return TRIPLE;
}

/** Reused: what `triple` returns holds until its next call. */
const TRIPLE = new Float64Array(STATES * CELLS);
const POSSIBLE = new Uint8Array(TRIPLE.length);
const SUMS = new Float64Array(CELLS);
const UV = POSSIBLE.map((_, cell) => cell >> 2);
const UW = POSSIBLE.map((_, cell) => 4 * (cell >> 4) + (cell & 3));
const VW = POSSIBLE.map((_, cell) => cell & 15);

/** Returns how much probability it moved. */
function rescale(count: number, pairOf: Uint8Array, wanted: JointTable): number {
  for (let cell = 0; cell < CELLS; cell++) SUMS[cell] = 0;
  for (let at = 0; at < count; at++) SUMS[pairOf[POSSIBLE[at]]] += TRIPLE[POSSIBLE[at]];
  let moved = 0;
  for (let at = 0; at < count; at++) {
    const cell = POSSIBLE[at];
    const before = TRIPLE[cell];
    if (before > 0) TRIPLE[cell] = (before / SUMS[pairOf[cell]]) * wanted[pairOf[cell]];
    moved += Math.abs(TRIPLE[cell] - before);
  }
  return moved;
}

/**
 * Gives an estimated table exactly these marginals, which implies the paper's bounds on a coefficient. Rows
 * and columns that hold too much are scaled down, and what is then missing is spread independently.
 */
export function reconciled(table: number[], first: Marginal, second: Marginal): JointTable {
  const row = (s: number): number => table[4 * s] + table[4 * s + 1] + table[4 * s + 2] + table[4 * s + 3];
  const column = (t: number): number => table[t] + table[4 + t] + table[8 + t] + table[12 + t];
  for (let s = 0; s < STATES; s++) {
    const sum = row(s);
    if (sum > first[s]) for (let t = 0; t < STATES; t++) table[4 * s + t] *= first[s] / sum;
  }
  let missing = 0;
  for (let t = 0; t < STATES; t++) {
    const sum = column(t);
    if (sum > second[t]) for (let s = 0; s < STATES; s++) table[4 * s + t] *= second[t] / sum;
    SUMS[t] = Math.max(0, second[t] - sum);
    missing += SUMS[t];
  }
  for (let s = 0; s < STATES && missing > 0; s++) {
    const short = Math.max(0, first[s] - row(s));
    for (let t = 0; t < STATES; t++) table[4 * s + t] += short * (SUMS[t] / missing);
  }
  return table;
}
