import { AND, AND_NOT, COPY, NOR, NOT, XOR } from '../../graph/ops';
import { PLANE } from './layout';

function gate(op: i32, x: v128, y: v128): v128 {
  if (op == AND) return v128.and(x, y);
  if (op == AND_NOT) return v128.andnot(x, y);
  if (op == NOR) return v128.not(v128.or(x, y));
  if (op == XOR) return v128.xor(x, y);
  return op == NOT ? v128.not(x) : x;
}

function sweep(op: i32, to: usize, x: usize, y: usize): void {
  for (const end = to + PLANE; to < end; to += 128, x += 128, y += 128) {
    v128.store(to, inline.always(gate(op, v128.load(x), v128.load(y))));
    v128.store(to, inline.always(gate(op, v128.load(x, 16), v128.load(y, 16))), 16);
    v128.store(to, inline.always(gate(op, v128.load(x, 32), v128.load(y, 32))), 32);
    v128.store(to, inline.always(gate(op, v128.load(x, 48), v128.load(y, 48))), 48);
    v128.store(to, inline.always(gate(op, v128.load(x, 64), v128.load(y, 64))), 64);
    v128.store(to, inline.always(gate(op, v128.load(x, 80), v128.load(y, 80))), 80);
    v128.store(to, inline.always(gate(op, v128.load(x, 96), v128.load(y, 96))), 96);
    v128.store(to, inline.always(gate(op, v128.load(x, 112), v128.load(y, 112))), 112);
  }
}

/** One gate on whole planes. Each branch gets a loop of its own, with no test inside. */
export function applyGate(op: i32, to: usize, x: usize, y: usize): void {
  if (op == XOR) inline.always(sweep(XOR, to, x, y));
  else if (op == AND) inline.always(sweep(AND, to, x, y));
  else if (op == AND_NOT) inline.always(sweep(AND_NOT, to, x, y));
  else if (op == NOR) inline.always(sweep(NOR, to, x, y));
  else if (op == NOT) inline.always(sweep(NOT, to, x, y));
  else inline.always(sweep(COPY, to, x, y));
}
