import { type FaultList, classSite } from '../../gates/faults/list.js';
import { stuckOf } from '../../gates/faults/sites.js';
import { sumOf } from '../../base/lists.js';

/** A class, by the name that `run` gives it. */
export interface NamedClass {
  readonly site: string;
  readonly stuck: number;
  readonly classSize: number;
}

export function classAt(list: FaultList, at: number): NamedClass {
  return { site: classSite(list, at), stuck: stuckOf(list.faults[at]), classSize: list.classSizes[at] };
}

export interface Count {
  readonly classes: number;
  readonly faults: number;
}

export function countOf(classes: readonly NamedClass[]): Count {
  return { classes: classes.length, faults: sumOf(classes, ({ classSize }) => classSize) };
}
