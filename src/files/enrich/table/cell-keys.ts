import { KeyPacker } from '../../../dictionary/packed-keys.js';
import type { BatchKeys } from '../../../lookup/keys.js';
import type { RowScanner } from '../../read/csv/scanner.js';
import { BATCH_RECORDS } from '../types.js';

/** Gathers one lookup's keys from a batch of rows. A key of one cell is not even copied. */
export class CellKeys {
  readonly #columns: readonly number[];
  readonly #keepsSpaces: boolean;
  /** A start and an end for each part of each key. A row with no key has one that runs backwards. */
  readonly #spans: Uint32Array;
  /** By their places among the spans, the parts whose escapes make their bytes wrong. */
  readonly #unescaped = new Map<number, Buffer>();
  readonly #packer = new KeyPacker();

  /** With `keepsSpaces` a key has those around its cell, even where the scanner drops them. */
  constructor(columns: readonly number[], keepsSpaces: boolean) {
    this.#columns = columns;
    this.#keepsSpaces = keepsSpaces;
    this.#spans = new Uint32Array(2 * BATCH_RECORDS * columns.length);
  }

  /** Notes the key of the scanner's row, which is number `record` of the batch. */
  add(row: RowScanner, record: number): void {
    const columns = this.#columns;
    const spans = this.#spans;
    if (record === 0) this.#unescaped.clear();
    const first = 2 * record * columns.length;
    for (let part = 0, at = first; part < columns.length; part++, at += 2) {
      const column = columns[part];
      let start = row.starts[column];
      let end = row.ends[column];
      if (row.trimmed && this.#keepsSpaces && !row.isQuoted(column)) {
        start = column === 0 ? row.start : row.stops[column - 1] + 1;
        end = row.stops[column];
      }
      if (column >= row.count || start === end) {
        spans[first] = 1;
        spans[first + 1] = 0;
        return;
      }
      spans[at] = start;
      spans[at + 1] = end;
      if (row.isEscaped(column)) this.#unescaped.set(at, Buffer.from(row.text(column)));
    }
  }

  /** The keys of the batch's `count` rows, which lie in `bytes`. */
  pack(bytes: Buffer, count: number): BatchKeys {
    const spans = this.#spans;
    const step = 2 * this.#columns.length;
    if (step === 2 && this.#unescaped.size === 0) return { bytes, spans, count };
    const packer = this.#packer;
    packer.clear();
    for (let first = 0; first < count * step; first += step) {
      if (spans[first] > spans[first + 1]) packer.add(undefined);
      else for (let at = first; at < first + step; at += 2) this.#packPart(bytes, at, at + 2 === first + step);
    }
    return packer;
  }

  #packPart(bytes: Buffer, at: number, isLast: boolean): void {
    const text = this.#unescaped.size === 0 ? undefined : this.#unescaped.get(at);
    if (text) this.#packer.addPart(text, 0, text.length, isLast);
    else this.#packer.addPart(bytes, this.#spans[at], this.#spans[at + 1], isLast);
  }
}
