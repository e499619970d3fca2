import { LookasideError } from '../../../errors.js';
import { WindowTooLarge, ZstdStream } from '../../../values/zstd.js';
import { asBuffer } from '../text/bytes.js';
import { checkRatio, damaged, isInProportion } from './faults.js';

/** What the zstd frames in `packed` hold. */
export async function* unzstd(packed: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const decoder = new ZstdStream();
  const held: Buffer[] = [];
  let unpacked = 0;
  try {
    for await (const piece of packed) {
      for (const block of decoder.push(piece)) {
        unpacked += block.length;
        checkRatio(name, decoder.consumed, unpacked);
        held.push(asBuffer(block));
        // What may turn out to pass the limit is held back, so that no time goes into reading it.
        if (isInProportion(decoder.consumed, unpacked)) yield* held.splice(0);
      }
    }
    decoder.end();
  } catch (error) {
    if (error instanceof WindowTooLarge) {
      throw new LookasideError('LIMIT', `${name} has a window above 128 MiB. Pipe it through zstd -dc --long=31.`);
    }
    throw error instanceof LookasideError ? error : damaged(name, 'zstd', error);
  }
  yield* held;
}
