import type { ByteWriter } from '../../../values/byte-writer.js';
import { checkPlace, unreadable } from '../../read/parquet/file.js';
import { LeafReader } from '../../read/parquet/leaf-reader.js';
import { type Leaf, schemaTree } from '../../read/parquet/schema.js';
import type { Slice } from '../../read/parquet/slices.js';
import { LeafWriter } from './leaf-writer.js';
import type { Piece } from './pieces.js';

/** How many rows are copied between two chances to end a page. */
const STEP_ROWS = 1024;

/**
 * Carries the columns of Parquet input over to the output. It works on stored values and their levels, so it needs to
 * know nothing of their type or their nesting.
 */
export class Carrier {
  readonly #categories: Set<number>;
  /** Where it left off in the last row group: each leaf's reader, and the row that those are at. */
  #left: { table: number; group: number; row: number; readers: LeafReader[] } | undefined;

  /** `categories` are the leaves whose dictionaries must stay as they are. */
  constructor(categories: number[]) {
    this.#categories = new Set(categories);
  }

  /** Appends the pages of some `rows` of a slice's group, which ascend and may repeat; or says to copy them all. */
  encode({ table, group, chunks }: Slice, rows: number[], out: ByteWriter): Omit<Piece, 'rows'> {
    const { name, descriptor } = table;
    if (chunks && rows.length === group.rows) return { leaves: [], copies: { file: { name, descriptor }, chunks } };
    const left = this.#left;
    const goesOn = left?.table === table.id && left.group === group.index && left.row <= rows[0];
    const open = (leaf: Leaf) => new LeafReader(table, leaf, checkPlace(table, leaf.path[0], group.places[leaf.index]));
    const { readers, row } = goesOn ? left : { readers: schemaTree(table.schema).leaves.map(open), row: 0 };
    this.#left = undefined;
    const leaves = readers.map((reader) => {
      const writer = new LeafWriter(reader.leaf);
      try {
        reader.skipRows(rows[0] - row);
        reader.ready();
        if (reader.dictionary && this.#categories.has(reader.leaf.index)) writer.keepDictionary(reader.dictionary);
        copyRows(reader, rows, writer);
      } catch (error) {
        throw unreadable(name, reader.leaf.path[0], error);
      }
      return writer.encode(out, false);
    });
    this.#left = { table: table.id, group: group.index, row: rows[rows.length - 1] + 1, readers };
    return { leaves, copies: undefined };
  }
}

/** The reader is at the first of the `rows`. */
function copyRows(reader: LeafReader, rows: readonly number[], writer: LeafWriter): void {
  const isFlat = reader.leaf.maxRepetition === 0;
  let [passed] = rows;
  for (let at = 0, nextStep = STEP_ROWS; at < rows.length; ) {
    reader.skipRows(rows[at] - passed);
    const most = isFlat ? Math.min(reader.ready(), STEP_ROWS) : 1;
    let run = 1;
    // A row that repeats is copied alone.
    while (run < most && rows[at + run] === rows[at] + run && rows[at + run + 1] !== rows[at + run]) run++;
    const before = [writer.definitions.length, writer.plain.length, writer.count] as const;
    do copyEntries(reader, run, writer);
    while (reader.continuesRow());
    at += run;
    passed = rows[at - 1] + 1;
    if (rows[at] === rows[at - 1]) {
      const after = [writer.definitions.length, writer.plain.length, writer.count] as const;
      for (; rows[at] === rows[at - 1]; at++) repeat(writer, before, after);
    }
    if (at < nextStep) continue;
    writer.mayEndPage();
    nextStep = at + STEP_ROWS;
  }
}

/** The entries lie in one page. */
function copyEntries(reader: LeafReader, count: number, writer: LeafWriter): void {
  reader.ready();
  const { values, entry, stored, indexes } = reader;
  writer.definitions.writeBytes(reader.definitions, entry, entry + count);
  if (reader.leaf.maxRepetition > 0) writer.repetitions.writeBytes(reader.repetitions, entry, entry + count);
  for (let at = 0; at < count; at++) {
    const index = reader.take();
    if (indexes && index >= 0) writer.plain.writeBytes(values.bytes, values.offset(index), values.offset(index + 1));
  }
  if (!indexes) writer.plain.writeBytes(values.bytes, values.offset(stored), values.offset(reader.stored));
  writer.count += reader.stored - stored;
}

type Lengths = readonly [entries: number, bytes: number, values: number];

function repeat(writer: LeafWriter, before: Lengths, after: Lengths): void {
  const { definitions, repetitions, plain } = writer;
  definitions.writeBytes(definitions.bytes, before[0], after[0]);
  if (repetitions.length > 0) repetitions.writeBytes(repetitions.bytes, before[0], after[0]);
  plain.writeBytes(plain.bytes, before[1], after[1]);
  writer.count += after[2] - before[2];
}
