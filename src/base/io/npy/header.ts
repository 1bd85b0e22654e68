import * as z from 'zod/mini';
import { InputError } from '../../errors.js';
import { sizeText } from '../../number-text.js';

const MOST_LITERAL_BYTES = 2 ** 16;
/** The magic string, the version, the header's length and the header. */
export const MOST_HEADER_BYTES = 12 + MOST_LITERAL_BYTES;

const SHAPE = z.array(z.int().check(z.nonnegative()));
/** A name, or a title with a name; a type; and the shape of an array within the field. */
const FIELD = z.tuple([
  z.union([z.string(), z.tuple([z.string(), z.string()])]),
  z.unknown(),
  z.optional(SHAPE),
]);
const HEADER = z.object({
  descr: z.union([z.string(), z.array(FIELD)]),
  fortran_order: z.boolean(),
  shape: SHAPE,
});

export type Header = z.infer<typeof HEADER>;

const DAMAGED = 'The header of this .npy file is damaged or truncated. Save the array again with numpy.save.';

/** What the header of any `.npy` file says. */
export function parseArrayHeader(head: Buffer): Header & { dataStart: number } {
  const version = head[6];
  if (head.length < 12 || version < 1 || version > 3) throw new InputError(DAMAGED);
  const [start, length] = version === 1 ? [10, head.readUInt16LE(8)] : [12, head.readUInt32LE(8)];
  if (length > MOST_LITERAL_BYTES) {
    throw new InputError(
      `The header is longer than ${sizeText(MOST_LITERAL_BYTES)}. Save a plain array, or one with fewer fields.`,
    );
  }
  const dataStart = start + length;
  const header = HEADER.safeParse(
    parseLiteral(head.toString(version === 3 ? 'utf8' : 'latin1', start, dataStart)),
  ).data;
  if (!header || head.length < dataStart) throw new InputError(DAMAGED);
  return { ...header, dataStart };
}

/** The header is a Python literal, which differs from JSON only in its spelling. */
function parseLiteral(text: string): unknown {
  const spelling: Record<string, string> = { '(': '[', ')': ']', True: 'true', False: 'false' };
  const json = text.replace(/'[^']*'|"[^"]*"|[()]|True|False|(?<=\d)L|,(?=\s*[)\]}])/g, (token) =>
    /^['"]/.test(token) ? JSON.stringify(token.slice(1, -1)) : (spelling[token] ?? ''),
  );
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}
