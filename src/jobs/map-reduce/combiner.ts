import { isUtf8 } from 'node:buffer';
import type { Key } from '../../dictionary/types.js';
import type { Pair } from '../pairs.js';
import { Block, PairReader } from '../sort/pair-reader.js';
import { BLOCK_BYTES, PairWriter } from '../sort/pair-writer.js';
import type { JobModule, PairSink } from './job-module.js';

/** Holding more would combine better, but stay below the size at which a writer gives its memory back. */
const HELD_BYTES = 2 * BLOCK_BYTES;

/**
 * Gathers mapped pairs by key, and passes on what the module's `combine` makes of them. They are held encoded, so
 * that `combine` gets copies as `reduce` does, and may change them even if `map` yields one object many times.
 */
export class Combiner implements PairSink {
  readonly #job: JobModule;
  readonly #next: PairSink;
  readonly #writer = new PairWriter();
  readonly #book = this.#writer.book;
  readonly #reader = new PairReader(this.#book);
  #shapeCount = 0;
  /** Where each key's records start. */
  #groups = new Map<string, number[]>();

  constructor(job: JobModule, next: PairSink) {
    this.#job = job;
    this.#next = next;
  }

  get full(): boolean {
    return this.#writer.out.length >= HELD_BYTES;
  }

  add(key: Key, value: unknown): void {
    const record = this.#writer.out.length;
    this.#writer.add(key, value);
    const name = typeof key === 'string' ? key : nameOf(Buffer.from(key));
    const group = this.#groups.get(name);
    if (group === undefined) this.#groups.set(name, [record]);
    else group.push(record);
  }

  async flush(): Promise<void> {
    const { encoder, out, book } = this.#writer;
    if (encoder.shapeCount > this.#shapeCount) for (const [thread, shapes] of book) this.#book.set(thread, shapes);
    this.#shapeCount = encoder.shapeCount;
    await this.#job.reduce('combine', this.#pairs(new Block(out.written())), this.#next);
    this.#groups = new Map();
    out.clear();
  }

  *#pairs(block: Block): Iterable<Pair> {
    for (const records of this.#groups.values()) {
      const key = block.key(records[0]);
      for (const record of records) yield [key, this.#reader.value(block, record)];
    }
  }
}

/** The string with the same bytes; or else one that no key is, since it starts with half a surrogate pair. */
function nameOf(key: Buffer): string {
  return isUtf8(key) ? key.toString() : `\ud800${key.toString('latin1')}`;
}
