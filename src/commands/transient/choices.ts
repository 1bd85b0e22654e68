// Apart from the rest, so that the command line can list them without loading it.

export const METHODS = ['simulate', 'cep'] as const;
export type Method = (typeof METHODS)[number];
