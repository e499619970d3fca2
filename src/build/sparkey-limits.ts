/** What a Sparkey store has no room for. It is refused, never dropped. */

import { isUtf8 } from 'node:buffer';
import { show } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { either, option, setOption } from '../remedies.js';
import { Tag } from '../values/tags.js';
import type { BuildPlan } from './options.js';

const REMEDY = `or build with ${either("kind 'fst' or 'hash'", '--kind fst or hash')}`;

/** Checks the options of a Sparkey build. */
export function checkSparkeyPlan({ path, fold, ranges, duplicates, compress, metadata }: BuildPlan): void {
  const refuse = (what: string, remedy: string): never => {
    throw new LookasideError('UNSUPPORTED', `Cannot build ${path}: Sparkey cannot ${what}. ${remedy}, ${REMEDY}.`);
  };
  if (fold.length > 0) refuse('fold keys', setOption('fold', []));
  if (ranges !== undefined) refuse('hold ranges', 'Keep to plain keys');
  if (duplicates === 'collect') refuse('collect values', setOption('duplicates', 'error', 'first', 'last'));
  if (compress) refuse('share values, or compress each alone', `Leave ${option('compress', true)} out`);
  if (metadata !== undefined) refuse('hold metadata', 'Leave it out');
}

/** Checks how many parts the keys have. An error's message is a clause, to be put after the row. */
export function checkSparkeyParts(count: number): void {
  if (count === 1) return;
  throw new LookasideError('UNSUPPORTED', `the key has ${count} parts, and Sparkey's have one. Join them, ${REMEDY}.`);
}

/** Checks an entry's value and weight. An error's message is a clause, to be put after the row. */
export function checkSparkeyEntry(tag: Tag, weight: number): void {
  if (tag !== Tag.Text && tag !== Tag.Bytes) {
    const fault = tag === Tag.True ? 'the key is bare, or its value is true' : 'the value is neither text nor bytes';
    throw new LookasideError('BAD_INPUT', `${fault}. Give Sparkey a string or a Uint8Array, ${REMEDY}.`);
  }
  if (weight !== 0) throw new LookasideError('BAD_INPUT', `Sparkey holds no weights. Leave it out, ${REMEDY}.`);
}

/** Checks the key from `start` up to `end` for a set: Scio could look for no other kind in the right shard. */
export function checkShardedKey(bytes: Uint8Array, start: number, end: number): void {
  let at = start;
  while (at < end && bytes[at] < 0x80) at++;
  if (at === end || isUtf8(bytes.subarray(at, end))) return;
  const key = show(new Uint8Array(bytes.subarray(start, end)));
  throw new LookasideError(
    'BAD_INPUT',
    `the key ${key} is not UTF-8, and Sparkey sets are sharded by string keys. ${setOption('shards', 1)}, ${REMEDY}.`,
  );
}
