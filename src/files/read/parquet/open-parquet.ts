import { parquetSchema } from 'hyparquet';
import { isColumnNumber, looseName } from '../columns.js';
import type { Fields } from '../json/fields.js';
import { missingFrom, type Partition } from '../partitions.js';
import type { Source } from '../text/source.js';
import { openParquetFile, type ParquetFile } from './file.js';
import { type RowScan, rowsAsJson, rowsAsObjects, scanRows } from './row-scan.js';

/** What pandas calls an index that has no name, which is no column of the user's. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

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
  scan(choice: ColumnChoice): RowScan;
  /** The rows as objects. */
  batches(): AsyncIterable<Fields[]>;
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
  const scan = ({ only, timesAsText = [] }: ColumnChoice) => {
    const asText = timesAsText === true ? own : columnsFor(timesAsText, own, fields);
    return scanRows(file, only ? columnsFor(only, own, fields) : own, partitions, asText);
  };
  const chunks = (size: number) => rowsAsJson(scan({ timesAsText: true }), size);
  return { file, fields, partitions, scan, batches: () => rowsAsObjects(scan({})), chunks };
}

/** The columns that `paths` lead into; all of them if one leads nowhere, so that its error can list them. */
function columnsFor(paths: readonly string[], own: string[], fields: string[]): string[] {
  const leadsInto = (path: string, name: string) =>
    `${looseName(path)}.`.startsWith(`${looseName(name)}.`) ||
    (isColumnNumber(path) && fields[Number(path) - 1] === name);
  if (!paths.every((path) => fields.some((name) => leadsInto(path, name)))) return own;
  return own.filter((name) => paths.some((path) => leadsInto(path, name)));
}
