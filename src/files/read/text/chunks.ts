import { option } from '../../../remedies.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { LineFault, MAX_RECORD_BYTES, shifted } from '../faults.js';
import { afterLastLine, countLines } from './bytes.js';

/** Given bytes that begin a record, finds the offset after the last record that is surely complete, or 0. */
export type Cut = (bytes: Buffer) => number;

/** Below this size an unfinished record is looked at again with every piece; above it, only once it has doubled. */
const RESCAN_BYTES = 1024 * 1024;

/**
 * Cuts text into chunks of whole records, of about `size` bytes at most, without waiting for more than has come. The
 * chunks share one buffer, which stays in the processor's cache, so each lasts only until the next is asked for. A
 * record of more than `limit` bytes is a `LineFault`.
 */
export async function* chunksOf(
  text: AsyncIterable<Buffer>,
  cut: Cut,
  size: number,
  limit = MAX_RECORD_BYTES,
): AsyncGenerator<Buffer> {
  const held = new ByteWriter(0);
  let scanned = 0;
  try {
    reading: for await (const piece of text) {
      for (let at = 0; at < piece.length; at += size) {
        held.writeBytes(piece.subarray(at, at + size));
        if (scanned > RESCAN_BYTES && held.length < 2 * scanned && held.length <= limit) continue;
        const end = cut(held.written());
        if (end > 0) yield held.bytes.subarray(0, end);
        held.bytes.copyWithin(0, end, held.length);
        scanned = held.length -= end;
        if (held.length > limit) break reading;
      }
    }
  } catch (error) {
    throw shifted(error, countLines(held.written()));
  }
  if (held.length > limit) {
    const remedy =
      cut === afterLastLine
        ? 'Check the format of the file, and its line ends'
        : `Look for a quote that is never closed; if quotes are plain text in this file, pass ${option('quotes', false)}`;
    throw new LineFault('LIMIT', `the record that starts here is longer than ${limit / 2 ** 20} MiB. ${remedy}.`);
  }
  if (held.length > 0) yield held.written();
}
