// What happens to a result outside the circuit, as gates that never have a fault: adding its terms, hardening it,
// and working out what it should be. The kernel then needs to know none of these; it only compares words.
import {
  type Circuit,
  isResultSigned,
  signatureOf,
  type Operation,
  resultTypeOf,
} from '../../circuit/circuit.js';
import { OUTPUT_ROLES } from '../../circuit/outputs.js';
import type { Correction, Detection } from '../../metrics/hardening.js';
import type { Graph } from '../../graph/graph.js';
import { FALSE, type Literal, not } from '../../graph/literal.js';
import { resultOf } from '../../graph/unroll.js';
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
import { rangeOf, isSigned } from '../../numbers/formats.js';

/** The software behind one lane. */
export class Software {
  readonly result: Word;
  private readonly graph: Graph;

  constructor(
    private readonly circuit: Circuit,
    private readonly lowered: LoweredCircuit,
    private readonly lane: number,
  ) {
    this.graph = lowered.graph;
    this.result = resultOf(circuit.lanes[lane], lowered.outputs, lowered.graph);
  }

  /** Wrapped to the result's width. Only for a circuit that has an operation. */
  exact(): Word {
    const { graph } = this;
    const width = this.result.length;
    const signed = signatureOf(this.circuit).map(isSigned);
    const operands = this.lowered.operands[this.lane];
    const [x, y, addend] = operands.map((word, at) => resized(word, width, signed[at]));
    const product = (): Word => multiply(graph, x, operands[1], signed[1]);
    const builders: Record<Operation, () => Word> = {
      add: () => add(graph, x, y),
      sub: () => subtract(graph, x, y),
      mul: product,
      mac: () => add(graph, product(), addend),
    };
    return builders[this.circuit.op as Operation]();
  }

  corrected(hardening: Correction): Word {
    const { graph, result } = this;
    const signed = isResultSigned(this.circuit);
    if (hardening.kind === 'sign-extend')
      return resized(result.slice(0, hardening.bits), result.length, signed);
    const range = rangeOf(resultTypeOf(this.circuit));
    const { low, high } = hardening.bounds;
    const lowWord = constantWord(low > range.low ? low : range.low, result.length);
    const highWord = constantWord(high < range.high ? high : range.high, result.length);
    const under = isLess(graph, result, lowWord, signed);
    const over = isLess(graph, highWord, result, signed);
    if (hardening.kind === 'clamp') {
      return result.map((bit, at) => graph.mux(under, graph.mux(over, bit, highWord[at]), lowWord[at]));
    }
    const inside = not(graph.or(under, over));
    return result.map((bit) => graph.and(inside, bit));
  }

  flag(hardening: Detection): Literal {
    const { graph, circuit } = this;
    const any = (bits: Word): Literal => bits.reduce((x, y) => graph.or(x, y), FALSE);
    if (hardening.kind === 'alarms')
      return any(OUTPUT_ROLES.alarm.bits(circuit).map((bit) => this.lowered.outputs[bit]));
    const [actual, predicted] = [this.result, this.exact()].map((word) =>
      residue(graph, word, isResultSigned(circuit), hardening.modulus),
    );
    return any(actual.map((bit, at) => graph.xor(bit, predicted[at])));
  }
}
