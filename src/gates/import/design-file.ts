import * as z from 'zod/mini';
import { MAX_CYCLES, OPERATIONS } from '../circuit/circuit.js';
import type { Wiring } from '../circuit/design.js';
import { InputError, quote } from '../../base/errors.js';
import type { BlockChoice } from '../netlist/blocks.js';
import type { VerilogValues } from './verilog/values.js';
import { parseYaml } from '../../base/io/yaml.js';

export interface Design extends Wiring, Partial<VerilogValues> {
  readonly sources: readonly string[];
  readonly top?: string;
  readonly includes?: readonly string[];
  readonly liberty?: readonly string[];
  readonly faults?: string;
  readonly signed?: boolean;
  readonly blocks?: BlockChoice;
}

const asList = (value: unknown): unknown => (Array.isArray(value) || value === undefined ? value : [value]);
const nonEmpty = <Item extends z.ZodMiniType>(item: Item, error: string): z.ZodMiniArray<Item> =>
  z.array(item, { error }).check(z.minLength(1, { error }));

// ISCAS ports have numbers for names.
const name = z.pipe(z.union([z.string(), z.bigint()], 'a name'), z.transform(String));
const signal = z.union(
  [name, nonEmpty(name, 'a list of bits')],
  'a port, a slice such as "x[7:0]", or a list of bits',
);
const yesOrNo = z.union([z.boolean(), z.stringbool()], 'true or false');
const wholeNumber = z.pipe(
  z.union(
    [z.bigint(), z.boolean(), z.string().check(z.regex(/^(-?\d+|0x[\da-f]+|0b[01]+)$/i, 'a whole number'))],
    'a whole number',
  ),
  z.transform((value) => BigInt(value)),
);
const listOf = <Item extends z.ZodMiniType>(
  item: Item,
  error: string,
): z.ZodMiniPipe<z.ZodMiniTransform, z.ZodMiniArray<Item>> =>
  z.pipe(z.transform(asList), nonEmpty(item, error));
const lane = z.strictObject(
  { a: signal, b: signal, c: z.optional(signal), result: signal },
  'a lane with a, b and result',
);
const values = z.record(z.string(), wholeNumber, 'inputs with values, such as { mode: 1 }');
const verilogValues = z.record(
  z.string(),
  z.union([z.bigint(), z.boolean(), z.string()], 'a whole number or a text'),
  'names with values, such as { WIDTH: 8 }',
);
/** `[FAST, WIDTH=8]`, as a command line has them, is `{ FAST: true, WIDTH: 8 }`. */
function asDefines(value: unknown): unknown {
  if (typeof value !== 'string' && !Array.isArray(value)) return value;
  const entries = [value].flat().map(String);
  return Object.fromEntries(
    entries.map((entry) => (entry.includes('=') ? entry.split(/=(.*)/s, 2) : [entry, true])),
  );
}

const cycles = `a whole number from 0 to ${MAX_CYCLES}`;
const BLOCKS = 'a depth such as 2, or names with instances, such as { tree: [u1, u2] }';

const schema = z.strictObject(
  {
    sources: listOf(name, 'a list of files'),
    includes: z.optional(listOf(name, 'a list of folders')),
    defines: z.optional(z.pipe(z.transform(asDefines), verilogValues)),
    top: z.optional(name),
    parameters: z.optional(verilogValues),
    liberty: z.optional(listOf(name, 'a list of files')),
    faults: z.optional(name),
    op: z.optional(z.enum(OPERATIONS, `one of ${OPERATIONS.join(', ')}`)),
    signed: z.optional(yesOrNo),
    tie: z.optional(values),
    clock: z.optional(listOf(name, 'an input')),
    setup: z.optional(
      z.pipe(
        z.transform(asList),
        z.array(values).check(z.maxLength(MAX_CYCLES, `at most ${MAX_CYCLES} cycles`)),
      ),
    ),
    latency: z.optional(
      z.pipe(
        z.pipe(wholeNumber, z.transform(Number)),
        z.number(cycles).check(z.gte(0, cycles), z.lte(MAX_CYCLES, cycles)),
      ),
    ),
    alarms: z.optional(listOf(name, 'a list of outputs')),
    ignore: z.optional(listOf(name, 'a list of outputs')),
    mechanisms: z.optional(listOf(name, 'a list of instances')),
    blocks: z.optional(
      z.union(
        [
          z.pipe(z.bigint().check(z.gte(0n, BLOCKS)), z.transform(Number)),
          z.record(z.string(), listOf(name, BLOCKS)),
        ],
        BLOCKS,
      ),
    ),
    lanes: z.optional(listOf(lane, 'a list of lanes')),
  },
  'keys with values, such as "sources: [mul.v]"',
);

export function parseDesign(text: string, file: string): Design {
  if (!text.trim()) throw new InputError(`${file} is empty. Start with "sources: [mul.v]".`);
  const { content, placeOf } = parseYaml(text, file, 'a design file', (line) =>
    /[{,]\s*\w+:\s*\w+\[/.test(line) ? ' Put a slice in quotes: "x[7:0]".' : '',
  );
  const parsed = schema.safeParse(content, { reportInput: true });
  if (parsed.success) return { ...parsed.data, placeOf };
  // A misspelt key also leaves a key missing, and is the better thing to report.
  const issue =
    parsed.error.issues.find(({ code }) => code === 'unrecognized_keys') ?? parsed.error.issues[0];
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys(issue.path.length > 0 ? lane.shape : schema.shape).join(', ');
    throw new InputError(
      `${placeOf(...issue.path, issue.keys[0])}: unknown key ${quote(issue.keys[0])}. The keys are ${known}.`,
    );
  }
  const key = issue.path.findLast((step) => typeof step === 'string');
  const subject = key === undefined ? 'a design file' : quote(key);
  const found =
    issue.input === undefined
      ? 'but is missing'
      : typeof issue.input === 'object'
        ? ''
        : `not ${quote(String(issue.input))}`;
  throw new InputError(
    `${placeOf(...issue.path)}: ${subject} must be ${issue.message}${found && `, ${found}`}.`,
  );
}
