import { EntryPacker } from '../../build/entry-packer.js';
import { ByteWriter } from '../../values/byte-writer.js';
import { CellType, Columns } from '../../values/columns.js';
import { fieldMeant, namesListed } from '../read/columns.js';
import { shifted } from '../read/faults.js';
import type { ParquetInput } from '../read/input.js';
import { fieldsFor, RowReader } from '../read/parquet/row-reader.js';
import type { Feed } from './feed.js';
import { type EntryFields, RecordReader } from './record-reader.js';
import { isTidy } from './tidy-keys.js';

const { Text, Integer, Double, Pending } = CellType;

/** Feeds the rows of Parquet to a build. */
export async function feedParquet(feed: Feed, input: ParquetInput): Promise<void> {
  const { value, to, weight } = feed.options;
  const { fields, table } = input;
  feed.key ??= fields.slice(0, 1);
  const key = namesListed(feed.key, (name) => fields.includes(name));
  const records = new RecordReader(feed, input);
  const whole = records.wholeFields(fields);
  const [keyed, weighed] = [[...key, ...records.aliasPaths, to], [weight]].map((paths) =>
    paths.filter((path) => path !== undefined),
  );
  const taken = [...keyed, ...weighed].map((name) => fieldMeant(fields, name));
  feed.parts = key.length;
  if (value?.length !== 1) {
    feed.fields = value?.map((name) => fieldMeant(fields, name)) ?? fields.filter((name) => !taken.includes(name));
  }
  const needed = value ? fieldsFor([...keyed, ...weighed, ...value], fields) : fields;
  const rows = new RowReader(table, [
    { names: whole?.key ?? fieldsFor(keyed, fields), use: 'key' },
    { names: whole ? [...Object.values(whole.value), ...whole.weight] : needed, use: 'stored' },
  ]);
  const packer = whole && new RowPacker(feed, records, rows, whole);
  const addRecords = (count: number) => {
    for (let row = 0; row < count; row++) {
      try {
        records.add(rows.record(rows.fields[1], row), row, '', rows.record(rows.fields[0], row));
      } catch (error) {
        throw shifted(error, row);
      }
    }
  };
  for (const group of input.groups()) {
    for (const count of rows.batches(group)) {
      if (packer) packer.add(count, input.position.line);
      else addRecords(count);
      records.advance(count);
      await feed.endChunk(input, (input.position.line - 1) / Number(input.metadata.num_rows));
    }
  }
  records.finish();
}

/** Makes entries of rows whose key and value are whole columns. Text and plain numbers never become JavaScript values. */
class RowPacker {
  readonly #feed: Feed;
  readonly #records: RecordReader;
  readonly #rows: RowReader;
  readonly #fields: EntryFields;
  /** Which of the rows' columns have the parts of the key, the value's fields and the weight. */
  readonly #key: number[];
  readonly #value: number[];
  readonly #weight: number | undefined;
  /** The parts of the key as they are stored. */
  readonly #keys: Columns;
  /** Without one, the addon cannot pack an object of these names. */
  readonly #shape: Uint8Array | undefined;
  readonly #packer: EntryPacker;
  readonly #out = new ByteWriter(1 << 18);
  /** The rows of the batch that have a key. */
  #chosen: number[] = [];

  constructor(feed: Feed, records: RecordReader, rows: RowReader, fields: EntryFields) {
    const [keyed, stored] = rows.fields;
    this.#feed = feed;
    this.#records = records;
    this.#rows = rows;
    this.#fields = fields;
    this.#key = fields.key.map((name) => keyed.get(name) as number);
    this.#value = Object.values(fields.value).map((name) => stored.get(name) as number);
    this.#weight = stored.get(fields.weight[0]);
    this.#keys = new Columns(this.#key.length, rows.cells.capacity);
    this.#shape = fields.isObject ? feed.sink.shapeOf(fields.value) : undefined;
    const all = rows.cells.list();
    const value = this.#value.map((column) => all[column]);
    this.#packer = new EntryPacker({ key: this.#keys.list(), ranges: false, value, shape: this.#shape });
  }

