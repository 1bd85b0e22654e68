// The kinds of file that a circuit comes in.
import { extname } from 'node:path';
import { decodeText } from '../../base/io/files.js';
import type { ImportContext, ImportedNetlist } from './imported.js';

type NetlistReader = (bytes: Buffer, name: string, context: ImportContext) => Promise<ImportedNetlist>;

const readAiger: NetlistReader = async (bytes, name) => {
  const { parseAiger } = await import('./netlists/aiger.js');
  const isBinary = bytes.subarray(0, 4).toString() === 'aig ';
  const text = (isBinary ? bytes : Buffer.from(decodeText(bytes))).toString('latin1');
  return { netlist: parseAiger(text, name) };
};

const readBench: NetlistReader = async (bytes, name) => {
  const { parseBench } = await import('./netlists/bench.js');
  return { netlist: parseBench(decodeText(bytes), name) };
};

const readBlif: NetlistReader = async (bytes, name, context) => {
  const { parseBlif } = await import('./netlists/blif.js');
  return { netlist: parseBlif(decodeText(bytes), name, context) };
};

const readJson: NetlistReader = async (bytes, _, context) => {
  const { readYosysJson } = await import('./yosys/netlist-file.js');
  return readYosysJson(decodeText(bytes), context);
};

/** Like the readers of Verilog, Liberty and design files, each loads its parser only when it is needed. */
export const NETLIST_READERS = new Map<string, NetlistReader>([
  ['.bench', readBench],
  ['.blif', readBlif],
  ['.aag', readAiger],
  ['.aig', readAiger],
  ['.json', readJson],
]);
const DESIGN_EXTENSIONS = ['.yaml', '.yml'];
export const EXTENSIONS = ['.v', '.sv', '.vg', '.gv', ...NETLIST_READERS.keys(), ...DESIGN_EXTENSIONS];

export function extensionOf(path: string): string {
  return extname(path.replace(/\.gz$/i, '')).toLowerCase();
}

export const isDesignFile = (path: string): boolean => DESIGN_EXTENSIONS.includes(extensionOf(path));

/** A design file's sources may have any other extension, such as `.vh`. */
export const isVerilog = (path: string): boolean =>
  !NETLIST_READERS.has(extensionOf(path)) && !isDesignFile(path);
