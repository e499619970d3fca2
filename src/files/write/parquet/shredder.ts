import { LookasideError } from '../../../errors.js';
import { CellType, type Columns } from '../../../values/columns.js';
import { type Kind, kindOf } from '../../../values/value-type.js';
import { plainText } from '../../read/json/stringify.js';
import { type Leaf, type SchemaNode, schemaTree } from '../../read/parquet/schema.js';
import { type ColumnType, type Field, type LeafKind, schemaOf } from './column-types.js';
import { LeafWriter } from './leaf-writer.js';

/** Among the rows of `addCells`: one in which the struct around the column is null. */
export const NO_PARENT = -1;

/** The most entries that one list may make. Each of its objects has a null for every name that it lacks. */
const MAX_LIST_ENTRIES = 2 ** 27;

/** The kinds of value that each kind of leaf holds without loss. */
const FITS: Record<LeafKind, Kind[]> = {
  boolean: ['boolean'],
  integer: ['integer', 'long'],
  number: ['number', 'integer'],
  text: ['text'],
  bytes: ['bytes', 'text'],
  date: ['date'],
};

/** The cells that the addon can store in each kind of leaf. */
const CELLS: Partial<Record<LeafKind, CellType>> = {
  boolean: CellType.True,
  integer: CellType.Integer,
  number: CellType.Double,
  text: CellType.Text,
  bytes: CellType.Text,
};

/** A value that the type of its column cannot hold. */
export class Misfit extends Error {
  constructor(
    readonly value: unknown,
    readonly path: string[],
  ) {
    super();
  }
}

/** A shredder for each of some columns. */
export function shreddersOf(columns: readonly Field[]): Shredder[] {
  const { children } = schemaTree(schemaOf(columns));
  return columns.map(([, type], at) => new Shredder(type, children[at]));
}

/** Deals the values of a column out to its leaves, as the Dremel paper describes. */
export class Shredder {
  /** Those at or beneath it, in the order of their column chunks. */
  readonly leaves: LeafWriter[];
  /** A struct's fields, or a list's item. */
  readonly children: Shredder[];
  readonly #type: ColumnType;
  readonly #node: SchemaNode;

  /** `node` is the column's place in a schema that was made of `type`. */
  constructor(type: ColumnType, node: SchemaNode) {
    this.#type = type;
    this.#node = node;
    if ('item' in type) this.children = [new Shredder(type.item, node.children[0].children[0])];
    else
      this.children = 'leaf' in type ? [] : type.fields.map(([, field], at) => new Shredder(field, node.children[at]));
    this.leaves = 'leaf' in type ? [new LeafWriter(node as Leaf)] : this.children.flatMap((child) => child.leaves);
  }

  /** Takes a value, or throws a `Misfit`. */
  add(value: unknown, repetition = 0): void {
    const type = this.#type;
    const kind = kindOf(value);
    if (kind === 'null') this.#addNulls(this.#node.maxDefinition - 1, repetition);
    else if ('leaf' in type && type.mixed) this.#addLeaf('text', plainText(value), repetition);
    else if ('leaf' in type && FITS[type.leaf].includes(kind)) this.#addLeaf(type.leaf, value, repetition);
    else if ('item' in type && kind === 'list') this.#addList(value as unknown[], repetition);
    else if ('fields' in type && kind === 'struct') this.#addStruct(value as Record<string, unknown>, repetition);
    else throw this.misfit(value);
  }

  misfit(value: unknown): Misfit {
    return new Misfit(value, this.#node.path);
  }

  /** Takes the cell in each of `rows` of a column, outside any list. `pending` has the values of the cells that are. */
  addCells(columns: Columns, column: number, rows: Int32Array | Uint32Array, pending: readonly unknown[]): void {
    const type = 'leaf' in this.#type ? CELLS[this.#type.leaf] : undefined;
    for (
      let at = type === undefined ? 0 : this.leaves[0].addCells(type, columns, column, rows);
      at < rows.length;
      at++
    ) {
      if (rows[at] === NO_PARENT) this.#addNulls(this.#node.maxDefinition - 2, 0);
      else this.add(columns.value(column * columns.capacity + rows[at], pending));
    }
  }

  #addNulls(definition: number, repetition: number): void {
    const { leaves } = this;
    for (let at = 0; at < leaves.length; at++) leaves[at].addLevels(definition, repetition);
  }

  #addList(items: ArrayLike<unknown>, repetition: number): void {
    const { maxDefinition, maxRepetition, path } = this.#node;
    if (items.length * this.leaves.length > MAX_LIST_ENTRIES) {
      const problem = `A list in ${path.join('.')} has too many items for their ${this.leaves.length} fields`;
      throw new LookasideError('LIMIT', `${problem}. Write JSON Lines instead.`);
    }
    if (items.length === 0) this.#addNulls(maxDefinition, repetition);
    for (let at = 0; at < items.length; at++)
      this.children[0].add(items[at], at === 0 ? repetition : maxRepetition + 1);
  }

  #addStruct(object: Record<string, unknown>, repetition: number): void {
    const { children } = this.#node;
    let found = 0;
    for (let at = 0; at < children.length; at++) {
      const has = Object.hasOwn(object, children[at].name);
      if (has) found++;
      this.children[at].add(has ? object[children[at].name] : null, repetition);
    }
    if (found < Object.keys(object).length) throw this.misfit(object);
  }

  #addLeaf(kind: LeafKind, value: unknown, repetition: number): void {
    const [writer] = this.leaves;
    const { plain } = writer;
    writer.addLevels(this.#node.maxDefinition, repetition);
    writer.count++;
    const head = plain.skip(writer.leaf.width || 4);
    if (kind === 'boolean') plain.bytes[head] = Number(value);
    else if (kind === 'number') plain.view.setFloat64(head, Number(value), true);
    else if (kind === 'integer') plain.view.setBigInt64(head, BigInt(value as number), true);
    else if (kind === 'date') plain.view.setBigInt64(head, BigInt((value as Date).getTime()), true);
    else if (typeof value !== 'string') plain.writeBytes(value as Uint8Array);
    else if (!plain.writeText(value)) plain.writeText(value.toWellFormed());
    if (writer.leaf.width === 0) plain.view.setUint32(head, plain.length - head - 4, true);
  }
}
