// Parameters and macros, written as Verilog.
import { InputError, quote } from '../../../base/errors.js';

type VerilogValue = bigint | boolean | string;

export interface VerilogValues {
  readonly parameters: Readonly<Record<string, VerilogValue>>;
  readonly defines: Readonly<Record<string, VerilogValue>>;
}

export function definesFile(defines: VerilogValues['defines'], file: string): string {
  const lines = Object.entries(defines).map(([name, value]) => {
    if (!/^[A-Za-z_][\w$]*$/.test(name) || /\n|\\$/.test(String(value))) {
      throw new InputError(
        `${file}: ${quote(name)} cannot be defined. Give a plain name and one line of text.`,
      );
    }
    return value === false ? '' : `\`define ${name} ${value === true ? 1 : value}\n`;
  });
  return lines.join('');
}

/** `#(.WIDTH(8))`, or nothing. */
export function overridesOf(parameters: VerilogValues['parameters'], file: string): string {
  const overrides = Object.entries(parameters).map(([name, value]) => {
    if (!/^[!-~]+$/.test(name)) throw new InputError(`${file}: ${quote(name)} cannot be a parameter's name.`);
    return `.\\${name} (${verilogValue(value)})`;
  });
  return overrides.length > 0 ? `#(${overrides.join(', ')})` : '';
}

function verilogValue(value: VerilogValue): string {
  if (typeof value === 'boolean') return String(Number(value));
  if (typeof value === 'bigint') {
    const magnitude = value < 0n ? -value : value;
    const width = magnitude < 2n ** 31n ? '' : `${magnitude.toString(2).length + 1}'sd`;
    return `${value < 0n ? '-' : ''}${width}${magnitude}`;
  }
  if (/^(0x[\da-f_]+|0b[01_]+|\d[\d_]*)$/i.test(value) && !value.endsWith('_'))
    return verilogValue(BigInt(value.replaceAll('_', '')));
  if (/^(-?\d+\.\d+|[a-z_]\w*::[a-z_]\w*)$/i.test(value)) return value;
  if (/^(-?\d+|\d*'s?[bodh][\da-f_]+)$/i.test(value)) return value;
  return `"${[...Buffer.from(value)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;
}
