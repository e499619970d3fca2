import { option } from '../../remedies.js';
import { LineFault, quoted } from '../read/faults.js';
import type { JsonInput } from '../read/input.js';
import { notAnEntry, parseDumpLine } from '../read/json/dump.js';
import { hasFields } from '../read/json/fields.js';
import { forEachRecord } from '../read/json/lines.js';
import { notationOf } from '../read/notation.js';
import { readWeight } from '../read/weights.js';
import type { Feed } from './feed.js';

const CHUNK_BYTES = 256 * 1024;

const WEIGHTS = notationOf('number', {});

/** A value may take 256 MiB, and a third more as Base64. This is close to the longest string that V8 can hold. */
const MAX_LINE_BYTES = 500 * 1024 * 1024;

/** Feeds what `dump` printed to a build, changing nothing. A build that collects takes an array as already collected. */
export async function feedDump(feed: Feed, input: JsonInput): Promise<void> {
  const { position } = input;
  const add = (entry: unknown, text: string, line: number) => {
    if (!hasFields(entry) || entry.key === undefined || entry.key === null) throw notAnEntry(text, 'it has no key');
    if (!feed.options.ranges && ('to' in entry || !(Array.isArray(entry.key) || isKey(entry.key)))) {
      throw new LineFault('BAD_INPUT', `${quoted(text)} is a range. Say of what with ${option('ranges')}.`);
    }
    const value = 'value' in entry ? entry.value : true;
    const weight = readWeight(entry.weight, WEIGHTS);
    const collected = feed.options.collects && Array.isArray(value) && value.length > 0;
    for (const item of collected ? value : [value]) feed.add(entry.key, item, weight, position.line + line, entry.to);
  };
  for await (const chunk of input.chunks(CHUNK_BYTES, MAX_LINE_BYTES)) {
    position.advance(forEachRecord(chunk, add, parseDumpLine));
    await feed.endChunk(input);
  }
}

function isKey(key: unknown): boolean {
  return typeof key === 'string' || key instanceof Uint8Array;
}
