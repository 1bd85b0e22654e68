// Apart from the rest, so that the command line can list them without loading it.

export const FLIP_FLOP_TYPES = ['input', 'weight', 'output', 'localControl', 'globalControl'] as const;
export type FlipFlopType = (typeof FLIP_FLOP_TYPES)[number];
export type ByType<Value = number> = Readonly<Record<FlipFlopType, Value>>;

export function byType<Value>(of: (type: FlipFlopType) => Value): ByType<Value> {
  return Object.fromEntries(FLIP_FLOP_TYPES.map((type) => [type, of(type)])) as ByType<Value>;
}

/** As prose has it: "local control". */
export const typeTitle = (type: string): string => type.replace('Control', ' control');

export const SAMPLERS = ['loss', 'uniform', 'mac', 'is', 'is-b'] as const;
export type SamplerName = (typeof SAMPLERS)[number];
export const METHODS = [...SAMPLERS, 'exhaustive'] as const;
export type Method = (typeof METHODS)[number];

export const PRESETS = ['systolic', 'nvdla'];
export const MOST_UPSETS = 2_000_000;

export const DEFAULTS = { sampler: 'loss', sample: 10_000, compare: 2000, imagesPerFault: 1 } as const;
