// Just enough of WebAssembly's binary format for a module of functions that work on another's memory.

/** Bytes, in any nesting. */
export type Code = number | readonly Code[];

export const [I32, V128] = [0x7f, 0x7b];
const SIMD = 0xfd;

export const op = {
  get: (local: number): Code => [0x20, unsigned(local)],
  set: (local: number): Code => [0x21, unsigned(local)],
  constant: (value: number): Code => [0x41, signed(value)],
  load: (offset: number): Code => [0x28, 2, unsigned(offset)],
  add: 0x6a,
  shiftLeft: 0x74,
  isLess: 0x49,
  /** Runs the body, and again while it leaves a value other than 0. */
  repeat: (body: Code): Code => [0x03, 0x40, body, 0x0d, 0, 0x0b],
  loadVector: (offset: number): Code => [SIMD, 0x00, 4, unsigned(offset)],
  storeVector: (offset: number): Code => [SIMD, 0x0b, 4, unsigned(offset)],
  not: [SIMD, 0x4d],
  and: [SIMD, 0x4e],
  andNot: [SIMD, 0x4f],
  or: [SIMD, 0x50],
  xor: [SIMD, 0x51],
} as const;

export interface FunctionBody {
  /** How many of which type, after the parameters. */
  readonly locals: readonly (readonly [count: number, type: number])[];
  readonly code: Code;
}

/** The functions take this many integers and return nothing. They fill `env.table` from `firstSlot` on. */
export function moduleOf(
  parameters: number,
  functions: readonly FunctionBody[],
  firstSlot: number,
): Uint8Array<ArrayBuffer> {
  const section = (id: number, entries: readonly Code[]): Code => [id, sized(list(entries))];
  const name = (text: string): Code => list([...Buffer.from(text)]);
  const body = ({ locals, code }: FunctionBody): Code =>
    sized([list(locals.map(([count, type]) => [unsigned(count), type])), code, 0x0b]);
  return Uint8Array.from(
    flatten([
      [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
      section(1, [[0x60, list(new Array<number>(parameters).fill(I32)), list([])]]),
      section(2, [
        [name('env'), name('table'), 0x01, 0x70, 0x00, 0],
        [name('env'), name('memory'), 0x02, 0x00, 0],
      ]),
      section(
        3,
        functions.map(() => 0),
      ),
      section(9, [[0x00, op.constant(firstSlot), 0x0b, list(functions.map((_, at) => unsigned(at)))]]),
      section(10, functions.map(body)),
    ]),
  );
}

function list(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function sized(code: Code): Code {
  return list(flatten(code));
}

function flatten(code: Code, bytes: number[] = []): number[] {
  if (typeof code === 'number') bytes.push(code);
  else for (let at = 0; at < code.length; at++) flatten(code[at], bytes);
  return bytes;
}

/** LEB128. */
function unsigned(value: number): Code {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

function signed(value: number): Code {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}
