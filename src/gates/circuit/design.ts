import type { Operation } from './circuit.js';

/** A port, a slice or a sum as text; or a list of ports and slices, lowest first. */
export type Signal = string | readonly string[];

export interface LaneDesign {
  readonly a: Signal;
  readonly b: Signal;
  readonly c?: Signal;
  readonly result: Signal;
}

/** By input port or slice. */
export type Values = Readonly<Record<string, bigint>>;

/** How a design file says to operate a circuit. */
export interface Wiring {
  readonly op?: Operation;
  readonly tie?: Values;
  readonly clock?: readonly string[];
  readonly setup?: readonly Values[];
  readonly latency?: number;
  readonly alarms?: readonly string[];
  readonly ignore?: readonly string[];
  readonly mechanisms?: readonly string[];
  readonly lanes?: readonly LaneDesign[];
  /** `file:line` of the entry with these keys, for messages. */
  placeOf(...keys: (string | number)[]): string;
}
