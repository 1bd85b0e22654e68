/** The nodes that a change has reached. Each comes out once, after all that it reads. */
export class Worklist {
  private readonly bits: Int32Array;
  private first = 0;
  private last = -1;

  constructor(nodes: number) {
    this.bits = new Int32Array((nodes >> 5) + 1);
  }

  add(node: number): void {
    const word = node >> 5;
    this.bits[word] |= 1 << node;
    if (word < this.first) this.first = word;
    if (word > this.last) this.last = word;
  }

  /** The lowest node, or 0 if there is none. */
  take(): number {
    for (; this.first <= this.last; this.first++) {
      const word = this.bits[this.first];
      if (word === 0) continue;
      this.bits[this.first] = word & (word - 1);
      return 32 * this.first + 31 - Math.clz32(word & -word);
    }
    this.first = this.bits.length;
    this.last = -1;
    return 0;
  }
}
