import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { InputError, printable } from '../../../base/errors.js';
import { sizeText, withCommas } from '../../../base/number-text.js';
import type { Chunks } from '../../../base/io/stream.js';
import type { TraceRequest } from '../collector.js';
import type { Spool } from '../../../base/io/spool.js';

const CHUNK_BYTES = 2 ** 16;

export function damaged(why: string): InputError {
  return new InputError(
    `The workbook is damaged or truncated (${printable(why.slice(0, 120))}). Save it again, or save the trace as CSV.`,
  );
}

export function tooLarge(what: string, bytes: number): InputError {
  return new InputError(`${what} more than ${sizeText(bytes)}. Save the trace as CSV.`);
}

/** The files in a zip archive, by names in lower case. */
export class Archive {
  private unpacked = 0;

  private constructor(
    private readonly zip: yauzl.ZipFile,
    private readonly entries: ReadonlyMap<string, yauzl.Entry>,
    private readonly request: TraceRequest,
  ) {}

  static async open(spool: Spool, request: TraceRequest): Promise<Archive> {
    const { workbookParts } = request.limits;
    try {
      const zip = await yauzl.fromRandomAccessReaderPromise(new SpoolReader(spool), spool.size, {
        autoClose: false,
      });
      if (zip.entryCount > workbookParts) {
        throw new InputError(
          `The archive has more than ${withCommas(workbookParts)} parts. Save the trace as CSV.`,
        );
      }
      const entries = new Map<string, yauzl.Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName.toLowerCase(), entry);
      return new Archive(zip, entries, request);
    } catch (error) {
      throw worded(error);
    }
  }

  get names(): string[] {
    return [...this.entries.keys()];
  }

  async *read(name: string, mostBytes = Infinity): Chunks {
    const { limits, signal } = this.request;
    const entry = this.entries.get(name);
    if (!entry) throw damaged(`${name} is missing`);
    // yauzl stops a part that outgrows the size it declares.
    this.unpacked += entry.uncompressedSize;
    if (this.unpacked > limits.workbookBytes) throw tooLarge('The workbook unpacks to', limits.workbookBytes);
    if (entry.uncompressedSize > mostBytes)
      throw tooLarge(`Its part ${printable(name)} unpacks to`, mostBytes);
    let checksum = 0;
    try {
      for await (const chunk of (await this.zip.openReadStreamPromise(entry)) as Chunks) {
        if (signal?.aborted) break;
        checksum = crc32(chunk, checksum);
        yield chunk;
      }
    } catch (error) {
      throw worded(error);
    }
    signal?.throwIfAborted();
    // yauzl leaves this check to its callers, and a changed digit is still good XML.
    if (checksum !== entry.crc32) throw damaged(`${name} fails its checksum`);
  }
}

/** yauzl and zlib report bad input as plain errors. */
function worded(error: unknown): InputError {
  return error instanceof InputError ? error : damaged((error as Error).message.split('. ')[0]);
}

class SpoolReader extends yauzl.RandomAccessReader {
  constructor(private readonly spool: Spool) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.range(start, Math.min(end, this.spool.size)), { objectMode: false });
  }

  private async *range(start: number, end: number): Chunks {
    for (let at = start; at < end; at += CHUNK_BYTES)
      yield await this.spool.read(at, Math.min(CHUNK_BYTES, end - at));
  }
}
