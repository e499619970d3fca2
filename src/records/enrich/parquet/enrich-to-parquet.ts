import { parquetMetadataAsync, parquetSchema } from 'hyparquet';
import { WrongUsage } from '../../../remedies.js';
import { type Input, type InputFile, type JsonInput, readInput } from '../../input.js';
import type { Fields } from '../../json/fields.js';
import { checkNotEncrypted, type ParquetFile } from '../../parquet/file.js';
import { Shape, seeFields } from '../../parquet/shape.js';
import { ParquetWriter } from '../../parquet/writer.js';
import { withInputs } from '../../sequence.js';
import { chooseFields } from '../enrich-input.js';
import { enrichJson } from '../json/enrich-json.js';
import { checkFree } from '../table/added-columns.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from '../types.js';
import { JsonMaker, ROW } from './as-json.js';
import { Spool } from './spool.js';

/** A row group that is not the input's own ends at one of these, as it has to fit in memory. */
const GROUP_ROWS = 100_000;
const GROUP_BYTES = 32 * 1024 * 1024;

/** The types of a match's details, which must not depend on which values happen to come. */
const DETAIL_KINDS: Record<string, 'integer' | 'number'> = {
  distance: 'integer',
  rank: 'integer',
  score: 'number',
  margin: 'number',
};

/**
 * Enriches files into Parquet, in two passes. The first looks the records up as JSON Lines, and puts the results down.
 * The second writes them, beside the pages of the input's own columns if that is Parquet too.
 */
export async function enrichToParquet(
  files: InputFile[],
  lookups: OpenLookup[],
  sink: ByteSink,
  settings: EnrichSettings,
): Promise<EnrichReport> {
  const maker = new JsonMaker(settings);
  const spool = new Spool();
  const enrich = async (json: Input) => {
    const first = maker.first ?? json;
    const base = first.kind === 'parquet' ? first.file : undefined;
    const own = base ? parquetSchema(base.metadata).children.map(({ element }) => element.name) : [];
    if (base && files.length > 1 && files.some(({ size }) => size === undefined)) {
      throw new WrongUsage('several Parquet inputs are read twice for Parquet output, so none may be a pipe');
    }
    for (const name of own) if (base) checkNotEncrypted(base, name);
    checkFree(
      lookups.flatMap(({ lookup }) => lookup.names),
      [...own, ...maker.columns],
      first.position.name,
    );
    // Asked for again, because hyparquet labels the columns that GeoParquet lists as geometries.
    const metadata = base && (await parquetMetadataAsync(base.bytes, { geoparquet: false }));
    const report = await enrichJson(json as JsonInput, chooseFields(first, lookups, settings), spool, settings);

    const shapes = await shapesOf(spool, maker.columns, lookups, base === undefined, settings.signal);
    const sources = base && (files.length === 1 ? [base] : reopened(files, settings));
    const writer = new ParquetWriter((bytes) => sink.write(bytes), metadata, shapes);
    await (sources ? writeBeside(sources, spool, writer, settings.signal) : writeAlone(spool, writer, settings.signal));
    await writer.finish();
    return report;
  };
  try {
    return await withInputs(files, settings, enrich, maker.adapt);
  } finally {
    await spool.close();
  }
}

/** The types of the columns to be made of values: the `known` ones, any others if they are `open`, and the added ones. */
async function shapesOf(
  spool: Spool,
  known: Iterable<string>,
  lookups: OpenLookup[],
  open: boolean,
  signal: AbortSignal | undefined,
): Promise<Map<string, Shape>> {
  const added = lookups.flatMap(({ lookup }) =>
    lookup.names.map((name, index) => ({ name, kind: DETAIL_KINDS[lookup.details[index - 1]] })),
  );
  const seen = new Map<string, Shape>();
  for await (const { records } of spool.batches(signal)) for (const record of records) seeFields(seen, record);
  const isAdded = (name: string) => added.some((each) => each.name === name);
  const own = [...known, ...(open ? [...seen.keys()].filter((name) => !isAdded(name)) : [])];
  const shapes = new Map(own.map((name) => [name, seen.get(name) ?? new Shape()]));
  for (const { name, kind } of added) shapes.set(name, (seen.get(name) ?? new Shape()).atLeast(kind));
  return shapes;
}

async function writeAlone(spool: Spool, writer: ParquetWriter, signal: AbortSignal | undefined): Promise<void> {
  let group: Fields[] = [];
  let size = 0;
  for await (const { records, bytes } of spool.batches(signal)) {
    for (const record of records) group.push(record);
    size += bytes;
    if (group.length < GROUP_ROWS && size < GROUP_BYTES) continue;
    await writer.addGroup(group);
    group = [];
    size = 0;
  }
  await writer.addGroup(group);
}

/** Gives each row group of the `files` the records that came of its rows. */
async function writeBeside(
  files: Iterable<ParquetFile> | AsyncIterable<ParquetFile>,
  spool: Spool,
  writer: ParquetWriter,
  signal: AbortSignal | undefined,
): Promise<void> {
  const batches = spool.batches(signal);
  const rowOf = (record: Fields) => record[ROW] as number;
  const waiting: Fields[] = [];
  let first = 0;
  for await (const file of files) {
    for (const group of file.metadata.row_groups) {
      const end = first + Number(group.num_rows);
      while (waiting.length === 0 || rowOf(waiting[waiting.length - 1]) < end) {
        const { done, value } = await batches.next();
        if (done) break;
        for (const record of value.records) waiting.push(record);
      }
      const records = waiting.splice(0, waiting.findLastIndex((record) => rowOf(record) < end) + 1);
      await writer.addGroup(records, { file, group, rows: records.map((record) => rowOf(record) - first) });
      first = end;
    }
  }
}

async function* reopened(files: InputFile[], settings: EnrichSettings): AsyncGenerator<ParquetFile> {
  for (const file of files.filter(({ size }) => size !== 0)) {
    yield* readInput(file, settings, async function* (input) {
      if (input.kind === 'parquet') yield input.file;
    });
  }
}
