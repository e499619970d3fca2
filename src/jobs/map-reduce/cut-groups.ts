import type { Sorter } from '../../build/sorter.js';
import type { Pace } from '../../executor/pace.js';
import { Block } from '../sort/pair-reader.js';
import { Spool } from '../sort/spool.js';
import type { SpooledPairs } from './messages.js';
import type { Spools } from './spooled-pairs.js';

/** The work of one call of the reduce phase. */
export interface WholeGroups {
  groups: SpooledPairs;
  count: number;
}

/**
 * Cuts the sorter's records into lots of whole groups, up to `pace.size` in each. A group that runs on through
 * several of the sorter's batches goes into its lot's spool, from which a worker can read it without waiting.
 */
export async function* cutGroups(sorter: Sorter, spools: Spools, pace: Pace): AsyncGenerator<WholeGroups, void> {
  let spool: Spool | undefined;
  /** The records so far of the last group of the last batch, other than those in `spool`. */
  let open: Block | undefined;
  let count = 0;
  const cut = (...pieces: Uint8Array[]): WholeGroups => {
    const tail = new Uint8Array(pieces.length === 1 ? pieces[0] : Buffer.concat(pieces));
    const made = { groups: { spool: spool?.state ?? spools.take(), tail }, count };
    spool = open = undefined;
    count = 0;
    return made;
  };

  for (let records = await sorter.read(); records !== undefined; records = await sorter.read()) {
    const block = new Block(records);
    const upTo = (start: number, end: number): WholeGroups =>
      open ? cut(open.bytes, records.subarray(start, end)) : cut(records.subarray(start, end));
    /** Where the records that are not cut yet start, and where their last group does. */
    let start = 0;
    let group = 0;
    for (let record = 0; record < records.length; record = block.after(record)) {
      const continues = record > 0 ? block.sameKey(record, block, group) : !open || block.sameKey(0, open, 0);
      if (continues) continue;
      group = record;
      if (++count < pace.size) continue;
      yield upTo(start, record);
      start = record;
    }
    if (count > 0) {
      yield upTo(start, group);
    } else if (open) {
      spool ??= new Spool(spools.take());
      spool.append(open.bytes);
    }
    open = new Block(records.subarray(group));
  }
  count = 1;
  if (open) yield cut(open.bytes);
}
