import type { FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { fromSystemError } from '../../../errors.js';
import { ValueType } from '../../../values/value-type.js';
import { counted, LineFault, quoted } from '../../read/faults.js';
import type { JsonInput } from '../../read/input.js';
import { hasFields } from '../../read/json/fields.js';
import { forEachRecord } from '../../read/json/lines.js';
import { namesOf } from '../../read/json/parse.js';
import { readBytes } from '../../read/parquet/file.js';
import { openScratchFile } from '../../read/scratch-file.js';
import { columnType, type Field } from '../../write/parquet/column-types.js';

/** The most names that the records may have between them. Each is a column, with a null for every record that lacks it. */
const MAX_COLUMNS = 16_384;

/** JSON Lines, put down until all have been seen: a column's type must be known before its first page. */
export class Spool {
  /** Of all the records. */
  readonly type = new ValueType(MAX_COLUMNS);
  readonly #names = new Set<string>();
  readonly #chunks: { bytes: number; lines: number }[] = [];
  #file: FileHandle | undefined;

  /** Reads all of `input`, but leaves its position for whoever reads the chunks again. */
  async fill(input: JsonInput, size: number): Promise<void> {
    try {
      for await (const chunk of input.chunks(size)) {
        const lines = forEachRecord(chunk, this.#see);
        await this.#write(chunk);
        this.#chunks.push({ bytes: chunk.length, lines });
      }
    } catch (error) {
      for (const { lines } of this.#chunks) input.position.advance(lines);
      throw error;
    }
  }

  /** A column for each name of the records, in the order that they first came. */
  columns(): Field[] {
    return [...this.#names].map((name) => [name, columnType(this.type.fields.get(name) as ValueType)]);
  }

  /** The same chunks again. */
  async *chunks(): AsyncGenerator<Buffer> {
    const file = { name: tmpdir(), descriptor: this.#file?.fd ?? -1 };
    let at = 0;
    for (const { bytes } of this.#chunks) {
      yield readBytes(file, at, at + bytes);
      at += bytes;
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  readonly #see = (record: unknown, text: string): void => {
    if (!hasFields(record))
      throw new LineFault('BAD_INPUT', `${quoted(text)} is not an object, so no field can be added to it.`);
    const { fields } = this.type.see(record);
    // An object lists names such as "2024" first.
    if (fields.size > this.#names.size) for (const name of namesOf(text)) this.#names.add(name);
    if (!this.type.has('other')) return;
    const problem = `the records have more than ${counted(MAX_COLUMNS, 'name')} between them, too many for the columns of Parquet`;
    throw new LineFault('LIMIT', `${problem}. Write JSON Lines instead.`);
  };

  async #write(chunk: Buffer): Promise<void> {
    try {
      this.#file ??= await openScratchFile();
      await this.#file.writeFile(chunk);
    } catch (error) {
      throw fromSystemError(error, `hold the input in ${tmpdir()}`);
    }
  }
}
