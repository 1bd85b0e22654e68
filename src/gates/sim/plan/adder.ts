// Proves that some gates add, whatever their structure: ripple, lookahead or prefix.
import { abs } from '../../metrics/sums.js';
import { type Algebra, PLANES } from '../../netlist/logic.js';
import { AND, AND_NOT, COPY, NOR, XOR } from '../assembly/layout.js';
import { Diagrams } from './diagrams.js';
import { FALSE, type Graph } from '../../graph/graph.js';
import { add, constantWord, type Word } from '../../graph/words.js';

/** Diagrams recurse once for each. */
const MAX_INPUTS = 1024;

/** Gates cut out of a graph. Their values are numbered: the constant 0, the inputs, the gates. */
interface Part {
  /** As nodes of the graph; first those of the word's low bits, which keeps the diagrams small. */
  readonly inputs: readonly number[];
  /** Three numbers for each gate: operation, x, y. */
  readonly gates: readonly number[];
  readonly word: Word;
}

/**
 * Inputs of the gates `inside`, with weights such that the word is Σ weight · input, plus a function of the other
 * inputs alone, modulo its width. That is proven for all values of the inputs; if it cannot be, there are none.
 */
export function weighInputs(graph: Graph, inside: Uint8Array, word: Word): Map<number, bigint> {
  const part = partOf(graph, inside, word);
  if (part.inputs.length > MAX_INPUTS) return new Map();
  const [amongZeros, amongOnes] = [guessWeights(part, false), guessWeights(part, true)];
  const weights = amongZeros.map((weight, at) => (weight === amongOnes[at] ? weight : 0n));
  if (!addsUp(part, weights)) return new Map();
  return new Map(part.inputs.flatMap((node, at) => (weights[at] === 0n ? [] : [[node, weights[at]]])));
}

function partOf({ ops, xs, ys, size }: Graph, inside: Uint8Array, word: Word): Part {
  const inputs: number[] = [];
  const nodes: number[] = [];
  const isMet = new Uint8Array(size).fill(1, 0, 1);
  const pastTaps = (node: number): number => {
    while (inside[node] && ops[node] === COPY) node = xs[node];
    return node;
  };
  for (const bit of word) {
    const waiting = [bit >> 1];
    while (waiting.length > 0) {
      const node = pastTaps(waiting.pop() as number);
      if (isMet[node]) continue;
      isMet[node] = 1;
      (inside[node] ? nodes : inputs).push(node);
      if (inside[node]) waiting.push(xs[node], ys[node]);
    }
  }
  nodes.sort((x, y) => x - y);
  const numbers = new Map([0, ...inputs, ...nodes].map((node, at) => [node, at]));
  const numberOf = (node: number): number => numbers.get(pastTaps(node)) as number;
  return {
    inputs,
    gates: nodes.flatMap((node) => [ops[node], numberOf(xs[node]), numberOf(ys[node])]),
    word: word.map((bit) => 2 * numberOf(bit >> 1) + (bit & 1)),
  };
}

function evaluate<Value>({ gates, word }: Part, inputs: readonly Value[], algebra: Algebra<Value>): Value[] {
  const values = [algebra.constant(false), ...inputs];
  for (let at = 0; at < gates.length; at += 3) {
    const op = gates[at];
    const x = values[gates[at + 1]];
    const y = values[gates[at + 2]];
    if (op === AND) values.push(algebra.and(x, y));
    else if (op === AND_NOT) values.push(algebra.and(x, algebra.not(y)));
    else if (op === XOR) values.push(algebra.xor(x, y));
    else values.push(algebra.not(op === NOR ? algebra.or(x, y) : x));
  }
  return word.map((bit) => (bit & 1 ? algebra.not(values[bit >> 1]) : values[bit >> 1]));
}

/** What each input adds as it rises, while all others have this value. */
function guessWeights(part: Part, others: boolean): bigint[] {
  // Input n differs from the others in pattern n, and the pattern after the last has no such input.
  const planes = part.inputs.map((_, at) => PLANES.constant(others) ^ (1n << BigInt(at)));
  const weights = planes.map(() => 0n);
  evaluate(part, planes, PLANES).forEach((plane, bit) => {
    const isSet = plane < 0n;
    const step = (isSet === others ? 1n : -1n) << BigInt(bit);
    for (const input of setBits(isSet ? ~plane : plane)) weights[input] += step;
  });
  return weights.map((weight) => BigInt.asIntN(part.word.length, weight));
}

function addsUp(part: Part, weights: readonly bigint[]): boolean {
  // A Kogge-Stone adder takes about 3 · width² nodes.
  const diagrams = new Diagrams(8192 + 8 * part.word.length ** 2);
  const variables = weights.map(() => diagrams.variable());
  // With w negative, w · x is w + |w| · not x.
  const rows: number[][] = [];
  const heights = part.word.map(() => 0);
  let constant = 0n;
  weights.forEach((weight, at) => {
    if (weight < 0n) constant += weight;
    for (const bit of setBits(abs(weight)))
      (rows[heights[bit]++] ??= part.word.map(() => FALSE))[bit] = variables[at] ^ Number(weight < 0n);
  });
  const others = variables.map((variable, at) => (weights[at] === 0n ? variable : FALSE));
  const rest = add(diagrams, evaluate(part, others, diagrams), constantWord(constant, part.word.length));
  // The last rows are the emptiest, and adding them first keeps the diagrams small.
  const sum = [rest, ...rows].reduceRight((total, row) => add(diagrams, total, row));
  return evaluate(part, variables, diagrams).every((bit, at) => bit === sum[at]) && !diagrams.isFull;
}

/** Their places, in a value from 0. */
function setBits(value: bigint): number[] {
  const digits = value.toString(2);
  return Array.from(digits.matchAll(/1/g), ({ index }) => digits.length - 1 - index);
}
