// Has Yosys turn cell models that are more than netlists into netlists.
import { InputError, listSome, printable } from '../../errors.js';
import type { ImportContext } from '../imported.js';
import { type SourceText, Words } from './preprocess.js';
import { type Module, NotANetlist, parseDefinitions } from './structure.js';
import { isIdentifier, unescaped } from './tokens.js';
import type { Udp } from './udp.js';

const SCRIPT = [
  'read_verilog -nooverwrite boxes.v',
  'read_verilog models.v',
  'hierarchy -check; proc -norom; delete t:$print t:$check; flatten -noscopeinfo',
  'tribuf; memory_collect; memory_map; opt_expr; opt_clean; techmap; opt_expr -fine -mux_undef; setundef -zero; opt_clean',
  'write_verilog -noexpr',
].join('\n');

/** `modules` are the models and all that is in them. */
export async function lowered(
  modules: readonly Module[],
  sources: readonly SourceText[],
  udps: ReadonlyMap<string, Udp>,
  { file, yosys }: ImportContext,
): Promise<Module[]> {
  const boxes = [...udps.values()].map(({ name, ports }) => {
    const pins = ports.map((port, at) => `${at === 0 ? 'output' : 'input'} \\${port} `);
    return `(* blackbox *) module \\${name} (${pins.join(', ')}); endmodule\n`;
  });
  const names = new Set(modules.map(({ name }) => name));
  const files = { 'boxes.v': boxes.join(''), 'models.v': textOf(names, sources, udps) };
  const { log, output } = await yosys({ script: SCRIPT, files });
  if (output !== null) {
    const { modules: read } = parseDefinitions([{ file, alias: '', isIncluded: false, text: output }]);
    if (read.every(({ mentions }) => !mentions)) return read;
  }
  // With no primitive in the way, synthesis of the whole design may still succeed, or say where it fails.
  if (udps.size === 0) throw new NotANetlist();
  const culprits = listSome(modules.filter(({ mentions }) => mentions).map(({ name }) => name));
  const why = printable(/ERROR: (.*)/.exec(log)?.[1] ?? 'no gates come of it');
  throw new InputError(
    `${file}: Yosys cannot read one of the cell models ${culprits} (${why}). Give the cells' Liberty file with --liberty.`,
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
