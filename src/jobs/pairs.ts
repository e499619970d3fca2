/** What the jobs agree on about pairs and their keys. */
import { isUint8Array } from 'node:util/types';
import { show } from '../arguments.js';
import { refusal } from '../build/key-writer.js';
import type { AnyKey, Key } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import { wordingOf } from '../remedies.js';

/** A key and its value. */
export type Pair<K extends AnyKey = Key, V = unknown> = [key: K, value: V];

/** Checks that `item` is a pair of anything. An error's message is a clause, to be put after the row. */
export function checkTwo(item: unknown): [unknown, unknown] {
  if (!Array.isArray(item) || item.length !== 2) throw refusal(`${show(item)} is no pair. Give [key, value].`);
  return item as [unknown, unknown];
}

/** Checks that `item` is a pair with a key. An error's message is a clause, to be put after the row. */
export function checkPair(item: unknown): Pair {
  const key = checkTwo(item)[0];
  if (typeof key !== 'string' && !isUint8Array(key))
    throw refusal(`the key is ${show(key)}. Give a string or a Uint8Array.`);
  return item as Pair;
}

/** Refuses `undefined`, which mostly means a forgotten `return`. An error's message is a clause. */
export function checkDefined(value: unknown): unknown {
  if (value === undefined) throw refusal('the value is undefined. Use null.');
  return value;
}

/** Completes an error whose message is a clause, by saying where it arose. Other errors pass unchanged. */
export function placed(place: string, error: unknown): unknown {
  return error instanceof LookasideError ? new LookasideError(error.code, `${place}: ${wordingOf(error)}`) : error;
}

/** Whether two keys have the same bytes. */
export function sameKey(a: Key, b: Key): boolean {
  return a === b || ((typeof a !== 'string' || typeof b !== 'string') && compareKeys(a, b) === 0);
}

/** Compares keys by their bytes. */
export function compareKeys(a: Key, b: Key): number {
  if (a === b) return 0;
  if (typeof a !== 'string' || typeof b !== 'string') return Buffer.compare(bytesOf(a), bytesOf(b));
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return rank(a.charCodeAt(i)) - rank(b.charCodeAt(i));
  }
  return a.length - b.length;
}

function bytesOf(key: Key): Uint8Array {
  return typeof key === 'string' ? Buffer.from(key) : key;
}

/** In UTF-8, what takes a surrogate pair comes after everything that does not. */
function rank(unit: number): number {
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit;
}
