import { isDeepStrictEqual } from 'node:util';
import { LookasideError } from '../../../errors.js';
import { addedTypes } from '../../../lookup/added-types.js';
import { followPath, nameInSample } from '../../../lookup/paths.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { ValueType } from '../../../values/value-type.js';
import { distinctNames } from '../../read/columns.js';
import type { Input, InputFile, ParquetInput } from '../../read/input.js';
import { ownName } from '../../read/json/fields.js';
import { sampleOf } from '../../read/parquet/assembly.js';
import { categoriesIn } from '../../read/parquet/foreign-schemas.js';
import { schemaTree } from '../../read/parquet/schema.js';
import { packSlice, rowsLike, slicesOf } from '../../read/parquet/slices.js';
import { missingFrom } from '../../read/partitions.js';
import { withInputs } from '../../read/sequence.js';
import { type ColumnType, columnsOf, columnType, type Field } from '../../write/parquet/column-types.js';
import { ParquetWriter } from '../../write/parquet/writer.js';
import { chooseFields } from '../enrich-input.js';
import { enrichJson } from '../json/enrich-json.js';
import { chunkBytesFor, runChunks } from '../run-chunks.js';
import { checkFree } from '../table/added-columns.js';
import { keyColumns, tableReading } from '../table/enrich-table.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from '../types.js';
import type { OwnPlan } from './own-leaves.js';
import { MAX_GROUP_ROWS } from './piece-enricher.js';
import { Spool } from './spool.js';

/** Quick lookups have chunks of at least this size. For Parquet theirs are larger, so that each makes a row group. */
const QUICK_CHUNK_BYTES = 256 * 1024;
const GROUP_CHUNK_BYTES = 6 * 1024 * 1024;

/** Enriches files into Parquet. Only JSON is read twice, since nothing else says what its columns are. */
export async function enrichToParquet(
  files: InputFile[],
  given: OpenLookup[],
  sink: ByteSink,
  settings: EnrichSettings,
): Promise<EnrichReport> {
  const isQuick = chunkBytesFor(given) >= QUICK_CHUNK_BYTES;
  const size = isQuick ? GROUP_CHUNK_BYTES : chunkBytesFor(given);
  const copies = isQuick && given.every(({ lookup }) => lookup.keep === 'all' && lookup.limit === 1);
  const spool = new Spool();
  let first: Input | undefined;
  const adapt = (input: Input): Input => {
    first ??= input;
    checkAlike(first, input);
    return input.kind === 'parquet'
      ? { ...input, chunks: () => groupChunks(input, size, copies) }
      : { ...input, chunks: () => joined(input.chunks(size), size) };
  };

  const enrich = async (input: Input) => {
    const lookups = chooseFields(input, given, settings);
    if (input.kind === 'json') await spool.fill(input, size);
    const base = input.kind === 'parquet' ? input.metadata : undefined;
    const own = await planOwn(input, files, given, settings, spool);
    const root = base && schemaTree(base.schema);
    const sample = root ? sampleOf(root, false) : sampleOfType(spool.type);
    const taken = [...(root?.children ?? []).map(({ name }) => name), ...own.columns.map(([name]) => name)];
    checkFree(
      lookups.flatMap(({ lookup }) => lookup.names),
      taken,
      input.position.name,
    );
    const added = lookups.map(({ lookup, reader }) => {
      const listed = lookup.on.some((path) => leadsToList(sample, path));
      const types = addedTypes(lookup, reader).map(columnType);
      return {
        listed,
        columns: lookup.names.map((name, at): Field => [name, listed ? { item: types[at] } : types[at]]),
      };
    });

    const writer = new ParquetWriter((bytes) => sink.write(bytes), base, [
      ...own.columns,
      ...added.flatMap(({ columns }) => columns),
    ]);
    const chunked = {
      ...input,
      output: { parquet: { own, added } },
      chunks: () => (input.kind === 'json' ? spool.chunks() : input.chunks(size)),
    };
    const report = await (input.kind === 'table'
      ? runChunks({ ...chunked, write: (bytes) => writer.write(bytes) }, lookups, settings)
      : enrichJson(chunked, lookups, writer, settings));
    // Columns that have no name and nothing in them are only delimiters at the ends of the rows.
    await writer.finish(input.kind === 'table' ? own.columns.slice(input.layout.used).map(([name]) => name) : []);
    return report;
  };
  try {
    return await withInputs(files, settings, enrich, adapt);
  } finally {
    await spool.close();
  }
}

