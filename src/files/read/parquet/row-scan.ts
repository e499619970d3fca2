import { type FileMetaData, parquetScan } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { Cell, SpannedObject } from '../../../values/spanned-object.js';
import { type Fields, setField } from '../json/fields.js';
import { JsonWriter, jsonLayout } from '../json/json-writer.js';
import type { Partition } from '../partitions.js';
import { LF } from '../text/bytes.js';
import { checkNotEncrypted, type ParquetFile, unreadable } from './file.js';
import { FlatColumn } from './flat-column.js';
import { durationsIn } from './foreign-schemas.js';
import { copied } from './pages.js';
import { type Column, takeOverColumns } from './schema.js';
import { parsersFor } from './values.js';

/** Few enough that the objects of a batch die young. */
const BATCH_ROWS = 1024;

/** One column of a row group. */
interface ColumnValues {
  load(row: number, cell: Cell): void;
}

/** Some rows of one row group. */
export interface RowBatch {
  count: number;
  /** The share of the file's rows up to the end of these. */
  done: number;
  /** Whether they end their group. */
  last: boolean;
  /** Fills the cells with one of them. */
  load(index: number): void;
}

/** The rows of a Parquet file, which pass one at a time through the same cells. */
export interface RowScan {
  /** A cell for each field. */
  model: Record<string, Cell>;
  batches: AsyncIterable<RowBatch>;
}

/** Reads the columns called `names`, a row group at a time. Times are text in those called `asText`. */
export function scanRows(file: ParquetFile, names: string[], partitions: Partition[], asText: string[]): RowScan {
  const model: Record<string, Cell> = {};
  for (const name of names) setField(model, name, new Cell());
  for (const [name, value] of partitions) {
    setField(model, name, new Cell());
    model[name].setValue(value);
  }
  async function* batches(): AsyncGenerator<RowBatch> {
    for (const name of names) checkNotEncrypted(file, name);
    const { metadata, columns } = takeOverColumns(file.metadata, names, await durationsIn(file.metadata));
    const cells = columns.map(({ name }) => model[name]);
    const total = Number(metadata.num_rows);
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const rows = Number(group.num_rows);
      const values: ColumnValues[] = [];
      for (const column of rows === 0 ? [] : columns) {
        const { name, flat } = column;
        try {
          const chunk = flat && group.columns[flat.leaf];
          const inPages = chunk && !chunk.file_path && FlatColumn.read(await copied(file, chunk), flat, rows);
          values.push(inPages || (await decoded(file, metadata, column, rowStart, rows, asText.includes(name))));
        } catch (error) {
          throw unreadable(file.name, name, error);
        }
      }
      for (let first = 0; first < rows; first += BATCH_ROWS) {
        const end = Math.min(first + BATCH_ROWS, rows);
        const load = (index: number) => {
          for (let at = 0; at < values.length; at++) values[at].load(first + index, cells[at]);
        };
        yield { count: end - first, done: (rowStart + end) / total, last: end === rows, load };
      }
      rowStart += rows;
    }
  }
  return { model, batches: batches() };
}

/** The rows as objects, in batches. */
export async function* rowsAsObjects({ model, batches }: RowScan): AsyncGenerator<Fields[]> {
  const row = new SpannedObject(model);
  for await (const { count, load } of batches) {
    yield Array.from({ length: count }, (_, index) => {
      load(index);
      return row.get();
    });
  }
}

/** The rows as JSON Lines, in chunks of about `size` bytes. Each lasts until the next is asked for. */
export async function* rowsAsJson({ model, batches }: RowScan, size: number): AsyncGenerator<Buffer> {
  const layout = jsonLayout(new SpannedObject(model));
  const out = new JsonWriter(2 * size);
  const fill = ({ count, load }: RowBatch, first: number) => {
    let index = first;
    for (; index < count && out.length < size; index++) {
      load(index);
      out.object(layout);
      out.writeByte(LF);
    }
    return index;
  };
  for await (const batch of batches) {
    for (let index = 0; index < batch.count; ) {
      index = fill(batch, index);
      if (out.length < size && !batch.last) continue;
      yield out.written();
      out.clear();
    }
  }
}

/** Any column of a row group, as hyparquet reads it. */
async function decoded(
  file: ParquetFile,
  metadata: FileMetaData,
  { alias, convert }: Column,
  rowStart: number,
  rows: number,
  timesAsText: boolean,
): Promise<ColumnValues> {
  const range = { rowStart, rowEnd: rowStart + rows };
  const options = { file: file.bytes, metadata, compressors, utf8: false, parsers: parsersFor(timesAsText) };
  const scan = await parquetScan({ ...options, ...range, columns: [alias] });
  const read = await scan.readColumn({ column: alias, ...range });
  if (read.length !== rows) throw new Error(`it has ${read.length} values for ${rows} rows`);
  const values = new Array<unknown>(rows);
  for (let row = 0; row < rows; row++) values[row] = convert(read[row]);
  return { load: (row, cell) => cell.setValue(values[row]) };
}
