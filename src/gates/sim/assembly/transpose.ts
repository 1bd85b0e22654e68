// From planes to a value per pattern. Pattern 128v + 16r + j is bit r of byte j in a plane's vector v:
// in that order, one 8 x 8 bit transposition of eight vectors yields a byte per pattern, in sequence.
import { BLOCK, PLANE } from './layout';
import { entry } from './planes';

/** The bits of x, shifted down, that differ from those of y under the mask. */
function exchanged(x: v128, y: v128, shift: i32, mask: i8): v128 {
  return v128.and(v128.xor(i64x2.shr_u(x, shift), y), i8x16.splat(mask));
}

/** Finishes rows r and r + 1. */
function storePair(x: v128, y: v128, to: usize): void {
  const swap = inline.always(exchanged(x, y, 1, 0x55));
  v128.store(to, v128.xor(x, i64x2.shl(swap, 1)));
  v128.store(to, v128.xor(y, swap), 16);
}

/** Finishes rows r to r + 3. */
function storeFour(a: v128, b: v128, c: v128, d: v128, to: usize): void {
  const ac = inline.always(exchanged(a, c, 2, 0x33));
  const bd = inline.always(exchanged(b, d, 2, 0x33));
  inline.always(storePair(v128.xor(a, i64x2.shl(ac, 2)), v128.xor(b, i64x2.shl(bd, 2)), to));
  inline.always(storePair(v128.xor(c, ac), v128.xor(d, bd), to + 32));
}

/** Eight planes, given by a table of addresses, become a byte per pattern. */
export function planesToBytes(planes: usize, to: usize): void {
  for (let at: usize = 0; at < <usize>PLANE; at += 16, to += 128) {
    const a = v128.load(entry(planes, 0) + at);
    const b = v128.load(entry(planes, 1) + at);
    const c = v128.load(entry(planes, 2) + at);
    const d = v128.load(entry(planes, 3) + at);
    const e = v128.load(entry(planes, 4) + at);
    const f = v128.load(entry(planes, 5) + at);
    const g = v128.load(entry(planes, 6) + at);
    const h = v128.load(entry(planes, 7) + at);
    const ae = inline.always(exchanged(a, e, 4, 0x0f));
    const bf = inline.always(exchanged(b, f, 4, 0x0f));
    const cg = inline.always(exchanged(c, g, 4, 0x0f));
    const dh = inline.always(exchanged(d, h, 4, 0x0f));
    inline.always(
      storeFour(
        v128.xor(a, i64x2.shl(ae, 4)),
        v128.xor(b, i64x2.shl(bf, 4)),
        v128.xor(c, i64x2.shl(cg, 4)),
        v128.xor(d, i64x2.shl(dh, 4)),
        to,
      ),
    );
    inline.always(storeFour(v128.xor(e, ae), v128.xor(f, bf), v128.xor(g, cg), v128.xor(h, dh), to + 64));
  }
}

/** Four arrays of a byte per pattern become one of 32 bits per pattern. */
export function bytesToWords(a: usize, b: usize, c: usize, d: usize, to: usize): void {
  for (let at: usize = 0; at < <usize>BLOCK; at += 16, to += 64) {
    const w = v128.load(a + at);
    const x = v128.load(b + at);
    const y = v128.load(c + at);
    const z = v128.load(d + at);
    inline.always(storeWords(lowBytes(w, x), lowBytes(y, z), to));
    inline.always(storeWords(highBytes(w, x), highBytes(y, z), to + 32));
  }
}

function lowBytes(x: v128, y: v128): v128 {
  return v128.shuffle<u8>(x, y, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function highBytes(x: v128, y: v128): v128 {
  return v128.shuffle<u8>(x, y, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function storeWords(low: v128, high: v128, to: usize): void {
  v128.store(to, v128.shuffle<u16>(low, high, 0, 8, 1, 9, 2, 10, 3, 11));
  v128.store(to, v128.shuffle<u16>(low, high, 4, 12, 5, 13, 6, 14, 7, 15), 16);
}
