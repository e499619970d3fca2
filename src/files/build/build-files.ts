import { buildWith, type EntrySink } from '../../build/build.js';
import type { BuildOptions, BuildResult } from '../../build/options.js';
import { HeaderWatch } from '../read/header-watch.js';
import { type InputFile, withInput } from '../read/input.js';
import type { Position } from '../read/position.js';
import { Feed } from './feed.js';
import { feedDump } from './from-dump.js';
import { feedRecords } from './from-records.js';
import { feedTable } from './from-table.js';
import type { EntryOptions } from './options.js';
import { overrunWarning } from './range-ends.js';

/** What a build from files made of them. */
export interface FilesBuilt extends BuildResult {
  /** The entries read, before duplicates were merged. */
  rows: number;
  /** The names of the columns that gave the keys, if they have any. */
  key: string[] | undefined;
}

/**
 * Builds the dictionary at `path` from files of records. `onRead` hears of the entries so far and, where the files'
 * sizes are known, the share of their bytes.
 */
export async function buildFiles(
  path: string,
  inputs: InputFile[],
  options: EntryOptions,
  buildOptions: BuildOptions,
  onRead?: (rows: number, share: number | undefined) => void,
): Promise<FilesBuilt> {
  const total = inputs.reduce((sum, { size = Number.NaN }) => sum + size, 0);
  let read: Pick<FilesBuilt, 'rows' | 'key'> = { rows: 0, key: undefined };
  let hasEmptyEnds = false;
  const files: { position: Position; linesBefore: number }[] = [];
  const describeRow = (row: number) => {
    const { position, linesBefore } = files.findLast((file) => file.linesBefore < row) ?? files[0];
    return position.describe(row - linesBefore);
  };
  const fill = async (sink: EntrySink) => {
    const feed = new Feed(sink, options);
    let bytesBefore = 0;
    const headers = new HeaderWatch(options);
    for (const file of inputs) {
      const { size = 0 } = file;
      feed.onChunk = (share = 0) => onRead?.(feed.count, total > 0 ? (bytesBefore + share * size) / total : undefined);
      await withInput(file, headers.options, async (input) => {
        headers.see(input);
        const { count, linesBefore } = feed;
        files.push({ position: input.position, linesBefore });
        if (input.kind === 'table') await feedTable(feed, input);
        else if (input.kind === 'parquet') await (await import('./from-parquet.js')).feedParquet(feed, input);
        else if (options.format === 'dump') await feedDump(feed, input);
        else await feedRecords(feed, input);
        if (feed.count === count) options.warn(`${input.position.name} holds no entries.`);
        feed.linesBefore += input.position.line;
      });
      bytesBefore += size;
    }
    if (feed.count === 0) sink.expectFields(feed.fields);
    if (feed.count === 0 && feed.parts > 1) sink.expectParts(feed.parts);
    read = { rows: feed.count, key: feed.key };
    hasEmptyEnds = feed.hasEmptyEnds;
  };
  const onOverrun = (start: unknown) => {
    const source = files.length === 1 ? files[0].position.name : 'the input';
    if (hasEmptyEnds && options.emptyTo === undefined) options.warn(overrunWarning(source, start));
  };
  return {
    ...(await buildWith(path, buildOptions, fill, { describeRow, temporary: options.temporary, onOverrun })),
    ...read,
  };
}
