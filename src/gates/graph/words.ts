// Arithmetic on words of the graph.
import type { Algebra } from '../netlist/logic.js';
import type { Graph } from './graph.js';
import { FALSE, type Literal, not, TRUE } from './literal.js';

/** Lowest bit first. */
export type Word = readonly Literal[];

export function constantWord(value: bigint, width: number): Word {
  return Array.from({ length: width }, (_, bit) => ((value >> BigInt(bit)) & 1n ? TRUE : FALSE));
}

export function resized(word: Word, width: number, signed: boolean): Word {
  return Array.from({ length: width }, (_, bit) => word[bit] ?? (signed ? word[word.length - 1] : FALSE));
}

/** Modulo the width of x, as is the next. */
export function add(graph: Algebra<Literal>, x: Word, y: Word, carry = FALSE): Word {
  return x.map((bit, at) => {
    const other = y[at] ?? FALSE;
    const half = graph.xor(bit, other);
    const sum = graph.xor(half, carry);
    carry = graph.or(graph.and(bit, other), graph.and(half, carry));
    return sum;
  });
}

export function subtract(graph: Graph, x: Word, y: Word): Word {
  return add(graph, x, resized(y, x.length, false).map(not), TRUE);
}

export function isLess(graph: Graph, x: Word, y: Word, signed: boolean): Literal {
  return x.reduce((lessBelow, bit, at) => {
    const [left, right] = signed && at === x.length - 1 ? [y[at], bit] : [bit, y[at]];
    const less = graph.and(not(left), right);
    return graph.or(less, graph.and(graph.or(not(left), right), lessBelow));
  }, FALSE);
}

/** From 0 to modulus - 1. In a tree, so that a changed bit disturbs few gates. */
export function residue(graph: Graph, word: Word, signed: boolean, modulus: bigint): Word {
  const width = (modulus - 1n).toString(2).length;
  const limit = constantWord(modulus, width + 1);
  const terms = word.map((bit, at): Word => {
    const placeValue = (signed && at === word.length - 1 ? -1n : 1n) << BigInt(at);
    return constantWord(((placeValue % modulus) + modulus) % modulus, width).map((one) =>
      graph.and(one, bit),
    );
  });
  for (let at = 0; at + 1 < terms.length; at += 2) {
    const sum = add(graph, [...terms[at], FALSE], terms[at + 1]);
    const fits = isLess(graph, sum, limit, false);
    terms.push(
      subtract(graph, sum, limit)
        .slice(0, width)
        .map((bit, place) => graph.mux(fits, bit, sum[place])),
    );
  }
  return terms[terms.length - 1];
}
