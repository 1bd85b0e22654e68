// Apart from the rest, so that the command line can list them without loading it.

export const FAULT_MODELS = ['stuck-at', 'flip'] as const;
export const GROUPINGS = ['network', 'layer', 'bit', 'layer-bit'] as const;
/** Those whose sample can be sized beforehand. */
export const PLANNED_METHODS = ['one-step', 'data-aware'] as const;
export const METHODS = ['iterative', 'halving', ...PLANNED_METHODS, 'exhaustive'] as const;
export const STRATA = ['bit', 'none'] as const;

export type FaultModel = (typeof FAULT_MODELS)[number];
export type Grouping = (typeof GROUPINGS)[number];
export type Method = (typeof METHODS)[number];
