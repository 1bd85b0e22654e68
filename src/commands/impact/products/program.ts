// A multiplier as a program for the kernel, with an input that switches each of some faults on.
import { operate } from '../../../gates/circuit/operate.js';
import { type Fault, faultAt, siteOf } from '../../../gates/faults/sites.js';
import { FALSE, Graph, type Literal } from '../../../gates/graph/graph.js';
import { cutIntoMacros } from '../../../gates/sim/plan/macros.js';
import { assemble, type Program } from '../../../gates/sim/plan/program.js';
import { shapesOf } from '../../../gates/sim/plan/shape.js';
import { add, constantWord, resized, type Word } from '../../../gates/graph/words.js';
import { activationBits, type Multiplier, WEIGHT_BITS } from './multiplier.js';

/**
 * The program has one operand: the weight's bits, then the activation's. Every lane gets that pair, sign-extended.
 * A second list of inputs, which no stimulus drives, holds the switches.
 */
export function switchedProgram(
  { circuit, columns, swap }: Multiplier,
  faults: readonly Fault[],
): { program: Program; switches: readonly number[] } {
  const graph = new Graph(true);
  const inputWord = (length: number): Word => Array.from({ length }, () => graph.input());
  const [weight, activation] = [inputWord(WEIGHT_BITS), inputWord(activationBits(columns))];
  const inputs = new Map<number, Literal>();
  for (const { operands } of circuit.lanes) {
    (swap ? [activation, weight] : [weight, activation]).forEach((word, operand) => {
      const bits = operands[operand];
      resized(word, bits.length, true).forEach((literal, at) => inputs.set(bits[at], literal));
    });
  }

  const switches = new Map([...new Set(faults)].map((fault) => [fault, graph.input()]));
  const sites = new Set(faults.map(siteOf));
  const outputs = operate(circuit, inputs, graph, (site, signal) => {
    if (!sites.has(site)) return signal;
    const [low = FALSE, high = FALSE] = [0, 1].map((stuck) => switches.get(faultAt(site, stuck)));
    return graph.or(graph.and(signal, graph.not(low)), high);
  });
  const results = circuit.lanes.map(({ terms, offset }) =>
    terms
      .map((bits): Word => bits.map((bit) => outputs[bit]))
      .reduce((sum, term) => add(graph, sum, term), constantWord(offset, terms[0].length))
      .map((literal) => graph.nodeOf(literal)),
  );

  const read = new Set(results.flat());
  const macros = cutIntoMacros(graph, graph.gatesBehind(read), read);
  const nodesOf = (word: Word): number[] => word.map((literal) => literal >> 1);
  const { operands, ...program } = assemble(graph, macros, shapesOf(graph, macros), {
    operands: [[nodesOf([...weight, ...activation]), nodesOf(faults.map((f) => switches.get(f) as Literal))]],
    views: results.map((word) => [{ word, reference: word, mask: 0, isCorrection: false }]),
  });
  const [[pair, switchNets]] = operands;
  return { program: { ...program, operands: [[pair]] }, switches: switchNets };
}
