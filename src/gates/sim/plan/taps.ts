import { FALSE, type Graph, type Literal } from '../../graph/graph.js';

/** The taps at numbered places. A place gets one for each signal that passes it, as clock cycles may bring several. */
export class Taps {
  private readonly isWanted: Uint8Array;
  /** For each place, the position of its latest tap in the three lists below, in which 0 is none. */
  private readonly latest: Int32Array;
  private readonly signals: Literal[] = [FALSE];
  private readonly taps: Literal[] = [FALSE];
  private readonly earlier: number[] = [0];

  constructor(
    private readonly graph: Graph,
    wanted: readonly number[],
  ) {
    const count = wanted.reduce((most, place) => Math.max(most, place + 1), 0);
    this.isWanted = new Uint8Array(count);
    this.latest = new Int32Array(count);
    for (let at = 0; at < wanted.length; at++) this.isWanted[wanted[at]] = 1;
  }

  /** The signal after the place: its tap, if the place is wanted. */
  on(place: number, signal: Literal): Literal {
    const { latest, signals, taps, earlier } = this;
    if (place >= latest.length || !this.isWanted[place]) return signal;
    for (let at = latest[place]; at > 0; at = earlier[at]) if (signals[at] === signal) return taps[at];
    signals.push(signal);
    taps.push(this.graph.tap(signal));
    earlier.push(latest[place]);
    return taps[(latest[place] = taps.length - 1)];
  }

  /** For each place, a tap among these gates, or else `FALSE`; and the places that have more than one there. */
  among(gates: readonly number[]): { live: Int32Array; repeated: number[] } {
    const { latest, taps, earlier } = this;
    const isLive = new Uint8Array(this.graph.size);
    for (let at = 0; at < gates.length; at++) isLive[gates[at]] = 1;
    const live = new Int32Array(latest.length);
    const repeated: number[] = [];
    for (let place = 0; place < latest.length; place++) {
      for (let at = latest[place]; at > 0; at = earlier[at]) {
        if (!isLive[taps[at] >> 1]) continue;
        if (live[place] !== FALSE) repeated.push(place);
        live[place] = taps[at];
      }
    }
    return { live, repeated };
  }
}
