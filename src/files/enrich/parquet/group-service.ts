import { readSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { parquetSchema, type SchemaElement, type SchemaTree } from 'hyparquet';
import { fromSystemError } from '../../../errors.js';
import { Tape } from '../../read/json/tape.js';
import type { Pages } from '../../read/parquet/pages.js';
import { Shredder } from '../../read/parquet/shredder.js';
import { afterLastLine } from '../../read/text/bytes.js';
import { chunksOf } from '../../read/text/chunks.js';
import { rowOf, type SpooledGroup } from './spool.js';

const CHUNK_BYTES = 256 * 1024;

/** The columns that were made of one group's records. */
export interface EncodedGroup extends SpooledGroup {
  leaves: Pages[];
  /** For each record, its row in the input's row group, if it came of one. */
  rows: Uint32Array;
}

/** What each thread of an executor does for Parquet output. */
export class GroupService {
  readonly #root: SchemaTree;

  /** `schema` has the columns that are made of values. */
  constructor(schema: SchemaElement[]) {
    this.#root = parquetSchema({ schema });
  }

  async encode(group: SpooledGroup): Promise<EncodedGroup> {
    const { firstRow, count } = group;
    const shredder = new Shredder([this.#root]);
    const rows = new Uint32Array(firstRow === undefined ? 0 : count);
    let record = 0;
    const shred = (tape: Tape) => {
      while (tape.next()) {
        shredder.add(tape, tape.root);
        if (firstRow !== undefined) rows[record++] = rowOf(tape, shredder.members) - firstRow;
      }
    };
    for await (const chunk of chunksOf(piecesOf(group), afterLastLine, CHUNK_BYTES, Infinity)) shred(new Tape(chunk));
    return { ...group, leaves: shredder.leaves.map((leaf) => leaf.pages()), rows };
  }
}

async function* piecesOf({ descriptor, start, end }: SpooledGroup): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    for (let at = start, read = 1; at < end && read > 0; at += read) {
      read = readSync(descriptor, buffer, 0, Math.min(buffer.length, end - at), at);
      yield buffer.subarray(0, read);
    }
  } catch (error) {
    throw fromSystemError(error, `read the output back from ${tmpdir()}`);
  }
}

export default (schema: SchemaElement[]): GroupService => new GroupService(schema);
