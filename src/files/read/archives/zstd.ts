import { Decompress } from 'fzstd';
import { LookasideError } from '../../../errors.js';
import { asBuffer, EMPTY } from '../text/bytes.js';
import { checkRatio, damaged, isInProportion } from './faults.js';

/** The decoder cannot be paused, and four bytes may stand for 128 KiB, so it is fed little at a time. */
const FEED_BYTES = 16 * 1024;

/** What the zstd frames in `packed` hold. */
export async function* unzstd(packed: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const blocks: Buffer[] = [];
  let read = 0;
  let unpacked = 0;
  const decoder = new Decompress((block) => {
    unpacked += block.length;
    checkRatio(name, read, unpacked);
    blocks.push(asBuffer(block));
  });
  const feed = (bytes: Buffer, last: boolean): Buffer[] => {
    read += bytes.length;
    try {
      decoder.push(bytes, last);
    } catch (error) {
      throw error instanceof LookasideError ? error : damaged(name, 'zstd', error);
    }
    // What may turn out to pass the limit is held back, so that no time goes into reading it.
    return last || isInProportion(read, unpacked) ? blocks.splice(0) : [];
  };
  for await (const piece of packed) {
    for (let at = 0; at < piece.length; at += FEED_BYTES) yield* feed(piece.subarray(at, at + FEED_BYTES), false);
  }
  yield* feed(EMPTY, true);
}
