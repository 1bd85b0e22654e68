import { InputError } from '../../base/errors.js';
import { peek, type Chunks } from './bytes.js';
import type { Collector, TraceRequest } from './collector.js';
import { readCsv } from './csv/read.js';
import { readHex, resemblesHex } from './hex.js';
import type { Messages } from './messages.js';
import { asciiCompatible } from './text.js';

/** Enough to tell one kind of text from another. */
const SAMPLE_BYTES = 4096;

const VCD_START = /^\s*\$(comment|date|version|timescale|scope|var|enddefinitions)\s/;

/** Tallies a trace of any kind. Its content tells the kind; its name only where the content cannot. */
export async function readAnyKind(
  content: Chunks,
  request: TraceRequest,
  messages: Messages,
): Promise<Collector | undefined> {
  try {
    const [head, bytes] = await peek(content);
    const magic = head.toString('latin1');
    // These two load libraries.
    if (magic.startsWith('PK\x03\x04'))
      return await (await import('./xlsx/read.js')).readXlsx(bytes, request, messages);
    if (magic.startsWith('\x93NUMPY'))
      return await (await import('./npy/read.js')).readNpy(bytes, request, messages);
    const extension = /\.(\w+?)(\.gz)?$/i.exec(messages.file)?.[1].toLowerCase() ?? '';
    const refusal = refusalOf(head, extension);
    if (refusal) throw new InputError(`${messages.file} ${refusal}`);
    return await readText(bytes, extension, request, messages);
  } finally {
    // Closes a file that was refused before any reader took it.
    await content[Symbol.asyncIterator]().return?.();
  }
}

async function readText(
  content: Chunks,
  extension: string,
  request: TraceRequest,
  messages: Messages,
): Promise<Collector | undefined> {
  const [head, text] = await peek(asciiCompatible(content), SAMPLE_BYTES);
  const sample = head.toString().replace(/^\ufeff/, '');
  if (VCD_START.test(sample) || extension === 'vcd')
    return (await import('./vcd/read.js')).readVcd(text, request, messages);
  if (extension === 'hex') return readHex(text, request, messages);
  if (!resemblesHex(head.length < SAMPLE_BYTES ? sample : sample.replace(/\S{0,64}$/, ''))) {
    return readCsv(text, request, messages);
  }
  messages.warn('All numbers are read as hexadecimal operands, as in a file named .hex.');
  return readHex(text, request, messages);
}

function refusalOf(head: Buffer, extension: string): string | undefined {
  const start = head.toString('hex');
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
