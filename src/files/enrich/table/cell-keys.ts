import { KeyPacker } from '../../../dictionary/packed-keys.js';
import type { BatchKeys } from '../../../lookup/keys.js';
import { BATCH_ROWS, CellType, type Columns } from '../../../values/columns.js';
import type { RowScanner } from '../../read/csv/scanner.js';

/** Gathers one lookup's keys from a batch of rows. A key of one cell is not even copied. */
export class CellKeys {
  readonly #columns: readonly number[];
  readonly #keepsSpaces: boolean;
  /** Whether a key lacks only where all of its several parts do. */
  readonly #sparse: boolean;
  /** A start and an end for each part of each key. A row with no key has one that runs backwards. */
  readonly #spans: Uint32Array;
  readonly #packer = new KeyPacker();

  /** With `keepsSpaces` a key has those around its cell, even where the scanner drops them. */
  constructor(columns: readonly number[], keepsSpaces: boolean, links: boolean) {
    this.#sparse = links && columns.length > 1;
    this.#columns = columns;
    this.#keepsSpaces = keepsSpaces;
    this.#spans = new Uint32Array(2 * BATCH_ROWS * columns.length);
  }

  /** Notes the key of the scanner's row, which is number `record` of the batch. */
  add(row: RowScanner, record: number): void {
    const columns = this.#columns;
    const spans = this.#spans;
    const first = 2 * record * columns.length;
    for (let part = 0, at = first; part < columns.length; part++, at += 2) {
      const column = columns[part];
      const asWritten = this.#keepsSpaces && row.trimmed && column < row.count && !row.isQuoted(column);
      spans[at] = asWritten ? row.begin(column) : row.textStart(column);
      spans[at + 1] = asWritten ? row.stop(column) : row.textEnd(column);
      if (spans[at] !== spans[at + 1] || this.#sparse) continue;
      spans[first] = 1;
      spans[first + 1] = 0;
      return;
    }
  }

  /** The keys of `count` rows whose `cells` are all text or null. */
  of(cells: Columns, count: number): BatchKeys {
    const { types, spans: from, capacity } = cells;
    const spans = this.#spans;
    const step = 2 * this.#columns.length;
    const sparse = this.#sparse;
    // The first part comes last, so that it finds the mark of any other that is empty.
    for (let part = this.#columns.length - 1; part >= 0; part--) {
      let cell = this.#columns[part] * capacity;
      for (let at = 2 * part; at < count * step; at += step, cell++) {
        const end = from[2 * cell + 1];
        const lacks =
          types[cell] === CellType.Null ||
          from[2 * cell] === end ||
          (!sparse && 2 * part + 2 < step && spans[at + 3] === 0);
        spans[at] = lacks ? Number(!sparse) : from[2 * cell];
        spans[at + 1] = lacks ? 0 : end;
      }
    }
    return this.pack(cells, count);
  }

  /** The keys of the batch's `count` rows, whose text lies in `cells`. */
  pack({ source, heap }: Columns, count: number): BatchKeys {
    const spans = this.#spans;
    const step = 2 * this.#columns.length;
    if (step === 2 && heap.length === 0) return { bytes: source, spans, count };
    if (step === 2 && source.length === 0) return { bytes: heap.bytes, spans, count };
    const packer = this.#packer;
    packer.clear();
    for (let first = 0; first < count * step; first += step) {
      if (this.#sparse ? areEmpty(spans, first, first + step) : spans[first] > spans[first + 1]) {
        packer.add(undefined);
        continue;
      }
      for (let at = first; at < first + step; at += 2) {
        const inHeap = spans[at + 1] > source.length;
        const before = inHeap ? source.length : 0;
        packer.addPart(
          inHeap ? heap.bytes : source,
          spans[at] - before,
          spans[at + 1] - before,
          at + 2 === first + step,
        );
      }
    }
    return packer;
  }
}

function areEmpty(spans: Uint32Array, start: number, end: number): boolean {
  for (let at = start; at < end; at += 2) if (spans[at] !== spans[at + 1]) return false;
  return true;
}
