import { type DecodedArray, parquetScan, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { isColumnNumber, looseName } from '../columns.js';
import { type Fields, setField } from '../json/fields.js';
import { jsonLines } from '../json/lines.js';
import { missingFrom, type Partition } from '../partitions.js';
import type { Source } from '../text/source.js';
import { checkNotEncrypted, openParquetFile, type ParquetFile, unreadable } from './file.js';
import { durationsIn } from './foreign-schemas.js';
import { takeOverColumns } from './schema.js';
import { parsersFor } from './values.js';

/** Few enough that the objects of a batch die young. */
const BATCH_ROWS = 1024;

/** What pandas calls an index that has no name, which is no column of the user's. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

/** Some rows of one row group. */
export interface RowBatch {
  rows: Fields[];
  /** The share of the file's rows up to the end of these. */
  done: number;
}

/** Which columns to read, and how, by paths that lead into them. */
export interface ColumnChoice {
  /** Default: all. */
  only?: readonly string[];
  /** Where a time is ISO 8601 text. A `Date` would drop microseconds, and give a day a time. */
  timesAsText?: readonly string[] | true;
}

/** The rows of a Parquet file. */
export interface ParquetRecords {
  file: ParquetFile;
  /** The top-level columns in the file's order, and then its partitions. */
  fields: string[];
  partitions: Partition[];
  batches(choice?: ColumnChoice): AsyncIterable<RowBatch>;
  /** The rows as JSON Lines. */
  chunks(size: number): AsyncIterable<Buffer>;
}

/** Opens `source` as Parquet, which is read a row group at a time. */
export async function openParquet(
  source: Source,
  pathPartitions: Partition[] | undefined,
  wanted: readonly string[] = [],
): Promise<ParquetRecords> {
  const file = await openParquetFile(source);
  const stored = parquetSchema(file.metadata).children.map((column) => column.element.name);
  const own = stored.filter((name) => !PANDAS_INDEX.test(name) || wanted.includes(name));
  const partitions = missingFrom(stored, pathPartitions);
  const fields = [...own, ...partitions.map(([name]) => name)];
  const batches = ({ only, timesAsText = [] }: ColumnChoice = {}) => {
    const asText = timesAsText === true ? own : columnsFor(timesAsText, own, fields);
    return readBatches(file, only ? columnsFor(only, own, fields) : own, partitions, asText);
  };
  async function* rows(): AsyncGenerator<Fields[]> {
    for await (const batch of batches({ timesAsText: true })) yield batch.rows;
  }
  return { file, fields, partitions, batches, chunks: (size) => jsonLines(rows(), size) };
}

/** The columns that `paths` lead into; all of them if one leads nowhere, so that its error can list them. */
function columnsFor(paths: readonly string[], own: string[], fields: string[]): string[] {
  const leadsInto = (path: string, name: string) =>
    `${looseName(path)}.`.startsWith(`${looseName(name)}.`) ||
    (isColumnNumber(path) && fields[Number(path) - 1] === name);
  if (!paths.every((path) => fields.some((name) => leadsInto(path, name)))) return own;
  return own.filter((name) => paths.some((path) => leadsInto(path, name)));
}

async function* readBatches(
  file: ParquetFile,
  names: string[],
  partitions: Partition[],
  asText: string[],
): AsyncGenerator<RowBatch> {
  for (const name of names) checkNotEncrypted(file, name);
  const { metadata, columns } = takeOverColumns(file.metadata, names, await durationsIn(file.metadata));
  const options = { file: file.bytes, metadata, compressors, utf8: false };
  const total = Number(metadata.num_rows);
  let rowStart = 0;
  for (const group of metadata.row_groups) {
    const count = Number(group.num_rows);
    const range = { rowStart, rowEnd: rowStart + count };
    const values: ArrayLike<unknown>[] = [];
    for (const { name, alias, convert } of count === 0 ? [] : columns) {
      try {
        const scan = await parquetScan({
          ...options,
          ...range,
          columns: [alias],
          parsers: parsersFor(asText.includes(name)),
        });
        const read: DecodedArray = await scan.readColumn({ column: alias, ...range });
        if (read.length !== count) throw new Error(`it has ${read.length} values for ${count} rows`);
        values.push(Array.from(read as ArrayLike<unknown>, convert));
      } catch (error) {
        throw unreadable(file.name, name, error);
      }
    }
    for (let first = 0; first < count; first += BATCH_ROWS) {
      const rows = Array.from({ length: Math.min(BATCH_ROWS, count - first) }, (_, index) => {
        const row: Fields = {};
        for (let at = 0; at < values.length; at++) setField(row, columns[at].name, values[at][first + index]);
        for (const [name, value] of partitions) setField(row, name, value);
        return row;
      });
      yield { rows, done: (rowStart + first + rows.length) / total };
    }
    rowStart += count;
  }
}
