// What every page says of the run behind it.
import type { HashedFile } from '../io/files.js';
import { VERSION } from '../package.js';
import { bullets, type Content, definitions, fold, markup } from './markup.js';
import { table, text } from './table.js';

const MOST_WARNINGS = 8;
const TOOLS: Readonly<Record<string, string>> = { yosys: 'Yosys', node: 'Node', onnxruntime: 'ONNX Runtime' };

export interface Provenance {
  readonly versions: Readonly<Record<string, string>>;
  readonly seed: number;
  readonly options: object;
}

export function warningsPart(warnings: readonly string[]): Content {
  const rest = warnings.slice(MOST_WARNINGS);
  const more = rest.length > 0 && fold(`${rest.length} more`, bullets(rest));
  return (
    warnings.length > 0 && markup`<div class="note">${bullets(warnings.slice(0, MOST_WARNINGS))}${more}</div>`
  );
}

export function settingsPart({ versions, seed, options }: Provenance, ofReport?: object): Content {
  const tools = Object.entries(versions).map(([tool, version]) => `${TOOLS[tool] ?? tool} ${version}`);
  return definitions([
    ['Simulated with', tools.join(', ')],
    ['Reported with', `faultmeter ${VERSION}`],
    ['Seed', seed],
    ['Options of the run', listOf(options)],
    ...(ofReport ? [['Options of the report', listOf(ofReport)] as const] : []),
  ]);
}

export function inputsPart(inputs: readonly HashedFile[]): Content {
  const distinct = new Map(inputs.map((input) => [`${input.sha256} ${input.file}`, input]));
  return table(
    [...distinct.values()],
    [text('input', ({ file }) => file, 'name'), text('SHA-256', ({ sha256 }) => sha256, 'name')],
  );
}

function listOf(options: object): string {
  return Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name} = ${written(value)}`)
    .join('; ');
}

function written(value: unknown): string {
  if (Array.isArray(value))
    return value.map((item) => (Array.isArray(item) ? `(${written(item)})` : written(item))).join();
  return typeof value === 'object' && value ? `(${listOf(value)})` : String(value);
}
