export interface CountedPair {
  /** The weight. */
  readonly a: number;
  /** The activation. */
  readonly b: number;
  readonly count: number;
}

/** An activation less its zero point takes nine bits. */
const [WEIGHTS, ACTIVATIONS] = [256, 512];

export class PairCounts {
  private readonly counts = new Float64Array(WEIGHTS * ACTIVATIONS);

  /** Adds the counts of a weight with the activations from `firstB` up. */
  addRun(a: number, firstB: number, counts: Float64Array): void {
    const first = (a + WEIGHTS / 2) * ACTIVATIONS + firstB + ACTIVATIONS / 2;
    for (let at = 0; at < counts.length; at++) this.counts[first + at] += counts[at];
  }

  /** The most frequent first, then by a, then by b. */
  list(): CountedPair[] {
    const pairs: CountedPair[] = [];
    this.counts.forEach((count, at) => {
      const [a, b] = [Math.floor(at / ACTIVATIONS) - WEIGHTS / 2, (at % ACTIVATIONS) - ACTIVATIONS / 2];
      if (count > 0) pairs.push({ a, b, count });
    });
    return pairs.sort((x, y) => y.count - x.count);
  }
}
