import { parquetMetadataAsync, parquetSchema } from 'hyparquet';
import { Executor } from '../../../executor/executor.js';
import { mapInOrder } from '../../../executor/in-order.js';
import { WrongUsage } from '../../../remedies.js';
import { type Input, type InputFile, type JsonInput, readInput } from '../../read/input.js';
import { checkNotEncrypted, type ParquetFile } from '../../read/parquet/file.js';
import { Shape } from '../../read/parquet/shape.js';
import { type OwnRows, ParquetWriter, schemaOf } from '../../read/parquet/writer.js';
import { withInputs } from '../../read/sequence.js';
import { chooseFields } from '../enrich-input.js';
import { enrichJson } from '../json/enrich-json.js';
import { checkFree } from '../table/added-columns.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from '../types.js';
import { JsonMaker } from './as-json.js';
import type { GroupService } from './group-service.js';
import { Spool, type SpooledGroup } from './spool.js';

/** Encoding this many records takes longer than workers take to start. */
const MANY_RECORDS = 200_000;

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
  const spool = new Spool(maker.firstRows);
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

    const shapes = shapesOf(spool, maker.columns, lookups, base === undefined);
    const sources = base === undefined ? [] : files.length === 1 ? [base] : reopened(files, settings);
    const writer = new ParquetWriter((bytes) => sink.write(bytes), metadata, shapes);
    await writeGroups(spool.groups, shapes, groupsOf(sources), writer, settings);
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
function shapesOf(spool: Spool, known: Iterable<string>, lookups: OpenLookup[], open: boolean): Map<string, Shape> {
  const added = lookups.flatMap(({ lookup }) =>
    lookup.names.map((name, index) => ({ name, kind: DETAIL_KINDS[lookup.details[index - 1]] })),
  );
  const seen = spool.shapes.byName();
  const isAdded = (name: string) => added.some((each) => each.name === name);
  const own = [...known, ...(open ? [...seen.keys()].filter((name) => !isAdded(name)) : [])];
  const shapes = new Map(own.map((name) => [name, seen.get(name) ?? new Shape()]));
  for (const { name, kind } of added) shapes.set(name, (seen.get(name) ?? new Shape()).atLeast(kind));
  return shapes;
}

/** Encodes the `groups` on as many threads as pay, and writes each in its turn, beside the one that it came of. */
async function writeGroups(
  groups: SpooledGroup[],
  shapes: Map<string, Shape>,
  ownGroups: AsyncGenerator<OwnGroup, undefined>,
  writer: ParquetWriter,
  { threads, signal }: EnrichSettings,
): Promise<void> {
  const module = new URL('./group-service.js', import.meta.url).href;
  const executor = new Executor<GroupService>({ module, plan: schemaOf(shapes), threads, callerWorks: true });
  const encode = async (group: SpooledGroup, owner: object) =>
    (await executor.run('encode', group, { kind: 'batch', owner })).value;
  try {
    if (groups.reduce((sum, { count }) => sum + count, 0) > MANY_RECORDS) executor.start();
    for await (const { count, leaves, rows, firstRow } of mapInOrder(executor, groups, encode, signal)) {
      let own = (await ownGroups.next()).value;
      while (own && own.firstRow !== firstRow) own = (await ownGroups.next()).value;
      await writer.addGroup(count, leaves, own && { ...own, rows });
    }
  } finally {
    await Promise.all([executor.close(), ownGroups.return(undefined)]);
  }
}

type OwnGroup = Omit<OwnRows, 'rows'> & { firstRow: number };

/** The row groups that have rows. */
async function* groupsOf(
  files: Iterable<ParquetFile> | AsyncIterable<ParquetFile>,
): AsyncGenerator<OwnGroup, undefined> {
  let firstRow = 0;
  for await (const file of files) {
    for (const group of file.metadata.row_groups) {
      if (group.num_rows > 0) yield { file, group, firstRow };
      firstRow += Number(group.num_rows);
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