async function planOwn(
  input: Input,
  files: InputFile[],
  lookups: OpenLookup[],
  settings: EnrichSettings,
  spool: Spool,
): Promise<OwnPlan> {
  if (input.kind === 'json') return { kind: 'json', columns: spool.columns() };
  if (input.kind === 'parquet') {
    const { table, metadata } = input;
    const root = schemaTree(table.schema);
    const partitions = new ValueType();
    const stored = root.children.map(({ name }) => name);
    for (const file of files) partitions.see(Object.fromEntries(missingFrom(stored, file.partitions)));
    return { kind: 'parquet', columns: columnsOf(partitions), categories: await categoriesIn(metadata, root) };
  }
  const { columns, header, used } = input.layout;
  const text: ColumnType = { leaf: 'text' };
  return {
    kind: 'table',
    columns: distinctNames(columns).map((name) => [name, text]),
    // A file of blank lines has no column for a key, and no record either.
    reading: {
      ...tableReading(input, [], settings),
      keys: lookups.map(({ lookup }) => (columns.length === 0 ? [0] : keyColumns(input, lookup.on))),
    },
    header: header && used > 1 ? columns : undefined,
  };
}

/** Whether the field at `path` is an array in a sample of the records. */
function leadsToList(sample: unknown, path: string): boolean {
  return Array.isArray(followPath(sample, path, (holder, name) => nameInSample(holder, name) ?? ownName(holder, name)));
}

/** A sample of a type. Where some values are arrays and others objects, it is an array that has their fields too. */
function sampleOfType({ item, fields }: ValueType): unknown {
  const object = Object.fromEntries([...fields].map(([name, type]) => [name, sampleOfType(type)]));
  const { length: _, ...others } = object;
  return item ? Object.assign([sampleOfType(item)], others) : object;
}

/** Text comes as it is read, in less than a row group. */
async function* joined(chunks: AsyncIterable<Buffer>, size: number): AsyncGenerator<Buffer> {
  const held = new ByteWriter(0);
  try {
    for await (const chunk of chunks) {
      held.writeBytes(chunk);
      if (held.length < size) continue;
      const whole = held.written();
      held.length = 0;
      yield whole;
    }
  } finally {
    // Before a fault too, since its line counts from the end of these.
    if (held.length > 0) yield held.written();
  }
}

/** If it `copies`, a row group that is not too large stays whole, so that its pages need not even be unpacked. */
async function* groupChunks({ table, metadata }: ParquetInput, size: number, copies: boolean): AsyncGenerator<Buffer> {
  const { row_groups: groups } = metadata;
  const staysWhole = (group: (typeof groups)[number]) => copies && group.num_rows <= MAX_GROUP_ROWS;
  for (const slice of slicesOf(table, groups, (group) => (staysWhole(group) ? Infinity : rowsLike(size, group)))) {
    const group = groups[slice.group.index];
    yield packSlice({ ...slice, chunks: staysWhole(group) ? group.columns : undefined });
  }
}

/** The pages of Parquet files are carried over as they are, so they must all be of one schema. */
function checkAlike(first: Input, input: Input): void {
  const [wanted, own] = [first, input].map((each) => each.kind === 'parquet' && each.metadata.schema.slice(1));
  if (isDeepStrictEqual(wanted, own)) return;
  const problem = `${input.position.name} has other columns or types than ${first.position.name}`;
  throw new LookasideError('BAD_INPUT', `${problem}, so one Parquet file cannot hold both. Write JSON Lines instead.`);
}
