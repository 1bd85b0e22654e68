// The Yosys that has slang handles C++ exceptions with WebAssembly's `try_table`, which Node 20 lacks. It has
// the older `try`, which can say the same. A C++ program has one tag, whose payload is the address of the
// exception, so that address can stand for an `exnref`.

const HEADER_BYTES = 8;
const [CUSTOM_SECTION, TYPE_SECTION, CODE_SECTION] = [0, 1, 10];
const [EXNREF, I32] = [0x69, 0x7f];
const [BLOCK, IF, TRY, CATCH, THROW, RETHROW, THROW_REF, END, BR, BR_TABLE] = [
  0x02, 0x04, 0x06, 0x07, 0x08, 0x09, 0x0a, 0x0b, 0x0c, 0x0e,
];
const [CATCH_ALL, TRY_TABLE, F32_CONST, F64_CONST, PREFIX] = [0x19, 0x1f, 0x43, 0x44, 0xfc];
const TAG = 0;

/** What stands for `catch`, `catch_ref`, `catch_all` and `catch_all_ref`. The second needs the address twice. */
const HANDLERS = [
  [CATCH, TAG],
  [CATCH, TAG, TRY, I32, RETHROW, 1, CATCH, TAG, END],
  [CATCH_ALL],
  [CATCH, TAG],
];

/** How many numbers follow an opcode, and one behind `PREFIX`. */
const OPERANDS = new Uint8Array(256)
  .fill(1, 0x08, 0x09) // throw
  .fill(1, 0x0c, 0x0e) // br, br_if
  .fill(1, 0x10, 0x11) // call
  .fill(2, 0x11, 0x12) // call_indirect
  .fill(1, 0x20, 0x27) // locals, globals and tables
  .fill(2, 0x28, 0x3f) // loads and stores
  .fill(1, 0x3f, 0x43); // the memory's size, and integers
const PREFIXED_OPERANDS = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1];

/** The same program, for an engine without `try_table`. Names and debugging data are left out. */
export function withOlderExceptions(wasm: Uint8Array): Uint8Array<ArrayBuffer> {
  return new Rewriter(wasm).module();
}

function leb128(value: number): number[] {
  return value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...leb128(value >>> 7)];
}

/** Reads the input once, and copies whatever it does not replace. */
class Rewriter {
  private readonly output: Buffer<ArrayBuffer>;
  private at = HEADER_BYTES;
  private copied = 0;
  private written = 0;

  constructor(private readonly input: Uint8Array) {
    this.output = Buffer.alloc(2 * input.length);
  }

  module(): Uint8Array<ArrayBuffer> {
    while (this.at < this.input.length) {
      const start = this.at;
      const section = this.input[this.at++];
      if (section === TYPE_SECTION) this.sized(() => this.each(() => this.signature()));
      else if (section === CODE_SECTION) this.sized(() => this.each(() => this.sized(() => this.body())));
      else this.skip(this.number());
      if (section === CUSTOM_SECTION) this.replace(start, []);
    }
    this.replace(this.at, []);
    return this.output.subarray(0, this.written);
  }

  private signature(): void {
    this.skip(1);
    this.each(() => this.type());
    this.each(() => this.type());
  }

  private body(): void {
    this.each(() => {
      this.number();
      this.type();
    });
    /** What goes before the `end` of each open block. */
    const handlers: (number[] | undefined)[] = [undefined];
    while (handlers.length > 0) {
      const start = this.at;
      const opcode = this.input[this.at++];
      if (opcode >= BLOCK && opcode <= IF) {
        this.type();
        handlers.push(undefined);
      } else if (opcode === TRY_TABLE) {
        this.replace(start, [TRY]);
        this.type();
        handlers.push(this.clauses());
      } else if (opcode === END) {
        const handler = handlers.pop();
        if (handler) this.replace(start, [...handler, END]);
      } else if (opcode === THROW_REF) this.replace(start, [THROW, TAG]);
      else if (opcode === BR_TABLE) this.skipNumbers(this.number() + 1);
      else if (opcode === F32_CONST) this.skip(4);
      else if (opcode === F64_CONST) this.skip(8);
      else this.skipNumbers(opcode === PREFIX ? PREFIXED_OPERANDS[this.number()] : OPERANDS[opcode]);
    }
  }

  /** Takes the clauses out of a `try_table`, and gives them as handlers, which lie one block further in. */
  private clauses(): number[] {
    const start = this.at;
    const handlers: number[] = [];
    this.each(() => {
      const kind = this.number();
      const namesTag = kind < 2;
      if (namesTag) this.number();
      handlers.push(...HANDLERS[kind], BR, ...leb128(this.number() + 1));
    });
    this.replace(start, []);
    return handlers;
  }

  private type(): void {
    const start = this.at;
    this.number();
    if (this.input[start] === EXNREF) this.replace(start, [I32]);
  }

  /** Rewrites a part that starts with its length. The new one always takes five bytes, so it can be filled in later. */
  private sized(rewrite: () => void): void {
    const start = this.at;
    this.number();
    this.replace(start, [0, 0, 0, 0, 0]);
    const first = this.written;
    rewrite();
    this.replace(this.at, []);
    const size = this.written - first;
    for (let byte = 0; byte < 5; byte++)
      this.output[first - 5 + byte] = ((size >>> (7 * byte)) & 0x7f) | (byte < 4 ? 0x80 : 0);
  }

  /** Puts `bytes` in place of what was read since `start`. */
  private replace(start: number, bytes: readonly number[]): void {
    while (this.copied < start) this.output[this.written++] = this.input[this.copied++];
    for (const byte of bytes) this.output[this.written++] = byte;
    this.copied = this.at;
  }

  private each(item: () => void): void {
    for (let left = this.number(); left > 0; left--) item();
  }

  private number(): number {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.input[this.at++];
      value |= (byte & 0x7f) << shift;
      if (!(byte & 0x80)) return value;
    }
  }

  private skipNumbers(count: number): void {
    for (let left = count; left > 0; left--) this.number();
  }

  private skip(bytes: number): void {
    this.at += bytes;
  }
}
