import { addon } from '../../../addon.js';
import { CellType, Columns, rowsFor } from '../../../values/columns.js';
import { isColumnNumber, looseName } from '../columns.js';
import { type Fields, setField } from '../json/fields.js';
import { assembler } from './assembly.js';
import { checkPlace, unreadable } from './file.js';
import { LeafReader } from './leaf-reader.js';
import { type Leaf, type SchemaNode, schemaTree } from './schema.js';
import type { ParquetTable, Slice } from './slices.js';
import { AS_STORED, type Decode, decoderOf, type ValueForm } from './values.js';

/** Long values make a batch shorter, so that it holds about this much at most. */
const BATCH_BYTES = 16 * 1024 * 1024;

/** Each column of a batch costs a call, so a batch has room for this many rows however wide they are. */
const LEAST_ROWS = 128;

/** Some fields, and what they are read for. */
export interface FieldChoice extends ValueForm {
  names: readonly string[];
}

/** Where those fields are among the cells of a batch, in the order that an object has them. */
export type FieldColumns = Map<string, number>;

/** What fills one column of cells: a column of the file, or the value of a partition. */
interface Source {
  name: string;
  node: SchemaNode | undefined;
  form: ValueForm;
  /** If it is one leaf outside any list. */
  flat: Decode | undefined;
}

/** Reads rows of a Parquet file as batches of cells. Text and plain numbers go there straight from their pages. */
export class RowReader {
  readonly cells: Columns;
  /** The values of the cells that are pending. */
  readonly pending: unknown[] = [];
  /** One for each of the choices. */
  readonly fields: FieldColumns[];
  readonly #sources: Source[] = [];
  /** For each source in the row group in hand: its leaves, and unless it is flat, what reads its next value. */
  #cursors: { leaves: LeafReader[]; next: () => unknown }[] = [];
  #group = -1;
  #row = 0;

  constructor(
    readonly table: ParquetTable,
    choices: readonly FieldChoice[],
  ) {
    const nodes = new Map(schemaTree(table.schema).children.map((node) => [node.name, node]));
    const shared = new Map<string, number>();
    const columnOf = (name: string, form: ValueForm) => {
      const node = nodes.get(name);
      const isFlat = node !== undefined && node.leaves[0] === node && node.maxRepetition === 0;
      const flat = isFlat ? this.#naming(name, () => this.#decoderOf(node.leaves[0], form)) : undefined;
      const column = shared.get(name) ?? this.#sources.push({ name, node, form, flat }) - 1;
      if (flat && AS_STORED.has(flat)) shared.set(name, column);
      return column;
    };
    this.fields = choices.map(
      (choice) =>
        new Map(Object.entries(Object.fromEntries(choice.names.map((name) => [name, columnOf(name, choice)])))),
    );
    this.cells = new Columns(this.#sources.length, Math.max(LEAST_ROWS, rowsFor(this.#sources.length)));
  }

  /** Fills the cells with each batch of a slice in turn, and gives its count of rows. */
  *batches({ group, first, count }: Slice): Generator<number> {
    if (group.index !== this.#group || first < this.#row) this.#open(group);
    // Until the slice is through, the cursors may be left anywhere.
    this.#group = -1;
    this.#forEachLeaf((leaf) => leaf.skipRows(first - this.#row));
    for (let left = count; left > 0; ) {
      let widest = 0;
      this.#forEachLeaf((leaf) => (widest += leaf.ready() && leaf.values.longest));
      const rows = Math.min(left, this.cells.capacity, Math.ceil(BATCH_BYTES / widest));
      this.cells.reset();
      for (const [column, { name }] of this.#sources.entries()) this.#naming(name, () => this.#fill(column, rows));
      yield rows;
      left -= rows;
    }
    this.#group = group.index;
    this.#row = first + count;
    this.#forEachLeaf((leaf) => {
      if (this.#row === group.rows && leaf.hasNext()) throw new Error('it has more values than rows');
    });
  }

  /** The value of a cell of the batch. */
  value(column: number, row: number): unknown {
    return this.cells.value(column * this.cells.capacity + row, this.pending);
  }

  /** A row of the batch as an object. */
  record(fields: FieldColumns, row: number): Fields {
    const record: Fields = {};
    for (const [name, column] of fields) setField(record, name, this.value(column, row));
    return record;
  }

  #open({ places }: Slice['group']): void {
    const { table } = this;
    this.#row = 0;
    this.#cursors = this.#sources.map(({ name, node, form, flat }) => {
      const leaves = (node?.leaves ?? []).map(
        (leaf) => new LeafReader(table, leaf, checkPlace(table, name, places[leaf.index])),
      );
      const constant = node ? null : table.partitions.find(([each]) => each === name)?.[1];
      if (flat || !node || leaves.length === 0) return { leaves, next: () => constant };
      const readerOf = (leaf: Leaf) => leaves[leaf.index - node.leaves[0].index];
      return {
        leaves,
        next: this.#naming(name, () => assembler(node, { form, readerOf, decoderOf: this.#decoderOf })),
      };
    });
  }

  #fill(column: number, rows: number): void {
    const { cells, pending } = this;
    const { flat } = this.#sources[column];
    const { leaves, next } = this.#cursors[column];
    const first = column * cells.capacity;
    if (flat) this.#fillFlat(leaves[0], flat, first, first + rows);
    else for (let cell = first; cell < first + rows; cell++) cells.setValue(cell, next(), pending);
  }

  #fillFlat(leaf: LeafReader, decode: Decode, first: number, end: number): void {
    const type = AS_STORED.get(decode);
    for (let cell = first; cell < end; ) {
      const last = Math.min(end, cell + leaf.ready());
      if (type !== undefined && (type !== CellType.Text || leaf.values.allUtf8)) {
        leaf.stored = addon.loadCells(type, leaf, this.cells, cell, last);
        leaf.entry += last - cell;
        cell = last;
      }
      for (; cell < last; cell++) {
        const index = leaf.take();
        this.cells.setValue(cell, index < 0 ? null : decode(leaf.values, index), this.pending);
      }
    }
  }

  readonly #decoderOf = (leaf: Leaf, form: ValueForm) => decoderOf(leaf, form, this.table.durations[leaf.index]);

  #forEachLeaf(visit: (leaf: LeafReader) => void): void {
    for (const [column, { leaves }] of this.#cursors.entries()) {
      this.#naming(this.#sources[column].name, () => leaves.forEach(visit));
    }
  }

  /** Names the column in whatever `read` throws. */
  #naming<T>(column: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw unreadable(this.table.name, column, error);
    }
  }
}

/** The `fields` that `paths` lead into; all of them if one leads nowhere, so that its error can list them. */
export function fieldsFor(paths: readonly string[], fields: string[]): string[] {
  const leadsInto = (path: string, name: string) =>
    `${looseName(path)}.`.startsWith(`${looseName(name)}.`) ||
    (isColumnNumber(path) && fields[Number(path) - 1] === name);
  if (!paths.every((path) => fields.some((name) => leadsInto(path, name)))) return fields;
  return fields.filter((name) => paths.some((path) => leadsInto(path, name)));
}
