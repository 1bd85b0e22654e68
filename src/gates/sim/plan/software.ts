// What happens to a result outside the circuit, as gates that never have a fault: adding its terms, hardening it,
// and working out what it should be. The kernel then needs to know none of these; it only compares words.
import { type Circuit, isResultSigned } from '../../circuit/circuit.js';
import type { Correction, Detection } from '../../metrics/hardening.js';
import { FALSE, type Graph, type Literal } from '../../graph/graph.js';
import type { LoweredCircuit } from './lower.js';
import {
  add,
  constantWord,
  isLess,
  multiply,
  residue,
  resized,
  subtract,
  type Word,
} from '../../graph/words.js';
import { rangeOf } from '../../numbers/formats.js';

/** The software behind one lane. */
export class Software {
  readonly result: Word;
  private readonly graph: Graph;

  constructor(
    private readonly circuit: Circuit,
    private readonly lowered: LoweredCircuit,
    private readonly lane: number,
  ) {
    const { terms, offset } = circuit.lanes[lane];
    this.graph = lowered.graph;
    const words = terms.map((bits) => bits.map((bit) => lowered.outputs[bit]));
    this.result = words.reduce(
      (sum: Word, term) => add(this.graph, sum, term),
      constantWord(offset, terms[0].length),
    );
  }

  /** Wrapped to the result's width. */
  exact(): Word {
    const { graph } = this;
    const width = this.result.length;
    const { op, signed } = this.circuit;
    const [a, b, c = []] = this.lowered.operands[this.lane].map((nodes) => nodes.map((node) => 2 * node));
    const [x, y, z] = [a, b, c].map((operand) => resized(operand, width, signed && operand.length > 0));
    if (op === 'add' || op === 'sub') return (op === 'add' ? add : subtract)(graph, x, y);
    return add(graph, multiply(graph, x, b, signed), z);
  }

  corrected(hardening: Correction): Word {
    const { graph, result } = this;
    const signed = isResultSigned(this.circuit);
    if (hardening.kind === 'sign-extend')
      return resized(result.slice(0, hardening.bits), result.length, signed);
    const range = rangeOf(result.length, signed);
    const { low, high } = hardening.bounds;
    const lowWord = constantWord(low > range.low ? low : range.low, result.length);
    const highWord = constantWord(high < range.high ? high : range.high, result.length);
    const under = isLess(graph, result, lowWord, signed);
    const over = isLess(graph, highWord, result, signed);
    if (hardening.kind === 'clamp') {
      return result.map((bit, at) => graph.mux(under, graph.mux(over, bit, highWord[at]), lowWord[at]));
    }
    const inside = graph.not(graph.or(under, over));
    return result.map((bit) => graph.and(inside, bit));
  }

  flag(hardening: Detection): Literal {
    const { graph, circuit } = this;
    const any = (bits: Word): Literal => bits.reduce((x, y) => graph.or(x, y), FALSE);
    if (hardening.kind === 'alarms')
      return any((circuit.alarms ?? []).map((bit) => this.lowered.outputs[bit]));
    const [actual, predicted] = [this.result, this.exact()].map((word) =>
      residue(graph, word, isResultSigned(circuit), hardening.modulus),
    );
    return any(actual.map((bit, at) => graph.xor(bit, predicted[at])));
  }
}
