// Apart from the rest, so that the command line can list them without loading it.

export const FAULT_MODELS = ['stuck-at', 'flip'] as const;
/** Of each bit's faults, exactly one changes it. */
export const FAULTS_PER_BIT: Readonly<Record<WeightFaultModel, number>> = { 'stuck-at': 2, flip: 1 };
export const GROUPINGS = ['network', 'layer', 'bit', 'layer-bit'] as const;
/** Those whose sample can be sized beforehand. */
export const PLANNED_METHODS = ['one-step', 'data-aware'] as const;
export const METHODS = ['iterative', 'halving', ...PLANNED_METHODS, 'exhaustive'] as const;
export const STRATA = ['bit', 'none'] as const;

export type WeightFaultModel = (typeof FAULT_MODELS)[number];
export type Grouping = (typeof GROUPINGS)[number];
export type Method = (typeof METHODS)[number];

/** A data-aware guess is about one bit, so it gets a group for each. */
export const usualGrouping = (method?: Method): Grouping =>
  method === 'data-aware' ? 'layer-bit' : 'network';

/** Follows a margin, in a sentence. */
export const EACH: Readonly<Record<Grouping, string>> = {
  network: '',
  layer: ' in each layer',
  bit: ' in each bit',
  'layer-bit': ' in each bit of each layer',
};
