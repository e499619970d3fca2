import type { Reader } from '../../../dictionary/reader.js';
import { AddedValues } from '../../../lookup/added-values.js';
import { type Answers, NO_MATCH } from '../../../lookup/answers.js';
import { StoredValues } from '../../../lookup/stored-values.js';
import type { TextBytes } from '../../../values/text-bytes.js';
import { type JsonLayout, type JsonWriter, jsonLayout, labelOf } from '../../read/json/json-writer.js';
import type { OpenLookup } from '../types.js';

/** Writes the fields that one lookup adds to a JSON object: the value, then the details of the match. */
export class AddedFields {
  readonly #reader: Reader;
  readonly #labels: TextBytes[];
  readonly #stored: StoredValues<JsonLayout>;
  #answers!: Answers;
  #values!: AddedValues;

  /** Before the `first` lookup's fields, the caller writes the comma that may be needed. */
  constructor({ lookup, reader }: OpenLookup, first: boolean) {
    this.#reader = reader;
    this.#labels = lookup.names.map((name, index) => labelOf(name, first && index === 0));
    this.#stored = new StoredValues(lookup, reader, jsonLayout);
  }

  /** Moves to the answers of another batch. */
  use(answers: Answers): void {
    this.#answers = answers;
    this.#values = new AddedValues(answers, this.#reader);
    this.#stored.use(answers.rows);
  }

  /** Writes the fields for one copy of a record of the batch. */
  write(record: number, copy: number, out: JsonWriter): void {
    for (let name = 0; name < this.#labels.length; name++) {
      const label = this.#labels[name];
      label.copy(0, label.bytes.length, out);
      if (name > 0 || !this.#copyValue(record, copy, out)) out.value(this.#values.at(name, record, copy));
    }
  }

  #copyValue(record: number, copy: number, out: JsonWriter): boolean {
    const answers = this.#answers;
    const stored = this.#stored;
    const row = answers.isList(record) ? NO_MATCH : answers.rowOf(answers.firstKey(record), copy);
    if (row === NO_MATCH) return false;
    if (stored.isText(row)) {
      out.text(stored.source, answers.rows.valueStart(row), answers.rows.valueEnd(row));
      return true;
    }
    const layout = stored.object(row);
    if (layout) out.object(layout);
    return layout !== undefined;
  }
}
