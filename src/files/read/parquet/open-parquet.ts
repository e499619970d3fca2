import { setImmediate } from 'node:timers/promises';
import type { FileMetaData } from 'hyparquet';
import { markGeoColumns } from 'hyparquet/src/geoparquet.js';
import type { Fields } from '../json/fields.js';
import { missingFrom, type Partition } from '../partitions.js';
import { startsWith } from '../text/bytes.js';
import type { Source } from '../text/source.js';
import { encrypted, readFooter, unreadable } from './file.js';
import { durationsIn } from './foreign-schemas.js';
import { RowReader } from './row-reader.js';
import { schemaTree } from './schema.js';
import { type ParquetTable, packSlice, rowsLike, type Slice, slicesOf } from './slices.js';

/** What pandas calls an index that has no name, which is no column of the user's. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

/** The rows of a Parquet file. */
export interface ParquetRecords {
  table: ParquetTable;
  metadata: FileMetaData;
  fields: string[];
  /** Its row groups, whole. */
  groups(): Iterable<Slice>;
  /** The rows as objects. */
  batches(): AsyncIterable<Fields[]>;
  /** Packed slices, each about as much work as `size` bytes of text. */
  chunks(size: number): AsyncIterable<Buffer>;
}

let opened = 0;

/** Opens `source` as Parquet, which is read a page at a time. */
export async function openParquet(
  source: Source,
  pathPartitions: Partition[] | undefined,
  wanted: readonly string[] = [],
): Promise<ParquetRecords> {
  if (startsWith(source.signature, 'PARE')) throw encrypted(source.name);
  const file = { name: source.name, descriptor: (await source.asFile()).fd };
  try {
    const metadata = await readFooter(file);
    // GeoParquet's labels go on a copy, since the schema may be written out again.
    const schema = metadata.schema.map((element) => ({ ...element }));
    markGeoColumns(schema, metadata.key_value_metadata);
    const root = schemaTree(schema);
    const stored = root.children.map(({ name }) => name);
    const own = stored.filter((name) => !PANDAS_INDEX.test(name) || wanted.includes(name));
    const partitions = missingFrom(stored, pathPartitions);
    const fields = [...own, ...partitions.map(([name]) => name)];
    const durations = await durationsIn(metadata, root);
    return recordsOf({ ...file, id: opened++, schema, durations, fields, partitions }, metadata);
  } catch (error) {
    throw unreadable(file.name, undefined, error);
  }
}

function recordsOf(table: ParquetTable, metadata: FileMetaData): ParquetRecords {
  const { fields } = table;
  const groups = () => slicesOf(table, metadata.row_groups, () => Infinity);
  async function* batches(): AsyncGenerator<Fields[]> {
    const reader = new RowReader(table, [{ names: fields, use: 'stored' }]);
    for (const group of groups()) {
      for (const length of reader.batches(group)) {
        yield Array.from({ length }, (_, row) => reader.record(reader.fields[0], row));
        // Pages are read without waiting, so nothing else would let timers and aborts have a turn.
        await setImmediate();
      }
    }
  }
  async function* chunks(size: number): AsyncGenerator<Buffer> {
    for (const slice of slicesOf(table, metadata.row_groups, (group) => rowsLike(size, group))) yield packSlice(slice);
  }
  return { table, metadata, fields, groups, batches, chunks };
}
