/** Rows of a Parquet file as plain data, from which any thread of this process can read them. */
import { deserialize, serialize } from 'node:v8';
import type { RowGroup, SchemaElement } from 'hyparquet';
import type { Partition } from '../partitions.js';
import { SLICE_MARK } from '../text/bytes.js';
import { type OpenFile, placeOf } from './file.js';
import type { DurationUnit } from './times.js';

/** How the rows of a file are read. */
export interface ParquetTable extends OpenFile {
  /** It tells this file from the others that the thread which opened it has. */
  id: number;
  schema: SchemaElement[];
  /** For each leaf, the unit in which it counts a duration, if that is what its integers are. */
  durations: (DurationUnit | undefined)[];
  /** The top-level columns in the file's order, and then its partitions. */
  fields: string[];
  partitions: Partition[];
}

/** Some rows of one row group. */
export interface Slice {
  table: ParquetTable;
  /** The group's place in its file, its rows, and where each leaf's pages lie. */
  group: { index: number; rows: number; places: ReturnType<typeof placeOf>[] };
  first: number;
  count: number;
  /** If it is a whole group whose pages may be copied as they lie: what the footer says of them. */
  chunks?: RowGroup['columns'];
}

/** A slice has rows enough to outweigh its own description, however wide they are. */
const LEAST_ROWS = 128;

/** Cuts each of the row `groups` evenly, into slices of at most the rows that `mostOf` gives for it. */
export function* slicesOf(
  table: ParquetTable,
  groups: RowGroup[],
  mostOf: (group: RowGroup) => number,
): Generator<Slice> {
  for (const [index, given] of groups.entries()) {
    const group = { index, rows: Number(given.num_rows), places: given.columns.map(placeOf) };
    const step = Math.ceil(group.rows / Math.max(1, Math.ceil(group.rows / mostOf(given))));
    for (let first = 0; first < group.rows; first += step) {
      yield { table, group, first, count: Math.min(step, group.rows - first) };
    }
  }
}

/** How many rows of a group are about as much work as `size` bytes of CSV. */
export function rowsLike(size: number, { columns, num_rows: rows }: RowGroup): number {
  const bytes = columns.reduce((sum, { meta_data: meta }) => sum + Number(meta?.total_uncompressed_size ?? 0), 0);
  const byCells = Math.max(LEAST_ROWS, size / Math.max(32, 2 * columns.length));
  return Math.max(1, Math.min(byCells, (4 * size * Number(rows)) / Math.max(bytes, 1)));
}

/** A slice as a chunk for `runChunks`, which starts with `SLICE_MARK`. */
export function packSlice(slice: Slice): Buffer {
  return Buffer.concat([Buffer.of(SLICE_MARK), serialize(slice)]);
}

/** The slice that a chunk stands for. */
export function unpackSlice(chunk: Uint8Array): Slice {
  // Its arrays must not lie in a buffer that is used again.
  return deserialize(Buffer.from(chunk.subarray(1)));
}
