// The ways in which Yosys can read a design's sources.
import { InputError, quote } from '../../../base/errors.js';
import type { HashedFile } from '../../../base/io/files.js';
import type { ImportContext } from '../imported.js';
import type { Boxes } from '../yosys/boxes.js';
import { missingFileIn } from '../yosys/log.js';
import type { YosysResult } from '../yosys/run.js';
import { READ_BOXES, SLANG_FILES, supportFiles, WRITE_NETLIST } from '../yosys/script.js';
import { DIAGNOSTICS_FILE } from '../yosys/slang.js';
import type { Outline } from './modules.js';
import { declaresTypes, withIntegerCounters, wouldBeMisread } from './pitfalls.js';
import { boxPrimitives } from './primitives.js';
import { type FileFinder, type Source, withFileNames } from './sources.js';
import { applyEdits } from './tokens.js';
import { definesFile, type VerilogValues } from './values.js';
import { MAX_DEPTH } from '../../netlist/netlist.js';

export interface VerilogDesign extends VerilogValues {
  readonly sources: readonly Source[];
  readonly findFile: FileFinder;
}

export interface FrontEnd {
  /** Otherwise it is Yosys's own. */
  readonly isSlang: boolean;
  /** Whether SystemVerilog's keywords are reserved in every file. Plain Verilog may use them as names. */
  readonly reservesKeywords: boolean;
}

/** It gives parameters their meaning in Verilog, and keeps every name of the user's out of the script. */
export const WRAPPER = 'faultmeter$top';
const WRAPPER_FILE = 'wrapper.v';

export const SLANG: FrontEnd = { isSlang: true, reservesKeywords: true };

const READ_SLANG = [
  `read_slang --threads 1 --single-unit --top ${WRAPPER} --diag-json ${DIAGNOSTICS_FILE} -D YOSYS`,
  '--no-proc --best-effort-hierarchy --empty-blackboxes --ignore-assertions --ignore-timing',
  `--max-hierarchy-depth ${MAX_DEPTH + 2} --unroll-limit 1000000 --error-limit 0`,
  // What other tools let pass.
  '--compat vcs -Wno-error=index-oob -Wno-error=range-oob -Wport-width-trunc -Wport-width-expand',
  // Of two defparams it would take the first, where the standard takes the last.
  '-Werror=duplicate-defparam -Werror=undefined-param-override -Werror=redefinition',
].join(' ');

/** Around a file, these free SystemVerilog's keywords for use as names. */
const KEYWORD_FILES = { 'plain.v': '`begin_keywords "1364-2005"\n', 'end-plain.v': '`end_keywords\n' };

/** Yosys reads none. Those that a cell's model uses are in its box. */
const PRIMITIVE = /^[ \t]*primitive\b[^]*?\bendprimitive\b/gm;

const isSystemVerilog = ({ file }: Source): boolean => /\.svh?(\.gz)?$/i.test(file);

/** Those to try, in order. None of them is known to misread these sources. */
export function frontEndsFor(sources: readonly Source[]): FrontEnd[] {
  const isSafe = !sources.some(({ text }) => wouldBeMisread(text));
  const hasTypes = sources.some(({ text }) => declaresTypes(text));
  return [
    isSafe && !sources.some(isSystemVerilog) && { isSlang: false, reservesKeywords: false },
    SLANG,
    !sources.every(isSystemVerilog) && { isSlang: true, reservesKeywords: false },
    // It takes some code that slang does not, such as a flip-flop with both a set and a reset.
    isSafe && !hasTypes && { isSlang: false, reservesKeywords: true },
  ].filter((frontEnd) => frontEnd !== false);
}

/** Runs commands on a design. */
export class Elaborator {
  /** The files that Yosys asked for, by their paths in its file system. */
  private readonly found = new Map<string, HashedFile & { readonly text: string }>();
  private readonly texts: readonly string[];
  private readonly files: Readonly<Record<string, string>>;

