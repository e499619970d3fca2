/** The commands with which python/lookaside_spark builds a dictionary. Every line, in and out, is tagged JSON. */
import { isDate } from 'node:util/types';
import { addon } from '../../../addon.js';
import { buildWith } from '../../../build/build.js';
import { merge } from '../../../build/merge.js';
import { type BuildOptions, type BuildPlan, type BuildResult, planBuild } from '../../../build/options.js';
import { checkSparkeyPlan } from '../../../build/sparkey-limits.js';
import { Staging } from '../../../build/staging.js';
import { foldBits } from '../../../dictionary/codes.js';
import { joinKey, partOf } from '../../../dictionary/key-parts.js';
import { open } from '../../../dictionary/open.js';
import { LookasideError } from '../../../errors.js';
import { dateText } from '../../../lookup/keys.js';
import { TypedKey } from '../../../lookup/typed-keys.js';
import { LineWriter, readLines } from '../pipes.js';
import { parseJson } from '../protocol.js';
import { typedField } from './spark-json.js';

/** A row's number holds its partition above this, and its place in that below. */
const ROWS_PER_PARTITION = 2 ** 32;

const parseOptions = (json: string) => parseJson(json) as BuildOptions;

/** A word index covers the keys of all shards, and Sparkey has its own way of routing them. So the driver merges. */
const needsMerge = ({ wordIndex, link, kind }: BuildOptions) => wordIndex || link || kind === 'sparkey';

/** How a task builds its shard. For a merge, the kind that is quickest to build will do. */
function shardOptions(options: BuildOptions): BuildOptions {
  const { duplicates = options.link ? 'collect' : undefined } = options;
  return {
    ...options,
    duplicates,
    shards: 1,
    ...(needsMerge(options) && { kind: 'hash', wordIndex: false, link: false, synonyms: [], compress: false }),
  };
}

/** A key's parts. A number, a boolean or a date counts as the text that a lookup makes of it, unless it is a point. */
function partsOf(key: unknown, { ranges, link }: BuildOptions): unknown[] {
  return (Array.isArray(key) ? key : [key]).map(typedField).map((part, at, { length }) => {
    if (ranges && at === length - 1) return endOf(part);
    if (link && part === null) return '';
    if (part instanceof TypedKey) return part.key;
    return isDate(part) ? dateText(part) : typeof part === 'boolean' ? String(part) : (partOf(part) ?? part);
  });
}

/** An end of a range is stored as it was given: a time as a `Date`, and a decimal with all its digits. */
function endOf(end: unknown): unknown {
  if (!(end instanceof TypedKey)) return end;
  return end.kind === 'instant' ? new Date(end.written) : end.written;
}

/** Answers each key with the number of its shard, in a dictionary that is built with these options. */
export function route(path: string, json: string): void {
  const plan = planBuild(path, parseOptions(json));
  const bits = foldBits(plan.fold);
  const out = new LineWriter();
  for (const key of readLines(parseJson)) {
    // Ranges are routed by their leading parts alone. What is no key may go anywhere: its shard refuses it by row.
    const parts = partsOf(key, plan).map((part, at, { length }) =>
      plan.ranges && at === length - 1 ? '' : (partOf(part) ?? ''),
    );
    const joined = parts.length === 0 ? '' : joinKey('key', parts, { keyParts: parts.length, size: 1 });
    out.line(String(addon.shardOf(joined, bits, plan.shards)));
    if (out.full) out.flush();
  }
  out.flush();
}

/** Builds one shard at `path`, from lines of `[row, key, value, weight, to]`. */
export async function shard(path: string, json: string): Promise<void> {
  const options = parseOptions(json);
  const describeRow = (row: number): string =>
    `row ${row % ROWS_PER_PARTITION} of partition ${Math.floor(row / ROWS_PER_PARTITION)}`;
  await buildWith(
    path,
    shardOptions(options),
    async (sink) => {
      for (const line of readLines(parseJson)) {
        const [row, key, value, weight, to] = line as [number, ...unknown[]];
        const parts = partsOf(key, options);
        sink.add(parts.length === 1 ? parts[0] : parts, value, weight, row, endOf(typedField(to)));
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
  // The executors' folder for spills need not be on this machine.
  const options = { ...parseOptions(json), tmpDir: undefined };
  const plan = planBuild(path, options);
  if (plan.kind === 'sparkey') checkSparkeyPlan(plan);
  const staging = new Staging(plan);
  const out = new LineWriter();
  try {
    const files = staging.share();
    out.line(JSON.stringify(files));
    out.flush();
    if (readLines(String).next().done) return;
    let totals = await checkShards(files, plan);
    if (needsMerge(plan)) totals = await merge(path, files, options);
    else await staging.publish();
    out.line(JSON.stringify(totals));
    out.flush();
  } finally {
    staging.discard();
  }
}

/** Verifies the shards, and makes them agree: a task that had no keys could not know how many parts they have. */
async function checkShards(files: string[], plan: BuildPlan): Promise<BuildResult> {
  const shards = [];
  for (const file of files) {
    const dictionary = open(file);
    shards.push({ ...dictionary.info, size: dictionary.size, file });
    await dictionary.verify().finally(() => dictionary.close());
  }
  const [parts = 1, other] = new Set(shards.filter(({ size }) => size > 0).map(({ keyParts }) => keyParts));
  if (other !== undefined) {
    const problem = `the number of parts is ${parts} in some keys and ${other} in others. Give every key the same.`;
    throw new LookasideError('BAD_INPUT', `Cannot build ${plan.path}: ${problem}`);
  }
  const totals = { size: 0, bytes: 0 };
  for (const shard of shards) {
    const rebuild = () => buildWith(shard.file, shardOptions(plan), async (sink) => sink.expectParts(parts));
    const { size, bytes } = shard.keyParts === parts ? shard : await rebuild();
    totals.size += size;
    totals.bytes += bytes;
  }
  return totals;
}