  /** Adds the batch in hand, which starts on `firstLine`. */
  add(count: number, firstLine: number): void {
    const feed = this.#feed;
    const out = this.#out;
    const weights = this.#choose(count);
    if (this.#chosen.length === 0) return;
    const example = this.#valueOf(this.#chosen[0]);
    const flush = () => {
      feed.addPacked(out.written(), example, firstLine);
      out.clear();
    };
    const decline = (row: number, weight: number) => {
      flush();
      const key = this.#key.map((_, part) => this.#keys.bytes(part * this.#keys.capacity + row));
      feed.add(key, this.#valueOf(row), weight, firstLine + row);
    };
    if (this.#fields.isObject && this.#shape === undefined) {
      for (const [at, row] of this.#chosen.entries()) decline(row, weights[at] ?? 0);
      return;
    }
    feed.sink.valueType.see(example);
    this.#prepareValues();
    for (let at = 0; at < this.#chosen.length; at++)
      this.#packer.choose(this.#chosen[at], weights[at] ?? 0, this.#chosen[at]);
    this.#packer.pack(out, decline);
    flush();
  }

  /** Spells the keys, and returns the weights of the rows that have one. */
  #choose(count: number): number[] {
    const weights: number[] = [];
    this.#keys.reset(this.#rows.cells.heap.written());
    this.#chosen = [];
    let row = 0;
    try {
      for (; row < count; row++) {
        let filled = 0;
        for (let part = 0; part < this.#key.length; part++) if (this.#spell(part, row)) filled++;
        const hasKey = filled >= (this.#feed.options.sparse ? 1 : this.#key.length);
        if (!hasKey) this.#records.noteNoKey(row);
        else this.#chosen.push(row);
        if (hasKey && this.#weight !== undefined)
          weights.push(this.#records.weightOf(this.#rows.value(this.#weight, row)));
      }
    } catch (error) {
      throw shifted(error, row);
    }
    return weights;
  }

  /** Fills the cell of one part of a row's key; false if it has none. */
  #spell(part: number, row: number): boolean {
    const keys = this.#keys;
    const { types, spans, capacity } = this.#rows.cells;
    const from = this.#key[part] * capacity + row;
    const cell = part * capacity + row;
    if (types[from] === Text && isTidy(keys.source, spans[2 * from], spans[2 * from + 1], false)) {
      keys.setSpan(cell, Text, spans[2 * from], spans[2 * from + 1]);
      return true;
    }
    const field = this.#rows.value(this.#key[part], row);
    const key =
      types[from] === Integer ? String(field) : this.#records.partOf(field, this.#fields.key[part], false, row);
    const start = keys.heap.length;
    if (key instanceof Uint8Array) keys.heap.writeBytes(key);
    else if (typeof key === 'string') keys.heap.writeText(key.toWellFormed());
    keys.setWritten(cell, Text, start);
    return key !== undefined;
  }

  /** Shows the build the types of the values, and puts those that no cell holds into MessagePack. */
  #prepareValues(): void {
    const { cells, pending } = this.#rows;
    const { sink } = this.#feed;
    const { isObject, value } = this.#fields;
    const seers = Object.keys(value).map((name) => (isObject ? sink.valueType.fields.get(name) : sink.valueType));
    const lastTypes = this.#value.map(() => -1);
    for (const row of this.#chosen) {
      for (let field = 0; field < this.#value.length; field++) {
        const cell = this.#value[field] * cells.capacity + row;
        const type = cells.types[cell];
        if (type === lastTypes[field] && type !== Integer && type !== Double && type !== Pending) continue;
        lastTypes[field] = type;
        seers[field]?.see(cells.value(cell, pending));
        // Bytes that are a whole value have a tag of their own.
        if (type !== Pending || (!isObject && pending[cell] instanceof Uint8Array)) continue;
        const start = cells.heap.length;
        if (sink.packField(pending[cell], cells.heap)) cells.setWritten(cell, CellType.Raw, start);
      }
    }
  }

  #valueOf(row: number): unknown {
    const { cells, pending } = this.#rows;
    const values = this.#value.map((column) => {
      const cell = column * cells.capacity + row;
      return cells.types[cell] === CellType.Raw ? pending[cell] : cells.value(cell, pending);
    });
    if (!this.#fields.isObject) return values.length === 0 || values[0];
    return Object.fromEntries(Object.keys(this.#fields.value).map((name, field) => [name, values[field]]));
  }
}
