import { shifted } from '../faults.js';
import { afterLastLine } from '../text/bytes.js';
import { chunksOf } from '../text/chunks.js';
import { parseRecord } from './parse.js';
import { plainJson } from './stringify.js';

/**
 * Calls `visit` for each line of a chunk of JSON Lines that is not blank, with its record, its text and the number of
 * lines before it. Returns the number of lines. A `LineFault` from `visit` is given the line.
 */
export function forEachRecord(
  chunk: Buffer,
  visit: (record: unknown, text: string, line: number) => void,
  parse: (text: string) => unknown = parseRecord,
): number {
  const all = chunk.toString();
  const lines = all.split(all.includes('\r') ? /\r\n?|\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  let line = 0;
  try {
    for (; line < lines.length; line++) {
      // This also drops the byte-order marks that joining files leaves in the middle.
      const text = lines[line].trim();
      if (text !== '') visit(parse(text), text, line);
    }
  } catch (error) {
    throw shifted(error, line);
  }
  return lines.length;
}

/** Batches of records as JSON Lines, in chunks of about `size` bytes. */
export function jsonLines(batches: AsyncIterable<readonly unknown[]>, size: number): AsyncIterable<Buffer> {
  async function* text(): AsyncGenerator<Buffer> {
    for await (const records of batches) yield Buffer.from(records.map((record) => `${plainJson(record)}\n`).join(''));
  }
  return chunksOf(text(), afterLastLine, size);
}
