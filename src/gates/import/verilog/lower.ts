// Has Yosys turn small modules that are more than netlists into netlists.
import { InputError, listSome, printable } from '../../../base/errors.js';
import type { ImportContext } from '../imported.js';
import { type SourceText, Words } from './preprocess.js';
import { type Module, NotANetlist, parseDefinitions } from './structure.js';
import { isIdentifier, unescaped } from './tokens.js';
import type { Udp } from './udp.js';

const SCRIPT = [
  'read_verilog -nooverwrite boxes.v',
  'read_verilog models.v',
  'hierarchy -check; proc -norom; delete t:$print t:$check; flatten -noscopeinfo',
  'tribuf; memory_collect; memory_map; opt_expr; opt_clean; wreduce; techmap; opt_expr -fine -mux_undef; setundef -zero; opt_clean',
  'rename -enumerate -pattern g% c:*',
  'write_verilog -noexpr',
].join('\n');

/** Each module of the text, as a netlist of Yosys's gates. */
export async function gatesOf(
  text: string,
  boxes: string,
  { file, yosys }: ImportContext,
): Promise<{ modules?: Module[]; failure?: string }> {
  const { log, output } = await yosys({ script: SCRIPT, files: { 'boxes.v': boxes, 'models.v': text } });
  if (output === null) return { failure: printable(/ERROR: (.*)/.exec(log)?.[1] ?? 'it gives no reason') };
  const { modules } = parseDefinitions([{ file, alias: '', isIncluded: false, text: output }]);
  if (modules.some(({ mentions }) => mentions)) return { failure: 'more than gates are left' };
  return {
    modules: modules.map((module) => ({
      ...module,
      instances: module.instances.map((instance) => ({ ...instance, source: '' })),
    })),
  };
}

/** `modules` are the models and all that is in them. */
export async function lowered(
  modules: readonly Module[],
  sources: readonly SourceText[],
  udps: ReadonlyMap<string, Udp>,
  context: ImportContext,
): Promise<Module[]> {
  const boxes = [...udps.values()].map(({ name, ports }) => {
    const pins = ports.map((port, at) => `${at === 0 ? 'output' : 'input'} \\${port} `);
    return `(* blackbox *) module \\${name} (${pins.join(', ')}); endmodule\n`;
  });
  const names = new Set(modules.map(({ name }) => name));
  const { modules: read, failure } = await gatesOf(textOf(names, sources, udps), boxes.join(''), context);
  if (read) return read;
  // With no primitive in the way, synthesis of the whole design may still succeed, or say where it fails.
  if (udps.size === 0) throw new NotANetlist();
  const culprits = listSome(modules.filter(({ mentions }) => mentions).map(({ name }) => name));
  throw new InputError(
    `${context.file}: Yosys cannot read one of the cell models ${culprits} (${failure}). Give the cells' Liberty file with --liberty.`,
  );
}

/** Yosys takes a primitive for a module, so its instances get a name and lose their delay. */
function textOf(
  names: ReadonlySet<string>,
  sources: readonly SourceText[],
  udps: ReadonlyMap<string, Udp>,
): string {
  const words = new Words(sources);
  let text = '';
  for (let word = words.next(); word; word = words.next()) {
    if (word !== 'module' || !names.has(unescaped((word = words.next())))) continue;
    text += `module ${word} `;
    while (word && word !== 'endmodule') {
      const followsUdp = udps.has(unescaped(word));
      word = words.next();
      if (followsUdp && word === '#') word = afterDelay(words);
      if (followsUdp && word === '(') text += ` udp$${text.length}`;
      text += words.isSpaced || (followsUdp && isIdentifier(word)) ? ` ${word}` : word;
    }
    text += '\n';
  }
  return text;
}

function afterDelay(words: Words): string {
  let word = words.next();
  if (word === '(') while (word && word !== ')') word = words.next();
  word = words.next();
  return word === '.' ? (words.next(), words.next()) : word;
}
