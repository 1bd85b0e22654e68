import type { CellType } from '../../netlist/netlist.js';
import type { ImportContext, ImportedNetlist } from '../imported.js';
import { chooseTop } from '../top.js';
import { netlistFromJson } from '../yosys/json.js';
import { failureOf, warningsOf } from '../yosys/log.js';
import type { YosysResult } from '../yosys/run.js';
import { libraryBoxes, primitiveBox, READ_BOXES, supportFiles, synthesis } from '../yosys/script.js';
import { scanModules } from './modules.js';
import { readNetlist } from './netlist.js';
import { boxPrimitives } from './primitives.js';
import { type Source, withFileNames } from './sources.js';
import { NotANetlist } from './structure.js';
import { definesFile, type VerilogValues, wrapperFor } from './values.js';

interface VerilogDesign extends VerilogValues {
  readonly sources: readonly Source[];
}

const ELABORATION = [
  // The wrapper gives parameters their meaning in Verilog, and keeps every name of the user's out of the script.
  'hierarchy -check -purge_lib -top faultmeter$top',
  'delete faultmeter$top',
  'hierarchy -auto-top',
];

/** Takes a netlist as it is, and synthesizes anything else. */
export async function readVerilog(design: VerilogDesign, context: ImportContext): Promise<ImportedNetlist> {
  try {
    if (Object.keys(design.parameters).length === 0) return await readNetlist(design, context);
  } catch (error) {
    if (!(error instanceof NotANetlist)) throw error;
  }
  return synthesize(design, context);
}

async function synthesize(
  { sources, parameters, defines }: VerilogDesign,
  context: ImportContext,
): Promise<ImportedNetlist> {
  const { file, library } = context;
  const primitives = new Map<string, CellType>();
  const texts = sources.map(({ alias, text }) => [alias, library ? text : boxPrimitives(text, primitives)]);
  const boxes = [
    ...[...primitives].map(([name, type]) => primitiveBox(name, type)),
    ...libraryBoxes(library),
  ];
  const files = {
    ...Object.fromEntries(texts),
    ...supportFiles(boxes, library),
    'defines.v': definesFile(defines, file),
  };
  const place = (text: string): string => withFileNames(text, sources);

  const run = async (
    wrapper: string,
    commands: readonly string[],
  ): Promise<{ log: string; output: string }> => {
    const attempt = (isSystemVerilog: (source: Source) => boolean): Promise<YosysResult> => {
      const reads = sources
        .filter(({ isIncluded }) => !isIncluded)
        .map((source) => `read_verilog -defer ${isSystemVerilog(source) ? '-sv ' : ''}${source.alias}`);
      const script = [
        READ_BOXES,
        'read_verilog defines.v',
        ...reads,
        'read_verilog wrapper.v',
        ...commands,
      ].join('\n');
      return context.yosys({ script, files: { ...files, 'wrapper.v': wrapper } });
    };
    const first = await attempt(() => true);
    // Plain Verilog may use the keywords of SystemVerilog as names.
    const result = /ERROR: syntax error/.test(first.log)
      ? await attempt((source) => /\.svh?$/i.test(source.file))
      : first;
    if (result.output !== null) return { log: place(result.log), output: result.output };
    throw failureOf(
      place(lineOfError(result.log) > lineOfError(first.log) ? result.log : first.log),
      context,
    );
  };

  const graph = scanModules(sources.map(({ text }) => text));
  let names = [...graph.modules.keys()].filter((name) => !library?.has(name));
  if (
    context.top === undefined &&
    names.length > 1 &&
    sources.some(({ text }) => /`ifn?def|translate_off/.test(text))
  ) {
    // Only Yosys knows which modules the conditions leave.
    const left = new Set((await run('', ['write_rtlil'])).output.match(/(?<=^module \$abstract\\).*/gm));
    names = names.filter((name) => left.has(name));
  }
  const top = chooseTop(file, graph, context.top, names);
  const { log, output } = await run(wrapperFor(top, parameters, file), [
    ...ELABORATION,
    ...synthesis(library),
  ]);
  warningsOf(log, file).forEach(context.warn);
  return netlistFromJson(output, { ...context, primitives, place });
}

/** Of two readings, the one that got further has the telling error. */
function lineOfError(log: string): number {
  const [, source, line] = /(\d+)\.v:(\d+): ERROR: syntax error/.exec(log) ?? [];
  return line ? Number(source) * 2 ** 32 + Number(line) : Infinity;
}
