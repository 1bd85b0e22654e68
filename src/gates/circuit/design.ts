import type { Operation } from './circuit.js';

/** A port, a slice or a sum as text; or a list of ports and slices, lowest first. */
export type Signal = string | readonly string[];

export interface ProductDesign {
  readonly a: Signal;
  readonly b: Signal;
  /** So many products, each `stride` bits above the one before. */
  readonly repeat?: number;
  readonly stride?: number;
}

/** It has either `a` and `b`, or `products`. The addend is `c` or `addend`. */
export interface LaneDesign {
  readonly a?: Signal;
  readonly b?: Signal;
  readonly c?: Signal;
  readonly products?: readonly ProductDesign[];
  readonly addend?: Signal;
  readonly result?: Signal;
}

/** By input port or slice. */
export type Values = Readonly<Record<string, bigint>>;

/** How a design file says to operate a circuit. The keys of a sum describe its only lane. */
export interface Wiring extends Pick<LaneDesign, 'products' | 'addend' | 'result'> {
  readonly op?: Operation;
  readonly shift?: number;
  readonly tie?: Values;
  /** In a mode with a `tie` of its own: the design's, which holds for the inputs that the mode leaves open. */
  readonly inheritedTie?: Values;
  readonly clock?: readonly string[];
  readonly setup?: readonly Values[];
  readonly steps?: readonly Values[];
  readonly accumulate?: number;
  readonly latency?: number;
  readonly ready?: string;
  readonly alarms?: readonly string[];
  readonly watch?: readonly string[];
  readonly ignore?: readonly string[];
  readonly mechanisms?: readonly string[];
  readonly scope?: string;
  readonly lanes?: readonly LaneDesign[];
  /** `file:line` of the entry with these keys, for messages. */
  placeOf(...keys: (string | number)[]): string;
}
