/** The commands that python/lookaside_spark pipes its partitions through. Every line, in and out, is tagged JSON. */
import { addon } from '../../addon.js';
import { checkChoice } from '../../arguments.js';
import { buildWith } from '../../build/build.js';
import { planBuild } from '../../build/options.js';
import { Staging } from '../../build/staging.js';
import { foldBits } from '../../dictionary/codes.js';
import { open, openReader } from '../../dictionary/open.js';
import { checkKey, KeyPacker } from '../../dictionary/packed-keys.js';
import { checkEdits } from '../../dictionary/reader.js';
import { ROWS_AT_ONCE } from '../../dictionary/results.js';
import type { Key } from '../../dictionary/types.js';
import { stringifyTagged } from '../../values/tagged-json.js';
import { LineWriter, readLines } from './pipes.js';
import { parseJson } from './protocol.js';

/** A row's number holds its partition above this, and its place in that below. */
const ROWS_PER_PARTITION = 2 ** 32;

/** Answers each key with `[value, key, distance]`, or `null`. Keys count as in a pool's `enrich`. */
export function lookup(path: string, json: string): void {
  const options = JSON.parse(json);
  const match = checkChoice('match', options.match, ['exact', 'fuzzy', 'prefix']);
  const maxEdits = checkEdits(options.maxEdits);
  const reader = openReader(path, { keys: 'auto', values: 'auto' });
  const packer = new KeyPacker();
  const out = new LineWriter();
  const answer = (): void => {
    const found = reader.results.map(reader.lookUp(packer, match, maxEdits), (key, value, rows, row) =>
      rows.found(row) ? [value, key, rows.distance(row)] : null,
    );
    for (const each of found) out.line(stringifyTagged(each));
    out.flush();
    packer.clear();
  };
  for (const key of readLines(parseField)) {
    if (match === 'exact') packer.add(key);
    else packer.addQuery(key);
    if (packer.count === ROWS_AT_ONCE) answer();
  }
  answer();
}

function parseField(line: string): Key | undefined {
  const field = parseJson(line) ?? '';
  const key = typeof field === 'number' || typeof field === 'bigint' ? String(field) : checkKey('A key', field);
  return key.length > 0 ? key : undefined;
}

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
  const files = Array.from({ length: plan.shards }, (_, number) => staging.file(number));
  const out = new LineWriter();
  const totals = { size: 0, bytes: 0 };
  try {
    out.line(JSON.stringify(files));
    out.flush();
    if (readLines(String).next().done) return staging.discard();
    for (const file of files) {
      const dictionary = open(file);
      totals.size += dictionary.size;
      totals.bytes += dictionary.info.bytes;
      await dictionary.verify().finally(() => dictionary.close());
    }
    staging.publish();
  } catch (error) {
    staging.discard();
    throw error;
  }
  out.line(JSON.stringify(totals));
  out.flush();
}
