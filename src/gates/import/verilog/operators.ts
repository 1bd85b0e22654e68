// Design Compiler leaves word-level operators, such as MULT_UNS_OP, between its generic gates. Yosys makes gates of them.
import { InputError } from '../../../base/errors.js';
import { HIGH, LOW } from '../../netlist/netlist.js';
import type { ImportContext } from '../imported.js';
import { gatesOf } from './lower.js';
import type { Instance, Module } from './structure.js';

const SIGNS: Readonly<Record<string, string>> = {
  ADD: '+',
  SUB: '-',
  MULT: '*',
  LT: '<',
  GT: '>',
  LEQ: '<=',
  GEQ: '>=',
  EQ: '==',
  NE: '!=',
  ASH: '<<',
  ASHR: '>>>',
};
const OPERATOR = /^(?:(ADD|SUB|MULT|LT|GT|LEQ|GEQ|EQ|NE)_(UNS|TC)|(ASHR?)_(UNS|TC)_UNS)_OP$/;

/** Gives each operator in `blocks` a module, and returns those. `isDefined` is for the user's own. */
export async function operatorModules(
  blocks: readonly Module[],
  isDefined: (type: string) => boolean,
  context: ImportContext,
): Promise<Module[]> {
  const names = new Map<string, string>();
  for (const { instances } of blocks) {
    instances.forEach((instance, at) => {
      const body = instance.type.endsWith('_OP') && !isDefined(instance.type) && bodyOf(instance);
      if (!body) return;
      if (!names.has(body)) names.set(body, `${instance.type}$${names.size}`);
      instances[at] = { ...instance, type: names.get(body) as string };
    });
  }
  if (names.size === 0) return [];
  const text = [...names].map(([body, name]) => `module ${name} ${body} endmodule\n`).join('');
  const { modules, failure } = await gatesOf(text, '', context);
  if (!modules)
    throw new InputError(`${context.file}: Yosys cannot make gates of its operators (${failure}).`);
  return modules;
}

/** With the instance's constants in it, so that they are folded. */
function bodyOf({ type, pins = [], connections }: Instance): string | undefined {
  const bits = new Map(
    connections.map((connection, at) => [
      pins[at],
      typeof connection === 'number' ? [connection] : connection.bits,
    ]),
  );
  const valueOf = (pin: string): string => {
    const parts = bits
      .get(pin)
      ?.map((bit, at) => (bit === LOW || bit === HIGH ? `1'b${bit}` : `${pin}[${at}]`));
    return `{${parts?.reverse().join(', ')}}`;
  };
  const has = (wanted: readonly string[]): boolean =>
    pins.length === wanted.length + 1 && [...wanted, 'Z'].every((pin) => bits.get(pin)?.length);

  let result: string;
  if (type === 'SELECT_OP') {
    const choices = Array.from({ length: pins.length >> 1 }, (_, at) => [
      `CONTROL${at + 1}`,
      `DATA${at + 1}`,
    ]);
    if (choices.length === 0 || !has(choices.flat())) return undefined;
    const width = bits.get('Z')?.length;
    result = choices.map(([control, data]) => `{${width}${valueOf(control)}} & ${valueOf(data)}`).join(' | ');
  } else {
    const [operation, encoding] = OPERATOR.exec(type)?.slice(1).filter(Boolean) ?? [];
    const operands = ['A', operation?.startsWith('ASH') ? 'SH' : 'B'];
    if (!operation || !has(operands)) return undefined;
    result = operands
      .map((pin) => (encoding === 'TC' ? `$signed(${valueOf(pin)})` : valueOf(pin)))
      .join(` ${SIGNS[operation]} `);
  }
  const ports = [...bits].map(
    ([pin, { length }]) => `${pin === 'Z' ? 'output' : 'input'} [${length - 1}:0] ${pin}`,
  );
  return `(${ports.join(', ')}); assign Z = ${result};`;
}
