import { show } from '../../arguments.js';
import type { Key } from '../../dictionary/types.js';
import type { Scope } from '../../streams/scope.js';
import { placed } from '../pairs.js';
import type { Budget } from '../sort/options.js';
import { PairReader } from '../sort/pair-reader.js';
import { PairWriter } from '../sort/pair-writer.js';
import { Spool } from '../sort/spool.js';

/**
 * One key's values, to be read many times. They stay as they are while they take up to a quarter of the budget, which
 * is what a sort leaves free while it is read. Later ones are spilled.
 */
export class HeldGroup {
  readonly #budget: Budget;
  readonly #scope: Scope;
  #key: Key = '';
  #kept: unknown[] = [];
  #keptBytes = 0;
  #spill: { spool: Spool; writer: PairWriter } | undefined;
  #spilling = false;

  constructor(budget: Budget, scope: Scope) {
    this.#budget = budget;
    this.#scope = scope;
  }

  /** Forgets the last group. */
  start(key: Key): void {
    this.#key = key;
    this.#kept = [];
    this.#keptBytes = 0;
    if (this.#spilling) {
      this.#spill?.spool.clear();
      this.#spill?.writer.out.clear();
      this.#spilling = false;
    }
  }

  add(value: unknown): void {
    if (this.#keptBytes <= this.#budget.memoryBytes / 4) {
      this.#kept.push(value);
      this.#keptBytes += weigh(value, 0);
      return;
    }
    this.#spilling = true;
    this.#spill ??= this.#openSpill();
    const { spool, writer } = this.#spill;
    try {
      // An earlier stage may have made a value `undefined`, which only an array can hold.
      writer.add('', [value]);
    } catch (error) {
      throw placed(`Cannot spill the large group of the key ${show(this.#key)} in mergeJoin`, error);
    }
    if (writer.full) {
      spool.append(writer.out.written());
      writer.out.clear();
    }
  }

  values(): Iterable<unknown> {
    return this.#spilling && this.#spill ? this.#withSpilled(this.#spill.spool, this.#spill.writer) : this.#kept;
  }

  *#withSpilled(spool: Spool, writer: PairWriter): Iterable<unknown> {
    yield* this.#kept;
    const reader = new PairReader(writer.book);
    for (const blocks of [spool.blocks(), [writer.out.written()]]) {
      for (const block of blocks) for (const [, boxed] of reader.pairs(block)) yield (boxed as [unknown])[0];
    }
  }

  #openSpill(): { spool: Spool; writer: PairWriter } {
    const spool = Spool.create(this.#budget.tmpDir);
    this.#scope.defer(() => spool.close());
    return { spool, writer: new PairWriter() };
  }
}

/** Values that contain themselves must not be followed for ever. */
const MAX_DEPTH = 6;

/** About how much of the heap `value` takes. */
function weigh(value: unknown, depth: number): number {
  if (typeof value === 'string') return 24 + 2 * value.length;
  if (typeof value !== 'object' || value === null || depth === MAX_DEPTH) return 24;
  if (ArrayBuffer.isView(value)) return 200 + value.byteLength;
  let bytes = 48;
  for (const item of Array.isArray(value) ? value : Object.values(value)) bytes += weigh(item, depth + 1);
  return bytes;
}
