// Puts questions to Yosys's `sat`. All names in the script are numbers.
import type { Executor } from '../../base/executor/task.js';
import { isInverted, nodeOf } from '../../gates/graph/literal.js';
import { XOR } from '../../gates/graph/ops.js';
import { YOSYS, type YosysJob, GAVE_UP } from '../../gates/import/yosys/run.js';
import type { Question } from './miter.js';
import { invertsX, invertsY } from './tapped.js';

/** The free nodes that are 1 in a solution; null if there is none. */
export type SatAnswer = ReadonlySet<number> | null;

/** Timers count milliseconds in 32 bits. */
const MAX_MILLISECONDS = 2 ** 31 - 1;

/** Undefined if the time or Yosys's memory runs out. */
export async function solve(
  questions: readonly Question[],
  executor: Executor,
  milliseconds: number,
): Promise<SatAnswer[] | undefined> {
  const free = questions.map(freeNodesOf);
  const job = jobOf(questions, free);
  const timeout = AbortSignal.timeout(Math.ceil(Math.min(milliseconds, MAX_MILLISECONDS)));
  const result = await executor.run(YOSYS, job, timeout).catch((error: unknown) => {
    if (!timeout.aborted) throw error;
  });
  if (!result) return undefined;
  if (result.output === null) {
    if (result.log.includes(GAVE_UP)) return undefined;
    throw new Error(`Yosys refused a SAT problem: ${result.log}`);
  }
  const reports = result.output.split('SAT solving finished - ').slice(1);
  if (reports.length !== questions.length) throw new Error(`Yosys left out an answer: ${result.output}`);
  return reports.map((report, at) => answerIn(report, free[at]));
}

function answerIn(report: string, free: readonly number[]): SatAnswer {
  if (report.startsWith('no model found')) return null;
  const digits = /^\s*\\free .* ([01]+)$/m.exec(report)?.[1];
  if (digits?.length !== free.length) throw new Error(`Yosys gave no solution that can be read: ${report}`);
  return new Set(free.filter((_, at) => digits[free.length - 1 - at] === '1'));
}

function freeNodesOf({ graph, gates, goal }: Question): number[] {
  const free = new Set([nodeOf(goal)]);
  for (const gate of gates) free.add(graph.xs[gate]).add(graph.ys[gate]);
  for (const gate of gates) free.delete(gate);
  return [...free];
}

function jobOf(questions: readonly Question[], free: readonly (readonly number[])[]): YosysJob {
  const script = questions.flatMap((_, at) => [
    `read_rtlil ${at}.il`,
    `tee -q -o ${at}.log sat -set goal 1 -show free`,
    'design -reset',
    // Only a back end reaches standard output, and this one copies its template there.
    `write_smt2 -tpl ${at}.log`,
  ]);
  const files = questions.map((question, at) => [`${at}.il`, moduleOf(question, free[at])] as const);
  return { script: script.join('\n'), files: Object.fromEntries(files) };
}

/** One wide cell for each kind of gate, which Yosys reads much faster than a cell for each gate. */
function moduleOf({ graph, gates, goal }: Question, free: readonly number[]): string {
  const { ops, xs, ys } = graph;
  const xors = gates.filter((gate) => ops[gate] === XOR);
  const ands = gates.filter((gate) => ops[gate] !== XOR);
  const names = new Map<number, string>();
  for (const [wire, nodes] of Object.entries({ free, xor: xors, and: ands }))
    nodes.forEach((node, at) => names.set(node, node === 0 ? "1'0" : `\\${wire} [${at}]`));
  const inverses = new Map<number, string>();
  const signal = (node: number, inverted = false): string => {
    if (inverted && !inverses.has(node)) inverses.set(node, `\\not [${inverses.size}]`);
    return (inverted ? inverses : names).get(node) as string;
  };
  const pins = (nodes: readonly number[]): string[][] => [
    nodes.map((gate) => signal(xs[gate], invertsX(ops[gate]))),
    nodes.map((gate) => signal(ys[gate], invertsY(ops[gate]))),
  ];
  const target = signal(nodeOf(goal), isInverted(goal));
  const cells = Object.entries({
    xor: pins(xors),
    and: pins(ands),
    not: [[...inverses.keys()].map((node) => signal(node))],
  }).filter(([, [a]]) => a.length > 0);
  return [
    'module \\question',
    `wire width ${free.length} input 1 \\free`,
    'wire output 2 \\goal',
    ...cells.map(([kind, [a]]) => `wire width ${a.length} \\${kind}`),
    ...cells.flatMap(([kind, inputs]) => cellOf(kind, inputs)),
    `connect \\goal ${target}`,
    'end\n',
  ].join('\n');
}

/** It drives the wire that is named after its kind. */
function cellOf(kind: string, inputs: readonly (readonly string[])[]): string[] {
  return [
    `cell $${kind} $${kind}s`,
    ...inputs.flatMap((bits, at) => [
      `parameter \\${'AB'[at]}_SIGNED 0`,
      `parameter \\${'AB'[at]}_WIDTH ${bits.length}`,
      `connect \\${'AB'[at]} { ${[...bits].reverse().join(' ')} }`,
    ]),
    `parameter \\Y_WIDTH ${inputs[0].length}`,
    `connect \\Y \\${kind}`,
    'end',
  ];
}
