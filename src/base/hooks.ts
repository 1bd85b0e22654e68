// How a caller follows and stops long work. The command line and a program use the same hooks.

export interface Progress {
  readonly stage: 'prepare' | 'simulate' | 'infer' | 'merge';
  /** Of this stage, from 0 to 1. */
  readonly done: number;
  readonly label: string;
}

export interface Hooks {
  readonly signal?: AbortSignal;
  readonly onWarning?: (warning: string) => void;
  readonly onProgress?: (progress: Progress) => void;
}
