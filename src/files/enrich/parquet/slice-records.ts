import { links } from '../../../lookup/check.js';
import type { BatchKeys } from '../../../lookup/keys.js';
import { gatherTyped } from '../../../lookup/typed-keys.js';
import { CellType, type Columns } from '../../../values/columns.js';
import { shifted } from '../../read/faults.js';
import { fieldAt, ownName, pathsOf } from '../../read/json/fields.js';
import { fieldsFor, RowReader } from '../../read/parquet/row-reader.js';
import { type ParquetTable, type Slice, unpackSlice } from '../../read/parquet/slices.js';
import { CellKeys } from '../cell-keys.js';
import { JSON_KEYS } from '../json/record-scan.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';

const { Null, Text } = CellType;

/** Reads slices of Parquet files as batches of records. */
export class SliceRecords {
  /** The slice in hand, and the reader of its file. That has the keys' fields, and then all of them if it `prints`. */
  slice!: Slice;
  reader!: RowReader;
  readonly #lookups: OpenLookup[];
  readonly #prints: boolean;
  #cellKeys: CellKeys[] = [];
  /** The numbers from 0 on. The rows of the slice before each of a batch are a part of them. */
  #counting = new Int32Array(0);
  /** The column of each path of `on` that is a whole field. */
  #columns = new Map<string, number | undefined>();
  #unseen = new Set<string>();
  #first: string[] | undefined;

  constructor(lookups: OpenLookup[], prints: boolean) {
    this.#lookups = lookups;
    this.#prints = prints;
  }

  /** Reads a packed slice. A batch lasts until the next. */
  *batches(chunk: Buffer): Generator<RecordBatch> {
    this.slice = unpackSlice(chunk);
    if (this.slice.table.id !== this.reader?.table.id) this.#open(this.slice.table);
    this.#unseen = new Set(this.#columns.keys());
    this.#first = undefined;
    if (this.#counting.length < this.slice.count)
      this.#counting = new Int32Array(this.slice.count).map((_, row) => row);
    let before = 0;
    for (const count of this.reader.batches(this.slice)) {
      const lines = this.#counting.subarray(before, before + count);
      const keys = this.#lookups.map((_, lookup) => this.#textKeys(lookup, count) ?? this.#gatherKeys(lookup, lines));
      this.#first ??= this.#unseen.size > 0 ? pathsOf(this.reader.record(this.reader.fields[0], 0)) : [];
      yield { count, lines, keys: (lookup) => keys[lookup] };
      before += count;
    }
  }

  /** Good once the slice's last batch has been read. */
  notes(): ChunkNotes {
    const fields = { unseen: [...this.#unseen], first: this.#first ?? [] };
    return { lines: this.slice.count, tally: {}, fields };
  }

  #open(table: ParquetTable): void {
    const paths = this.#lookups.flatMap(({ lookup }) => lookup.on);
    const keys = { names: fieldsFor(paths, table.fields), use: 'key' } as const;
    this.reader = new RowReader(table, this.#prints ? [keys, { names: table.fields, use: 'json' }] : [keys]);
    const [fields] = this.reader.fields;
    const model = Object.fromEntries(fields);
    const columnOf = (path: string) => fields.get(path.includes('.') ? path : (ownName(model, path) ?? path));
    this.#columns = new Map(paths.map((path) => [path, columnOf(path)]));
    this.#cellKeys = this.#lookups.map(
      ({ lookup }) =>
        new CellKeys(
          lookup.on.map((path) => columnOf(path) ?? 0),
          links(lookup),
        ),
    );
  }

  /** Keys whose parts are whole columns of text never become strings. */
  #textKeys(lookup: number, count: number): BatchKeys | undefined {
    const { cells } = this.reader;
    const { on } = this.#lookups[lookup].lookup;
    if (!on.every((path) => isText(cells, this.#columns.get(path), count))) return undefined;
    for (const path of on) this.#unseen.delete(path);
    return this.#cellKeys[lookup].of(cells, count);
  }

  #gatherKeys(number: number, lines: Int32Array): BatchKeys {
    const { reader } = this;
    const { lookup, reader: dictionary } = this.#lookups[number];
    const fieldOf = (row: number, path: string) => {
      const column = this.#columns.get(path);
      return column === undefined ? fieldAt(reader.record(reader.fields[0], row), path) : reader.value(column, row);
    };
    const { keys, present } = gatherTyped(lookup, dictionary, { ...JSON_KEYS, fieldAt: fieldOf }, (gatherer) => {
      let row = 0;
      try {
        for (; row < lines.length; row++) gatherer.add(row);
      } catch (error) {
        throw shifted(error, lines[row]);
      }
    });
    for (const path of present) this.#unseen.delete(path);
    return keys;
  }
}

function isText({ types, capacity }: Columns, column: number | undefined, count: number): boolean {
  if (column === undefined) return false;
  const first = column * capacity;
  for (let cell = first; cell < first + count; cell++) if (types[cell] !== Text && types[cell] !== Null) return false;
  return true;
}
