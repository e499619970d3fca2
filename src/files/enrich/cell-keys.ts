import { KeyPacker } from '../../dictionary/packed-keys.js';
import type { BatchKeys } from '../../lookup/keys.js';
import { BATCH_ROWS, CellType, type Columns } from '../../values/columns.js';

// V8 folds a module's own constants into optimised code, but loads imported ones on every use.
const { Null } = CellType;

/** One lookup's keys, from cells that are text or null. A key of one cell is not even copied. */
export class CellKeys {
  readonly #columns: readonly number[];
  /** A start and an end for each part of each key. Those of an empty part run backwards, as for no key. */
  readonly #spans: Uint32Array;
  readonly #leastFilled: number;
  readonly #packer = new KeyPacker();

  /** `columns` has one for each part. A key that `links` lacks only where all of them are empty. */
  constructor(columns: readonly number[], links: boolean) {
    this.#leastFilled = links ? 1 : columns.length;
    this.#columns = columns;
    this.#spans = new Uint32Array(2 * BATCH_ROWS * columns.length);
  }

  /** The keys of the first `count` rows. */
  of(cells: Columns, count: number): BatchKeys {
    this.take(cells, count);
    return this.pack(cells, count);
  }

  /** Notes where the keys of `count` records lie: in the rows at `places`, or else in the first ones. */
  take({ types, spans, capacity }: Columns, count: number, places?: Uint32Array): void {
    for (const [part, column] of this.#columns.entries()) {
      for (let record = 0; record < count; record++) {
        const cell = column * capacity + (places === undefined ? record : places[record]);
        if (types[cell] === Null) this.set(record, part, 0, 0);
        else this.set(record, part, spans[2 * cell], spans[2 * cell + 1]);
      }
    }
  }

  /** Says where one part of a record's key lies. */
  set(record: number, part: number, start: number, end: number): void {
    const at = 2 * (record * this.#columns.length + part);
    this.#spans[at] = start === end ? 1 : start;
    this.#spans[at + 1] = start === end ? 0 : end;
  }

  /** The keys that have been noted, whose text lies in `cells`. */
  pack({ source, heap }: Columns, count: number): BatchKeys {
    const spans = this.#spans;
    const step = 2 * this.#columns.length;
    if (step === 2 && heap.length === 0) return { bytes: source, spans, count };
    if (step === 2 && source.length === 0) return { bytes: heap.bytes, spans, count };
    const packer = this.#packer;
    packer.clear();
    for (let first = 0; first < count * step; first += step) {
      const end = first + step;
      let filled = 0;
      for (let at = first; at < end; at += 2) if (spans[at] < spans[at + 1]) filled++;
      if (filled < this.#leastFilled) {
        packer.add(undefined);
        continue;
      }
      for (let at = first; at < end; at += 2) {
        const inHeap = spans[at + 1] > source.length;
        const before = inHeap ? source.length : 0;
        const stop = spans[at + 1] - before;
        packer.addPart(inHeap ? heap.bytes : source, Math.min(spans[at] - before, stop), stop, at + 2 === end);
      }
    }
    return packer;
  }
}
