/**
 * A pair as a line of Hadoop Streaming: its key, a tab, and its value as tagged JSON. A key is written as it is, unless
 * that could be misread; then it is JSON too. So each key has one spelling, and a sort brings its lines together.
 */
import { isUint8Array } from 'node:util/types';
import { show } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import { checkDefined, type Pair } from '../../jobs/pairs.js';
import { writeKey } from '../../jobs/sort/pair-writer.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { checkStorable } from '../../values/storable.js';
import { parseTagged, stringifyTagged } from '../../values/tagged-json.js';

/** Neither empty, nor starting like JSON or with what a reader might trim, nor holding a control character. */
const PLAIN_KEY = /^[^"{\s\p{Cc}]\P{Cc}*$/u;

const scratch = new ByteWriter(1 << 16);

/** The line of a pair. It refuses what `mapReduce` refuses, with a message that is a clause. */
export function formatPair(key: Key, value: unknown): string {
  scratch.clear();
  writeKey(key, scratch);
  checkStorable(checkDefined(value));
  return `${typeof key === 'string' && PLAIN_KEY.test(key) ? key : stringifyTagged(key)}\t${stringifyTagged(value)}`;
}

/** Reads what `formatPair` wrote. */
export function parsePair(line: string): Pair {
  const tab = line.indexOf('\t');
  if (tab < 0) throw new SyntaxError(`${show(line)} has no tab. Give a key, a tab and a JSON value.`);
  const key = line[0] === '"' || line[0] === '{' ? parseJson(line.slice(0, tab)) : line.slice(0, tab);
  if (typeof key !== 'string' && !isUint8Array(key)) throw new SyntaxError(`${show(key)} is neither text nor bytes.`);
  return [key, parseJson(line.slice(tab + 1))];
}

/** Parses tagged JSON. An error quotes it. */
export function parseJson(text: string): unknown {
  try {
    // Every tag starts with a dollar, written as such or as an escape. Most values can skip the search for them.
    return text.includes('$') || text.includes('\\u0024') ? parseTagged(text) : JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${show(text)} is not valid JSON (${(error as SyntaxError).message}).`);
  }
}