  constructor(
    private readonly design: VerilogDesign,
    { definitions }: Outline,
    boxes: Boxes,
    private readonly context: ImportContext,
  ) {
    const { library, file } = context;
    this.texts = design.sources.map(({ text }, at) => {
      // A cell's box takes the place of its model.
      const edits = definitions
        .filter(({ name, text }) => text === at && boxes.has(name))
        .map(({ start, end }) => ({ start, end, text: directivesIn(text.slice(start, end)) }));
      const rest = applyEdits(text, edits).replace(PRIMITIVE, (udp) => udp.replace(/.+/g, directivesIn));
      return library ? rest : boxPrimitives(rest, boxes);
    });
    this.files = {
      ...supportFiles(boxes, library),
      'defines.v': definesFile(design.defines, file),
    };
  }

  get foundFiles(): HashedFile[] {
    return [...this.found.values()].map(({ file, sha256 }) => ({ file, sha256 }));
  }

  /** With `inWrapper` as the body of the top module. Without commands, slang only checks the design. */
  async run(frontEnd: FrontEnd, inWrapper: string, commands: readonly string[]): Promise<YosysResult> {
    const { isSlang } = frontEnd;
    const { sources } = this.design;
    const script = [READ_BOXES, ...this.reads(frontEnd, commands.length === 0), ...commands].join('\n');
    const files = {
      ...Object.fromEntries(
        this.texts.map((text, at) => [sources[at].alias, isSlang ? text : withIntegerCounters(text)]),
      ),
      ...this.files,
      ...(isSlang && { ...SLANG_FILES, ...KEYWORD_FILES }),
      [WRAPPER_FILE]: `module ${WRAPPER}; ${inWrapper} endmodule\n`,
    };
    for (;;) {
      const found = Object.fromEntries([...this.found].map(([path, { text }]) => [path, text]));
      const job = {
        script,
        files: { ...found, ...files },
        needsSlang: isSlang,
        printsNetlist: script.endsWith(WRITE_NETLIST),
      };
      const { log, output } = await this.context.yosys(job);
      if (output !== null || !this.find(missingFileIn(log)))
        return { log: withFileNames(log, sources), output };
    }
  }

  private reads({ isSlang, reservesKeywords }: FrontEnd, onlyChecks: boolean): string[] {
    const listed = this.design.sources.filter(({ isIncluded }) => !isIncluded);
    if (!isSlang) {
      const reads = listed.map(
        ({ alias }) => `read_verilog -defer ${reservesKeywords ? '-sv ' : ''}${alias}`,
      );
      return ['read_verilog defines.v', ...reads, `read_verilog ${WRAPPER_FILE}`];
    }
    const words = [
      READ_SLANG,
      ...(onlyChecks ? ['--ast-compilation-only'] : []),
      'defines.v',
      ...listed.map((source) =>
        reservesKeywords || isSystemVerilog(source) ? source.alias : `plain.v ${source.alias} end-plain.v`,
      ),
      WRAPPER_FILE,
    ];
    return [words.join(' ')];
  }

  /** Whether there is a new file by that name. */
  private find(name: string | undefined): boolean {
    const file = name && this.design.findFile(name);
    if (!file || this.found.has(pathOf(name))) return false;
    const twin = this.design.sources
      .flatMap(({ text }) => text.match(/"[^"\n]*"/g) ?? [])
      .map((literal) => literal.slice(1, -1))
      .find((other) => pathOf(other) === pathOf(name) && this.design.findFile(other)?.sha256 !== file.sha256);
    if (twin !== undefined) {
      throw new InputError(
        `${this.context.file}: Yosys cannot tell the files ${quote(name)} and ${quote(twin)} apart. Rename one.`,
      );
    }
    this.found.set(pathOf(name), file);
    return true;
  }
}

/** Yosys's file system passes over `..`. */
function pathOf(name: string): string {
  return name
    .split('/')
    .filter((step) => !/^\.{0,2}$/.test(step))
    .join('/');
}

/** A condition may open outside a module and close inside it. */
function directivesIn(text: string): string {
  return (text.match(/(?<=^[ \t]*)`((ifn?def|elsif)[ \t]+\w+|else|endif)\b/gm) ?? []).join(' ');
}
