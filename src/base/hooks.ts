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

/** Takes the amount of work that has just been done. */
export type Advance = (amount: number) => void;

/** Reports the start of a step. `work` is all that its stage has to do, and `done` what earlier steps did of it. */
export function startStep(
  { onProgress }: Hooks,
  stage: Progress['stage'],
  label: string,
  work = 1,
  done = 0,
): Advance {
  const advance: Advance = (amount) => {
    done += amount;
    onProgress?.({ stage, done: Math.min(1, done / work), label });
  };
  advance(0);
  return advance;
}
