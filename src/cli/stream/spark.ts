/** The commands that python/lookaside_spark pipes its partitions through. Every line, in and out, is tagged JSON. */
import { addon } from '../../addon.js';
import { checkChoice } from '../../arguments.js';
import { buildWith } from '../../build/build.js';
import { planBuild } from '../../build/options.js';
import { Staging } from '../../build/staging.js';
import { foldBits } from '../../dictionary/codes.js';
import { open } from '../../dictionary/open.js';
import { checkKey } from '../../dictionary/packed-keys.js';
import type { Key } from '../../dictionary/types.js';
import { LineWriter, readLines } from './pipes.js';
import { parseJson } from './protocol.js';

/** A row's number holds its partition above this, and its place in that below. */
const ROWS_PER_PARTITION = 2 ** 32;

export { lookup } from './spark-lookup.js';

/** Answers each key with the number of its shard, in a dictionary that is built with these options. */
export function route(path: string, json: string): void {
  const { fold, shards } = planBuild(path, JSON.parse(json));
  const bits = foldBits(fold);
  const out = new LineWriter();
  for (const key of readLines((line) => checkKey('A key', parseJson(line)))) {
    out.line(String(addon.shardOf(key, bits, shards)));
    if (out.full) out.flush();
  }
  out.flush();
}

/** Builds one shard at `path`, from lines of `[row, key, value, weight]`. */
export async function shard(path: string, json: string): Promise<void> {
  const describeRow = (row: number): string =>
    `row ${row % ROWS_PER_PARTITION} of partition ${Math.floor(row / ROWS_PER_PARTITION)}`;
  await buildWith(
    path,
    { ...(parseJson(json) as object), shards: 1 },
    async (sink) => {
      for (const line of readLines(parseJson)) {
        const [row, key, value, weight] = line as [number, Key, unknown, number];
        sink.add(key, value, weight, row);
        if (sink.full) await sink.flush();
      }
    },
    { describeRow },
  );
}

/**
 * Checks the options and the target, and prints the files that the shards are to be written to. A line of input says
 * that they have been: it verifies and publishes them, and prints the totals. Without one, it discards them.
 */
export async function publish(path: string, json: string): Promise<void> {
  const plan = planBuild(path, JSON.parse(json));
  // Sparkey has its own way of routing keys.
  checkChoice('kind', plan.kind, ['fst', 'hash']);
  const staging = new Staging(plan);
  const out = new LineWriter();
  const totals = { size: 0, bytes: 0 };
  try {
    const files = staging.share();
    out.line(JSON.stringify(files));
    out.flush();
    if (readLines(String).next().done) return;
    for (const file of files) {
      const dictionary = open(file);
      totals.size += dictionary.size;
      totals.bytes += dictionary.info.bytes;
      await dictionary.verify().finally(() => dictionary.close());
    }
    await staging.publish();
  } finally {
    staging.discard();
  }
  out.line(JSON.stringify(totals));
  out.flush();
}
