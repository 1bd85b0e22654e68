import { InputError } from '../../base/errors.js';
import { peek, type Chunks } from '../../base/io/stream.js';
import type { Collector, TraceRequest } from './collector.js';
import { readCsv } from './csv/read.js';
import { GENERATED } from './generate.js';
import { readHex, resemblesHex } from './hex.js';
import type { Messages } from '../../base/io/messages.js';
import { type TextPieces, decodeText, checkIsText, decodeStream } from '../../base/io/text.js';
import { hasPairs } from '../numbers/operands.js';

/** Enough to tell one kind of text from another. */
const SAMPLE_BYTES = 4096;

const VCD_START = /^\s*\$(comment|date|version|timescale|scope|var|enddefinitions)\s/;

/** Tallies a file's content. Returns nothing if it has no rows. */
export type TraceReader = (
  content: Chunks,
  request: TraceRequest,
  messages: Messages,
) => Promise<Collector | undefined>;

/** Reads operands from a trace of any kind. Its content tells the kind; its name only where the content cannot. */
export const readOperands: TraceReader = async (content, request, messages) => {
  if (!request.signatures.every(hasPairs)) {
    throw new InputError(
      `Cannot run ${messages.file} on a circuit without operands a and b. Use ${GENERATED}, --op mac for a MAC, or name the operands in a design file.`,
    );
  }
  const [head, bytes] = await peek(content);
  const magic = head.toString('latin1');
  // These readers load libraries, or are large.
  if (magic.startsWith('PK\x03\x04'))
    return (await import('./xlsx/read.js')).readXlsx(bytes, request, messages);
  if (magic.startsWith('\x93NUMPY')) return (await import('./npy/read.js')).readNpy(bytes, request, messages);
  const { text, sample, isDump } = await openText(bytes, messages);
  if (isDump) return (await import('./vcd/read.js')).readVcd(text, request, messages);
  if (extensionOf(messages.file) === 'hex') return readHex(text, request, messages);
  if (!resemblesHex(sample)) return readCsv(text, request, messages);
  messages.warn('All numbers are read as hexadecimal operands, as in a file named .hex.');
  return readHex(text, request, messages);
};

/** A trace that should be text, with a `sample` of its first words. */
export async function openText(
  content: Chunks,
  { file }: Messages,
): Promise<{ text: TextPieces; sample: string; isDump: boolean }> {
  const [head, bytes] = await peek(content, SAMPLE_BYTES);
  const extension = extensionOf(file);
  const refusal = refusalOf(head, extension);
  if (refusal) throw new InputError(`${file} ${refusal}`);
  const start = decodeText(head);
  checkIsText(start, file);
  const sample = head.length < SAMPLE_BYTES ? start : start.replace(/\S{0,64}$/, '');
  return { text: decodeStream(bytes), sample, isDump: extension === 'vcd' || VCD_START.test(sample) };
}

function extensionOf(file: string): string {
  return /\.(\w+?)(\.gz)?$/i.exec(file)?.[1].toLowerCase() ?? '';
}

function refusalOf(head: Buffer, extension: string): string | undefined {
  const start = head.toString('hex', 0, 8);
  if (start.startsWith('d0cf11e0')) {
    return 'is an old Excel file (.xls), or a workbook with a password. Save it as .xlsx without a password, or as CSV.';
  }
  if (/^(efbbbf)?3c/.test(start) && /^(xls|xlsx|f?ods)$/.test(extension)) {
    return 'is a spreadsheet in XML or HTML. Save it as .xlsx or CSV.';
  }
  if (/^800[2-5]/.test(start))
    return 'is a Python pickle, which is not read. Save the array with numpy.save.';
  if (/^(fst|fsdb|wlf|vpd|ghw)$/.test(extension)) {
    return 'is a waveform in a binary format. Convert it to VCD, or have the simulator write VCD.';
  }
  return undefined;
}
