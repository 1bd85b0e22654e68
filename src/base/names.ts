/** Hands out names that are legal in some format, each only once. */
export class Names {
  /** For each name that is taken, the last number that was tried behind it. */
  private readonly taken = new Map<string, number>();

  constructor(private readonly legalize: (name: string) => string) {}

  take(wanted: string): string {
    const base = this.legalize(wanted);
    let name = base;
    let number = this.taken.get(base) ?? 1;
    while (this.taken.has(name)) name = `${base}_${++number}`;
    this.taken.set(name, 1).set(base, number);
    return name;
  }
}

/** The source of a regular expression for a pattern in which `*` stands for any text. */
export function wildcard(pattern: string): string {
  return pattern.replace(/[^\w*]/g, '\\$&').replace(/\*+/g, '.*');
}
