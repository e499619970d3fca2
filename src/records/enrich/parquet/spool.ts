import type { FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { fromSystemError } from '../../../errors.js';
import type { Fields } from '../../json/fields.js';
import { forEachRecord } from '../../json/lines.js';
import { openScratchFile } from '../../scratch-file.js';
import { afterLastLine } from '../../text/bytes.js';
import { chunksOf } from '../../text/chunks.js';
import type { ByteSink } from '../types.js';

const CHUNK_BYTES = 256 * 1024;

/** Enriched records, put down as JSON Lines until all have been seen: a column's type must be known before its first page. */
export class Spool implements ByteSink {
  #file: FileHandle | undefined;

  async write(bytes: Uint8Array): Promise<void> {
    try {
      this.#file ??= await openScratchFile();
      await this.#file.writeFile(bytes);
    } catch (error) {
      throw fromSystemError(error, `hold the output in ${tmpdir()}`);
    }
  }

  /** The records from the first on, in batches, each with the bytes that it took. */
  async *batches(signal: AbortSignal | undefined): AsyncGenerator<{ records: Fields[]; bytes: number }> {
    for await (const chunk of chunksOf(this.#pieces(), afterLastLine, CHUNK_BYTES, Infinity)) {
      signal?.throwIfAborted();
      const records: Fields[] = [];
      forEachRecord(chunk, (record) => records.push(record as Fields));
      yield { records, bytes: chunk.length };
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async *#pieces(): AsyncGenerator<Buffer> {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    for (let at = 0; this.#file; ) {
      const { bytesRead } = await this.#file.read(buffer, 0, buffer.length, at);
      if (bytesRead === 0) return;
      at += bytesRead;
      yield buffer.subarray(0, bytesRead);
    }
  }
}
