// Turns a macro's code into a WebAssembly function, whose inner values stay in registers instead of planes.
import { AND, AND_NOT, COPY, NOR, NOT, XOR } from '../../graph/ops.js';
import { FIRST_INNER, FIRST_OUTPUT, MACRO_NETS, MAX_GATES, PLANE } from '../assembly/layout.js';
import { type Code, type FunctionBody, I32, moduleOf, op, V128 } from './wasm.js';

// The function's locals. Its parameters are the macro's record, the table of each net's plane, and the planes to fill.
const [RECORD, PLANES, OUTPUTS, INPUTS] = [0, 1, 2, 4];
const TURNS = INPUTS + FIRST_OUTPUT;
const VALUES = TURNS + 1;
/** Bytes of each plane in one turn of the loop. More would run a little faster, and compile much slower. */
const STRIDE = 64;

const GATES: Readonly<Record<number, (x: Code, y: Code) => Code>> = {
  [AND]: (x, y) => [x, y, op.and],
  [AND_NOT]: (x, y) => [x, y, op.andNot],
  [NOR]: (x, y) => [x, y, op.or, op.not],
  [XOR]: (x, y) => [x, y, op.xor],
  [NOT]: (x) => [x, op.not],
  [COPY]: (x) => x,
};

/** A module that puts routine n into slot n + 1 of the kernel's table. */
export function compileRoutines(routines: readonly Uint8Array[]): WebAssembly.Module {
  return new WebAssembly.Module(moduleOf(INPUTS, routines.map(bodyOf), 1));
}

function bodyOf(code: Uint8Array): FunctionBody {
  const [inputs, outputs] = [new Set<number>(), new Set<number>()];
  const gates: Code[] = [];
  for (let at = 0; at < code.length; at += 4) {
    const [gate, target, x, y] = code.subarray(at, at + 4);
    for (const local of [x, y]) if (local < FIRST_OUTPUT) inputs.add(local);
    if (target < FIRST_INNER) outputs.add(target);
    gates.push(GATES[gate](op.get(VALUES + x), op.get(VALUES + y)), op.set(VALUES + target));
  }
  const planeOf = (local: number): number =>
    local < FIRST_OUTPUT ? INPUTS + local : OUTPUTS + local - FIRST_OUTPUT;
  const advance = (local: number): Code => [op.get(local), op.constant(STRIDE), op.add, op.set(local)];
  const findPlane = (input: number): Code => [
    [op.get(RECORD), op.load(4 * (MACRO_NETS + input)), op.constant(2), op.shiftLeft],
    [op.get(PLANES), op.add, op.load(0), op.set(planeOf(input))],
  ];
  const vector = (offset: number): Code => [
    [...inputs].map((input) => [op.get(planeOf(input)), op.loadVector(offset), op.set(VALUES + input)]),
    gates,
    [...outputs].map((output) => [op.get(planeOf(output)), op.get(VALUES + output), op.storeVector(offset)]),
  ];
  const turn = [
    Array.from({ length: STRIDE / 16 }, (_, at) => vector(16 * at)),
    [...inputs, ...outputs].map((local) => advance(planeOf(local))),
    [advance(TURNS), op.get(TURNS), op.constant(PLANE), op.isLess],
  ];
  return {
    locals: [
      [VALUES - INPUTS, I32],
      [FIRST_INNER + Math.min(MAX_GATES, code.length / 4), V128],
    ],
    code: [[...inputs].map(findPlane), op.repeat(turn)],
  };
}
