// What the operands of a workload are called. Columns, signals and options go by these names.
import type { OperandFormat } from './workload.js';

/** The operand that a trace may leave out, and that is then drawn. It comes last. */
export const ADDEND = 'c';
const USUAL_NAMES = ['a', 'b', ADDEND];

export function operandNames({ widths, names }: OperandFormat): readonly string[] {
  return names ?? USUAL_NAMES.slice(0, widths.length);
}

/** False for a circuit without an arithmetic shape, whose inputs are all one operand. */
export function hasPairs(format: OperandFormat): boolean {
  return operandNames(format).length > 1;
}

export function hasAddend(format: OperandFormat): boolean {
  return operandNames(format).includes(ADDEND);
}

export function withoutAddend(format: OperandFormat): OperandFormat {
  if (!hasAddend(format)) return format;
  return { ...format, widths: format.widths.slice(0, -1), names: format.names?.slice(0, -1) };
}

/** The operand that `--swap` exchanges this one for: b for a, and a3 for b3. */
export function partnerOf(name: string): string {
  return name.replace(/^[ab]/, (letter) => (letter === 'a' ? 'b' : 'a'));
}
