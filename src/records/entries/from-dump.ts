import { messageOf } from '../../errors.js';
import { parseTagged } from '../../values/tagged-json.js';
import { LineFault, quoted } from '../faults.js';
import type { JsonInput } from '../input.js';
import { hasFields } from '../json/fields.js';
import { forEachRecord } from '../json/lines.js';
import { readWeight } from '../weights.js';
import type { Feed } from './feed.js';

const CHUNK_BYTES = 256 * 1024;

/** Feeds what `dump` printed to a build, changing nothing. */
export async function feedDump(feed: Feed, input: JsonInput): Promise<void> {
  const { position } = input;
  const add = (entry: unknown, text: string, line: number) => {
    if (!hasFields(entry) || !(typeof entry.key === 'string' || entry.key instanceof Uint8Array)) {
      throw notAnEntry(text, 'it has no key');
    }
    feed.add(entry.key, 'value' in entry ? entry.value : true, readWeight(entry.weight, '.'), position.line + line);
  };
  for await (const chunk of input.chunks(CHUNK_BYTES)) {
    position.advance(forEachRecord(chunk, add, parse));
    await feed.endChunk(input);
  }
}

function parse(text: string): unknown {
  try {
    return parseTagged(text);
  } catch (error) {
    throw notAnEntry(text, messageOf(error));
  }
}

function notAnEntry(text: string, reason: string): LineFault {
  return new LineFault(
    'BAD_INPUT',
    `${quoted(text)} is not a line of a dump (${reason}). For other JSON, leave --format out.`,
  );
}
