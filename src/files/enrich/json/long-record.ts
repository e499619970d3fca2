/**
 * A record whose `on` holds more keys than fit in memory with their answers. They are looked up a slice at a time: once
 * to learn how many copies of the record come out, and again for each array that is written.
 */
import { KeyPacker } from '../../../dictionary/packed-keys.js';
import { Rows } from '../../../dictionary/rows.js';
import { LookasideError } from '../../../errors.js';
import { Answers } from '../../../lookup/answers.js';
import { asOneRecord, countBatch, noCounts } from '../../../lookup/counts.js';
import { Gather } from '../../../lookup/gather.js';
import { KeyGatherer, listLength, sliceKeys } from '../../../lookup/keys.js';
import { MODES } from '../../../lookup/modes.js';
import { type Found, find } from '../../../lookup/search.js';
import { copiesOf } from '../../../lookup/selection.js';
import { wordingOf } from '../../../remedies.js';
import type { ByteWriter } from '../../../values/byte-writer.js';
import { BATCH_ROWS, CellType } from '../../../values/columns.js';
import { LineFault, shifted } from '../../read/faults.js';
import { LongArray } from '../../read/json/sketch.js';
import { CLOSE_ARRAY, OPEN_ARRAY } from '../../read/text/bytes.js';
import type { BatchEnricher } from '../batch-enricher.js';
import { PointSpeller } from '../points.js';
import { JSON_CELLS, memberLabel, RowWriter } from '../row-writer.js';
import type { OpenLookup } from '../types.js';
import { JSON_KEYS, type LongRecord } from './record-scan.js';

/** How much output is held at once, and how many bytes of a lookup's answers. */
const HELD_BYTES = 4 * 1024 * 1024;

const PLACES = Uint32Array.from({ length: BATCH_ROWS }, (_, place) => place);

/** Writes the copies of a record to `out`, and counts it. It yields wherever that is to be emptied. */
export function* writeLongRecord(
  { own, fields, line }: LongRecord,
  lookups: OpenLookup[],
  enricher: BatchEnricher,
  out: ByteWriter,
): Generator<void> {
  // What has left cannot be taken back, but a fault need not add to it.
  let start = out.length;
  try {
    const sliced = lookups.map((open) => new SlicedLookup(open, fields));
    for (const _ of writeCopies(own, sliced, out)) {
      yield;
      start = 0;
    }
    for (const [index, { counts, respelled }] of sliced.entries()) {
      enricher.countRecord(index, asOneRecord(counts), respelled, line);
    }
  } catch (error) {
    out.length = start;
    throw error instanceof LookasideError ? new LineFault(error.code, wordingOf(error), line) : shifted(error, line);
  }
}

function* writeCopies(own: Buffer, lookups: SlicedLookup[], out: ByteWriter): Generator<void> {
  for (const each of lookups) yield* each.survey();
  for (let copy = 0, copies = copiesOf(lookups, 0); copy < copies; copy++) {
    for (let at = 0; at < own.length; at += HELD_BYTES) {
      if (out.length >= HELD_BYTES) yield;
      out.writeBytes(own.subarray(at, at + HELD_BYTES));
    }
    for (const each of lookups) {
      for (const [column, name] of each.lookup.names.entries()) {
        out.writeText(memberLabel(name));
        yield* each.write(column, copy, out);
      }
    }
    out.writeText('}\n');
  }
}

/** One lookup's keys in a long record. Its slices of answers have each key as a record. */
class SlicedLookup {
  readonly lookup: OpenLookup['lookup'];
  /** Good after the `survey`, and of keys instead of records. */
  readonly counts = noCounts();
  respelled = false;
  #matches = 0;
  readonly #reader: OpenLookup['reader'];
  readonly #fields: unknown[];
  /** The number of items; `undefined` if no field is an array. */
  readonly #length: number | undefined;
  readonly #gather: Gather;
  /** All the answers, where they are few enough. */
  #kept: Answers[] | undefined;

