import { LineFault, MAX_RECORD_BYTES, shifted } from '../faults.js';
import { afterLastLine, countLines } from './bytes.js';

/** Given bytes that begin a record, finds the offset after the last record that is surely complete, or 0. */
export type Cut = (bytes: Buffer) => number;

/** Below this size an unfinished record is looked at again with every piece; above it, only once it has doubled. */
const RESCAN_BYTES = 1024 * 1024;

/**
 * Cuts text into chunks of whole records, of about `size` bytes at most, without waiting for more than has come. Each
 * chunk has its memory to itself, so it can be handed to another thread.
 */
export async function* chunksOf(text: AsyncIterable<Buffer>, cut: Cut, size: number): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let length = 0;
  let scanned = 0;
  try {
    for await (const piece of text) {
      for (let at = 0; at < piece.length; at += size) {
        const part = piece.subarray(at, at + size);
        held.push(part);
        length += part.length;
        if (scanned > RESCAN_BYTES && length < 2 * scanned && length <= MAX_RECORD_BYTES) continue;
        const bytes = join(held, length);
        const end = cut(bytes);
        held = [end === 0 ? bytes : Buffer.from(bytes.subarray(end))];
        scanned = length -= end;
        if (end > 0) yield bytes.subarray(0, end);
        if (length > MAX_RECORD_BYTES) break;
      }
      if (length > MAX_RECORD_BYTES) break;
    }
  } catch (error) {
    throw shifted(error, countLines(join(held, length)));
  }
  if (length > MAX_RECORD_BYTES) {
    const remedy =
      cut === afterLastLine
        ? 'Check the format of the file, and its line ends'
        : 'Look for a quote that is never closed; if quotes are plain text in this file, pass --no-quotes';
    throw new LineFault('LIMIT', `the record that starts here is longer than 64 MiB. ${remedy}.`);
  }
  if (length > 0) yield join(held, length);
}

/** Unlike `Buffer.concat`, never returns part of Node's shared pool. */
function join(parts: Buffer[], length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let at = 0;
  for (const part of parts) at += part.copy(bytes, at);
  return bytes;
}
