/** A command's warnings. The caller hears each once, when it arises, and the summary lists them in that order. */
export class Warnings {
  private readonly seen = new Set<string>();

  constructor(private readonly onWarning?: (warning: string) => void) {}

  /** Bound, so that it can be passed on as an `onWarning`. */
  readonly add = (...warnings: readonly string[]): void => {
    for (const warning of warnings) {
      if (this.seen.has(warning)) continue;
      this.seen.add(warning);
      this.onWarning?.(warning);
    }
  };

  get all(): string[] {
    return [...this.seen];
  }
}