  constructor({ lookup, reader }: OpenLookup, fields: Map<string, unknown>) {
    this.lookup = lookup;
    this.#reader = reader;
    this.#fields = lookup.on.map((path) => fields.get(path));
    const lengths = this.#fields.map((field) => (isList(field) ? field.length : undefined));
    this.#length = listLength(lengths, lookup.on, JSON_KEYS);
    this.#gather = new Gather(lookup, reader, { whole: true, fields: [] }, JSON_CELLS);
  }

  /** The most matches that any key has. */
  matchesOf(): number {
    return this.#matches;
  }

  /** Counts the keys. A search may take long, so it yields now and then. */
  *survey(): Generator<void> {
    const kept: Answers[] = [];
    let bytes = 0;
    let keys = 0;
    for (const { answers, asked, respelled } of this.#ask()) {
      const count = answers.records;
      countBatch(this.counts, answers, asked, count);
      this.respelled ||= respelled.some((key) => key < count);
      for (let key = 0; key < count; key++) this.#matches = Math.max(this.#matches, answers.matchesOf(key));
      bytes += answers.rows.bytes.length;
      if (bytes <= HELD_BYTES) kept.push(answers);
      keys += count;
      if (keys < MODES[this.lookup.search.match].chunkBytes) continue;
      keys = 0;
      yield;
    }
    if (bytes <= HELD_BYTES) this.#kept = kept;
  }

  /** Writes what goes under the lookup's name number `column`. */
  *write(column: number, copy: number, out: ByteWriter): Generator<void> {
    const gather = this.#gather;
    const { types, capacity } = gather.columns;
    const writer = new RowWriter({ json: true }, [{ columns: gather.columns, column, label: '' }], ',');
    const copies = new Uint32Array(BATCH_ROWS).fill(copy);
    if (this.#length !== undefined) out.writeByte(OPEN_ARRAY);
    for (const answers of this.#answers()) {
      for (let first = 0, count = answers.records; first < count; ) {
        if (out.length >= HELD_BYTES) yield;
        const records = PLACES.subarray(first, count);
        let rows = gather.start(answers, { records, copies });
        types.fill(CellType.Null, 0, column * capacity).fill(CellType.Null, (column + 1) * capacity);
        for (let row = 0; row < rows && gather.unfinished; row++) if (!gather.finish(row)) rows = row + 1;
        first += writer.write(records.subarray(0, rows), 0, out, HELD_BYTES);
      }
    }
    // The last comma goes.
    if (this.#length !== 0) out.length--;
    if (this.#length !== undefined) out.writeByte(CLOSE_ARRAY);
  }

  *#answers(): Generator<Answers> {
    if (this.#kept) yield* this.#kept;
    else for (const { answers } of this.#ask()) yield answers;
  }

  *#ask(): Generator<Found & { answers: Answers }> {
    const { lookup } = this;
    const slices = this.#fields.map(slicesOf);
    const packer = new KeyPacker();
    const speller = PointSpeller.of(lookup);
    for (let first = 0; first < (this.#length ?? 1); first += BATCH_ROWS) {
      const slice = slices.map((each) => each.next().value);
      const gatherer = new KeyGatherer(lookup, { ...JSON_KEYS, fieldAt: (_, path) => slice[lookup.on.indexOf(path)] });
      gatherer.add(undefined);
      const written = { ...gatherer.pack(packer), lists: undefined };
      const keys = speller?.spell(written, PLACES, {}) ?? written;
      for (let key = 0; key < keys.count; ) {
        const some = sliceKeys(keys, key, keys.count);
        const found = find(this.#reader, lookup.search, some, HELD_BYTES);
        const answers = new Answers(lookup, new Rows(found.rows.detach()), some);
        yield { ...found, answers };
        key += answers.records;
      }
    }
  }
}

function isList(field: unknown): field is unknown[] | LongArray {
  return Array.isArray(field) || field instanceof LongArray;
}

/** The slices of an array. Any other field serves for each of them. */
function* slicesOf(field: unknown): Generator<unknown> {
  if (field instanceof LongArray) yield* field.slices(BATCH_ROWS);
  for (let first = 0; ; first += BATCH_ROWS)
    yield Array.isArray(field) ? field.slice(first, first + BATCH_ROWS) : field;
}
