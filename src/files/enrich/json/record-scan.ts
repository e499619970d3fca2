import { addon, type JsonQuery } from '../../../addon.js';
import type { KeySource } from '../../../lookup/keys.js';
import { option } from '../../../remedies.js';
import { CellType, Columns, rowsFor } from '../../../values/columns.js';
import { LineFault, quoted, shifted } from '../../read/faults.js';
import { type Fields, fieldAt, keyText, pathsOf } from '../../read/json/fields.js';
import { parseRecord } from '../../read/json/parse.js';
import { LONG_BYTES, LongArray, sketchOf } from '../../read/json/sketch.js';
import { Tape } from '../../read/json/tape.js';
import { OPEN_OBJECT, QUOTE } from '../../read/text/bytes.js';
import type { ChunkNotes } from '../types.js';

/** The rest of `JsonBatch` in native/json/fields.h. */
const [OFFSET, LINES, STOPPED, CURSOR_WORDS] = [0, 1, 2, 3];

/** What JSON makes of a field that is no key, and of a record that has none. */
export const JSON_KEYS: Omit<KeySource<unknown>, 'fieldAt'> = {
  oddKey: (field, path) => keyText(field, path) ?? '',
  refuse: (problem) => new LineFault('BAD_INPUT', `the record ${problem}`),
};

/** A record whose keys may be too many to hold at once. */
export interface LongRecord {
  /** Its text up to the closing brace. */
  own: Buffer;
  /** What it has at each path, where an array may be a `LongArray`. */
  fields: Map<string, unknown>;
  line: number;
}

/** Reads a chunk of JSON Lines into columns, with native/json/fields.h. */
export class RecordScan {
  /** Each record of a batch up to its closing brace, and then its field at each path. */
  readonly cells: Columns;
  /** For each record of a batch, the lines before it. */
  readonly lines: Uint32Array;
  /** The paths at which no record of the chunk has had a field so far. */
  #unseen = new Set<string>();
  #hasRecords = false;
  readonly #query: JsonQuery;
  readonly #cursor = new Uint32Array(CURSOR_WORDS);
  /** The last record that had to be parsed, and its place in the batch. */
  #parsed: { record: number; value: unknown } | undefined;

  /** `paths` are distinct. A record that has one of the `added` names is refused. */
  constructor(paths: string[], added: string[]) {
    this.cells = new Columns(paths.length + 1, rowsFor(paths.length + 1));
    this.lines = new Uint32Array(this.cells.capacity);
    this.#query = { paths, refused: added, longestValue: LONG_BYTES };
  }

  /** The lines of the chunk so far. */
  get lineCount(): number {
    return this.#cursor[LINES];
  }

  /** Gives how many records each batch has; and between the batches, each long record. */
  *read(chunk: Buffer): Generator<number | LongRecord> {
    const cursor = this.#cursor.fill(0);
    this.#unseen = new Set(this.#query.paths);
    this.#hasRecords = false;
    while (cursor[OFFSET] < chunk.length) {
      this.cells.reset(chunk);
      this.#parsed = undefined;
      const count = addon.pickJson(this.#query, this.cells, this.lines, cursor);
      for (const path of this.#unseen) if (this.#isPresent(path, count)) this.#unseen.delete(path);
      this.#hasRecords ||= count > 0 || cursor[STOPPED] > 0;
      if (count > 0) yield count;
      if (cursor[STOPPED]) yield this.#readStopper(chunk);
    }
  }

  /** What is to be noted of the chunk's fields, once it has been read. */
  fields(): ChunkNotes['fields'] {
    if (!this.#hasRecords) return undefined;
    if (this.#unseen.size === 0) return { unseen: [], first: [] };
    const tape = new Tape(this.cells.source, 0);
    while (tape.next() && !tape.isJson());
    return { unseen: [...this.#unseen], first: pathsOf(sketchOf(tape.span(tape.root), () => [])) };
  }

  /** The column of a path. */
  columnOf(path: string): number {
    return this.#query.paths.indexOf(path) + 1;
  }

  /** Whether the field at a path is text or null in each of the first `count` records. */
  isSettled(path: string, count: number): boolean {
    const first = this.columnOf(path) * this.cells.capacity;
    const types = this.cells.types.subarray(first, first + count);
    return !types.includes(CellType.Raw) && !types.includes(CellType.Pending);
  }

  /** What a record of the batch has at a path, or the text that stands for it as a key. */
  fieldAt(record: number, path: string): unknown {
    const { cells } = this;
    const cell = this.columnOf(path) * cells.capacity + record;
    if (cells.types[cell] === CellType.Text) {
      const text = cells.text(cell);
      const start = cells.spans[2 * cell];
      const isFraction = start < cells.source.length && cells.source[start - 1] !== QUOTE && text.includes('.');
      return isFraction ? Number(text) : text;
    }
    if (cells.types[cell] === CellType.Null) return null;
    if (!this.#isUnsure(cell, record)) return this.#parse(cell);
    if (this.#parsed?.record !== record) this.#parsed = { record, value: this.#parse(cell) };
    const field = fieldAt(this.#parsed.value, path);
    if (field !== undefined) this.#unseen.delete(path);
    return field;
  }

  #parse(cell: number): unknown {
    const { cells } = this;
    return cells.types[cell] === CellType.Raw ? JSON.parse(cells.text(cell)) : parseRecord(cells.bytes(cell));
  }

  /** Whether a cell holds the whole record, in which the kernel could not tell the field. */
  #isUnsure(cell: number, record: number): boolean {
    return this.cells.spans[2 * cell] === this.cells.spans[2 * record];
  }

  #isPresent(path: string, count: number): boolean {
    const { spans, capacity } = this.cells;
    for (let record = 0, cell = this.columnOf(path) * capacity; record < count; record++, cell++) {
      if (spans[2 * cell + 1] > 0 && !this.#isUnsure(cell, record)) return true;
    }
    return false;
  }

  /** The line that stopped the kernel is refused, or else it is a long record. */
  #readStopper(chunk: Buffer): LongRecord {
    const { paths, refused } = this.#query;
    const line = this.#cursor[LINES]++;
    const tape = new Tape(chunk.subarray(this.#cursor[OFFSET]), 0);
    tape.next();
    this.#cursor[OFFSET] += tape.offset;
    try {
      if (!tape.isJson()) throw tape.error();
      const text = tape.span(tape.root);
      if (text[0] !== OPEN_OBJECT) {
        const shown = quoted(text.toString(undefined, 0, LONG_BYTES));
        throw new LineFault('BAD_INPUT', `${shown} is not an object, so no field can be added to it.`);
      }
      const record = sketchOf(text, (array) => new LongArray(array, paths)) as Fields;
      const taken = refused.find((name) => Object.hasOwn(record, name));
      if (taken !== undefined) {
        throw JSON_KEYS.refuse(`already has a field ${quoted(taken)}. Choose another name with ${option('as')}.`);
      }
      const fields = new Map(paths.map((path) => [path, fieldAt(record, path)]));
      for (const [path, field] of fields) if (field !== undefined) this.#unseen.delete(path);
      return { own: text.subarray(0, -1), fields, line };
    } catch (error) {
      throw shifted(error, line);
    }
  }
}
