import { KeyPacker } from '../../../dictionary/packed-keys.js';
import type { Answers } from '../../../lookup/answers.js';
import { KeyGatherer, type KeySource } from '../../../lookup/keys.js';
import { option } from '../../../remedies.js';
import { LineFault, quoted, shifted } from '../../read/faults.js';
import { keyText } from '../../read/json/fields.js';
import { JsonWriter } from '../../read/json/json-writer.js';
import { FieldPath, LineScanner } from '../../read/json/line-scanner.js';
import * as ascii from '../../read/text/bytes.js';
import {
  BATCH_RECORDS,
  type ChunkAdapter,
  type ChunkNotes,
  type OpenLookup,
  OUTPUT_BYTES,
  type RecordBatch,
} from '../types.js';
import { AddedFields } from './added-fields.js';

const { CLOSE_OBJECT, COMMA, LF } = ascii;

const refuse = (problem: string) => new LineFault('BAD_INPUT', `the record ${problem}`);

/** Adds fields to JSON Lines. They are spliced into each record's own text, so its numbers and escapes stay as written. */
export class JsonAdapter implements ChunkAdapter {
  readonly #lookups: OpenLookup[];
  readonly #keys: KeySource<LineScanner>;
  readonly #addedNames: FieldPath[];
  readonly #added: AddedFields[];
  readonly #packer = new KeyPacker();
  readonly #out = new JsonWriter(OUTPUT_BYTES);
  /** For each record of a batch: where it starts, where the added fields go, and the lines before it. */
  readonly #starts = new Int32Array(BATCH_RECORDS);
  readonly #splits = new Int32Array(BATCH_RECORDS);
  readonly #lines = new Int32Array(BATCH_RECORDS);
  #scanner!: LineScanner;
  #present = new Set<string>();
  #firstRecord: string | undefined;

  constructor(lookups: OpenLookup[]) {
    const paths = new Map(lookups.flatMap(({ lookup }) => lookup.on.map((path) => [path, new FieldPath(path)])));
    this.#lookups = lookups;
    this.#keys = {
      fieldAt: (record, path) => record.fieldAt(paths.get(path) as FieldPath),
      oddKey: (field, path) => keyText(field, path) ?? '',
      refuse,
    };
    this.#addedNames = lookups.flatMap(({ lookup }) => lookup.names.map((name) => new FieldPath(name)));
    this.#added = lookups.map((open, index) => new AddedFields(open, index === 0));
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    this.#scanner = new LineScanner(chunk);
    this.#present = new Set();
    this.#firstRecord = undefined;
    this.#out.clear();
    for (;;) {
      const gatherers = this.#lookups.map(({ lookup }) => new KeyGatherer(lookup, this.#keys));
      const count = this.#scan(gatherers);
      if (count === 0) return;
      for (const gatherer of gatherers) for (const path of gatherer.present) this.#present.add(path);
      yield { count, lines: this.#lines, keys: (lookup) => gatherers[lookup].pack(this.#packer) };
    }
  }

  use(answers: Answers[]): void {
    for (const [lookup, added] of this.#added.entries()) added.use(answers[lookup]);
  }

  write(record: number, copy: number): void {
    const out = this.#out;
    const before = out.length;
    this.#scanner.source.copy(this.#starts[record], this.#splits[record], out);
    if (out.length > before + 1) out.writeByte(COMMA);
    try {
      for (let lookup = 0; lookup < this.#added.length; lookup++) this.#added[lookup].write(record, copy, out);
    } catch (error) {
      out.length = before;
      throw error;
    }
    out.writeByte(CLOSE_OBJECT);
    out.writeByte(LF);
  }

  get outputSize(): number {
    return this.#out.length;
  }

  takeOutput(): Buffer {
    const output = this.#out.written();
    this.#out.clear();
    return output;
  }

  notes(): ChunkNotes {
    const notes = { lines: this.#scanner.lines, tally: {}, escaped: 0 };
    const firstRecord = this.#firstRecord;
    return firstRecord === undefined ? notes : { ...notes, fields: { present: [...this.#present], firstRecord } };
  }

  /** Takes in the next batch of records, and returns how many. */
  #scan(gatherers: KeyGatherer<LineScanner>[]): number {
    const record = this.#scanner;
    let count = 0;
    try {
      for (; count < BATCH_RECORDS && record.next(); count++) {
        this.#check(record);
        for (let lookup = 0; lookup < gatherers.length; lookup++) gatherers[lookup].add(record);
        this.#starts[count] = record.start;
        this.#splits[count] = record.isEmpty() ? record.start + 1 : record.end - 1;
        this.#lines[count] = record.line;
        this.#firstRecord ??= record.text;
      }
    } catch (error) {
      throw shifted(error, record.line);
    }
    return count;
  }

  #check(record: LineScanner): void {
    if (!record.isObject()) {
      throw new LineFault('BAD_INPUT', `${quoted(record.text)} is not an object, so no field can be added to it.`);
    }
    for (const name of this.#addedNames) {
      if (!record.has(name)) continue;
      throw refuse(`already has a field ${quoted(name.text)}. Choose another name with ${option('as')}.`);
    }
  }
}
