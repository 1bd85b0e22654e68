// What happens to a result outside the circuit, as gates that never have a fault: adding its terms, judging whether it
// is valid, and hardening it. The kernel then needs to know none of these; it only compares words.
import { type Circuit, isResultSigned, resultTypeOf } from '../../circuit/circuit.js';
import { isReady, OUTPUT_ROLES } from '../../circuit/outputs.js';
import type { Correction, Detection } from '../../metrics/hardening.js';
import type { Graph } from '../../graph/graph.js';
import { FALSE, type Literal, not } from '../../graph/literal.js';
import { resultOf } from '../../graph/unroll.js';
import { constantWord, isLess, residue, resized, type Word } from '../../graph/words.js';
import { rangeOf } from '../../numbers/formats.js';

/** What the software is given. Those that the host has to supply are made only if they are asked for. */
export interface Readings {
  /** By the netlist's output bits, when the result is read. */
  readonly outputs: Word;
  /** The same from the fault-free circuit. */
  faultFree(): Word;
  exact(lane: number): Word;
}

/** The software behind one lane. */
export class Software {
  readonly result: Word;
  /** `ready` never came. */
  readonly isMissing: Literal;
  /** That, or a watched output differs. */
  readonly isInvalid: Literal;

  constructor(
    readonly graph: Graph,
    private readonly circuit: Circuit,
    private readonly readings: Readings,
    private readonly lane: number,
  ) {
    const { outputs } = readings;
    this.result = resultOf(circuit.lanes[lane], outputs, graph);
    this.isMissing = not(isReady(circuit, outputs, graph));
    const watched = OUTPUT_ROLES.watched.bits(circuit);
    this.isInvalid = this.any([
      this.isMissing,
      ...watched.map((bit) => graph.xor(outputs[bit], readings.faultFree()[bit])),
    ]);
  }

  exact(): Word {
    return this.readings.exact(this.lane);
  }

  faultFree(): Word {
    return resultOf(this.circuit.lanes[this.lane], this.readings.faultFree(), this.graph);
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
    if (hardening.kind === 'alarms')
      return this.any(OUTPUT_ROLES.alarm.bits(circuit).map((bit) => this.readings.outputs[bit]));
    const [actual, predicted] = [this.result, this.exact()].map((word) =>
      residue(graph, word, isResultSigned(circuit), hardening.modulus),
    );
    const differs = this.any(actual.map((bit, at) => graph.xor(bit, predicted[at])));
    return graph.and(differs, not(this.isMissing));
  }

  private any(bits: Word): Literal {
    return bits.reduce((x, y) => this.graph.or(x, y), FALSE);
  }
}
