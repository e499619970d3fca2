import { KeyPacker } from '../../../dictionary/packed-keys.js';
import { AddedValues } from '../../../lookup/added-values.js';
import type { Answers } from '../../../lookup/answers.js';
import { KeyGatherer, type KeySource } from '../../../lookup/keys.js';
import { type Fields, hasFields } from '../../../lookup/paths.js';
import { option } from '../../../remedies.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { LineFault, quoted } from '../../faults.js';
import { fieldAt, keyText } from '../../json/fields.js';
import { forEachRecord } from '../../json/lines.js';
import { plainJson } from '../../json/stringify.js';
import { BATCH_RECORDS, type ChunkAdapter, type ChunkNotes, type OpenLookup, type RecordBatch } from '../types.js';

const refuse = (problem: string) => new LineFault('BAD_INPUT', `the record ${problem}`);

const JSON_KEYS: KeySource<Fields> = { fieldAt, oddKey: (field, path) => keyText(field, path) ?? '', refuse };

interface ParsedBatch {
  texts: string[];
  lines: number[];
  gatherers: KeyGatherer<Fields>[];
}

/** Adds fields to JSON Lines. They are spliced into each record's own text, so its numbers and escapes stay as written. */
export class JsonAdapter implements ChunkAdapter {
  readonly #lookups: OpenLookup[];
  readonly #addedNames: string[];
  /** For each lookup, what goes before each of the values that it adds. */
  readonly #labels: string[][];
  readonly #packer = new KeyPacker();
  readonly #out = new ByteWriter(1024 * 1024);
  #batches: ParsedBatch[] = [];
  #lines = 0;
  /** The batch being written. */
  #texts: string[] = [];
  #values: AddedValues[] = [];
  /** Output that is not yet in `#out`, since one long string is encoded faster than many short ones. */
  #pending = '';

  constructor(lookups: OpenLookup[]) {
    this.#lookups = lookups;
    this.#addedNames = lookups.flatMap(({ lookup }) => lookup.names);
    this.#labels = lookups.map(({ lookup }) => lookup.names.map((name) => `,${JSON.stringify(name)}:`));
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    this.takeOutput();
    this.#batches = [];
    this.#lines = forEachRecord(chunk, (record, text, line) => this.#read(record, text, line));
    for (const { texts, lines, gatherers } of this.#batches) {
      this.#texts = texts;
      yield { count: texts.length, lines, keys: (lookup) => gatherers[lookup].pack(this.#packer) };
      this.#encode();
    }
  }

  use(answers: Answers[]): void {
    this.#values = answers.map((each, lookup) => new AddedValues(each, this.#lookups[lookup].reader));
  }

  write(record: number, copy: number): void {
    let added = '';
    for (let lookup = 0; lookup < this.#labels.length; lookup++) {
      const labels = this.#labels[lookup];
      const values = this.#values[lookup];
      for (let name = 0; name < labels.length; name++) added += labels[name] + plainJson(values.at(name, record, copy));
    }
    const text = this.#texts[record];
    this.#pending += /^\{\s*\}/.test(text) ? `{${added.slice(1)}}\n` : `${text.slice(0, -1)}${added}}\n`;
  }

  get outputSize(): number {
    return this.#out.length + this.#pending.length;
  }

  takeOutput(): Buffer {
    this.#encode();
    const output = this.#out.written();
    this.#out.clear();
    return output;
  }

  notes(): ChunkNotes {
    const notes = { lines: this.#lines, tally: {}, escaped: 0 };
    if (this.#batches.length === 0) return notes;
    const present = new Set(this.#batches.flatMap(({ gatherers }) => gatherers.flatMap((each) => each.present)));
    return { ...notes, fields: { present: [...present], firstRecord: this.#batches[0].texts[0] } };
  }

  #read(record: unknown, text: string, line: number): void {
    if (!hasFields(record)) {
      throw new LineFault('BAD_INPUT', `${quoted(text)} is not an object, so no field can be added to it.`);
    }
    for (const name of this.#addedNames) {
      if (!Object.hasOwn(record, name)) continue;
      throw refuse(`already has a field ${quoted(name)}. Choose another name with ${option('as')}.`);
    }
    let batch = this.#batches.at(-1);
    if (batch === undefined || batch.texts.length === BATCH_RECORDS) {
      batch = {
        texts: [],
        lines: [],
        gatherers: this.#lookups.map(({ lookup }) => new KeyGatherer(lookup, JSON_KEYS)),
      };
      this.#batches.push(batch);
    }
    for (const gatherer of batch.gatherers) gatherer.add(record);
    batch.texts.push(text);
    batch.lines.push(line);
  }

  #encode(): void {
    this.#out.writeText(this.#pending);
    this.#pending = '';
  }
}
