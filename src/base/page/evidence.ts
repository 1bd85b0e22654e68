// What every page says of the run behind it.
import type { HashedFile } from '../io/files.js';
import { VERSION } from '../package.js';
import { type Content, definitions } from './markup.js';
import { table, text } from './table.js';
import type { Section } from './frame.js';

const TOOLS: Readonly<Record<string, string>> = { yosys: 'Yosys', node: 'Node', onnxruntime: 'ONNX Runtime' };

interface Evidence {
  readonly versions: Readonly<Record<string, string>>;
  readonly seed: number;
  readonly options: object;
  readonly reportOptions?: object;
  readonly inputs: readonly HashedFile[];
}

/** `details` stand between the options and the inputs. */
export function evidenceSection(
  { versions, seed, options, reportOptions, inputs }: Evidence,
  details?: Content,
): Section {
  const tools = Object.entries(versions).map(([tool, version]) => `${TOOLS[tool] ?? tool} ${version}`);
  const settings = definitions({
    'Simulated with': tools.join(', '),
    'Reported with': `faultmeter ${VERSION}`,
    Seed: seed,
    'Options of the run': listOf(options),
    ...(reportOptions && { 'Options of the report': listOf(reportOptions) }),
  });
  const distinct = new Map(inputs.map((input) => [`${input.sha256} ${input.file}`, input]));
  const hashes = table(
    [...distinct.values()],
    [text('input', ({ file }) => file, 'name'), text('SHA-256', ({ sha256 }) => sha256, 'name')],
  );
  return ['evidence', 'Evidence', [settings, details, hashes]];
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
