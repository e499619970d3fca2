import { lastPart } from '../dictionary/key-parts.js';
import { LazyRows } from '../dictionary/lazy-rows.js';
import type { Reader } from '../dictionary/reader.js';
import { type Answers, NO_MATCH } from './answers.js';
import { givesCollected, isPerPart } from './check.js';
import { type Fields, hasFields, setField } from './paths.js';

/** What one lookup adds to the records of a batch, as JavaScript values, each decoded when it is asked for. */
export class AddedValues {
  readonly #answers: Answers;
  readonly #rows: LazyRows;
  readonly #collects: boolean;

  /** `reader` gave the answers' rows. It may be closed afterwards. */
  constructor(answers: Answers, reader: Reader) {
    const { fields, details } = answers.lookup;
    this.#answers = answers;
    this.#rows = new LazyRows(reader.results, answers.rows, details.includes('key'));
    this.#collects = fields !== undefined && givesCollected(answers.lookup, reader);
  }

  /** What goes under the lookup's name number `name` in a copy of a record. */
  at(name: number, record: number, copy: number): unknown {
    const answers = this.#answers;
    const first = answers.firstKey(record);
    if (!answers.isList(record)) return this.#forKey(name, first, copy);
    return Array.from({ length: answers.firstKey(record + 1) - first }, (_, item) =>
      this.#forKey(name, first + item, copy),
    );
  }

  #forKey(name: number, key: number, copy: number): unknown {
    const { lookup, rows } = this.#answers;
    const row = this.#answers.rowOf(key, copy);
    if (name === 0) return row === NO_MATCH ? lookup.default : this.#chosen(this.#rows.value(row) ?? null);
    if (row === NO_MATCH) return null;
    switch (lookup.details[name - 1]) {
      case 'key':
        return isPerPart(lookup, 'key') ? this.#rows.key(row) : lastPart(this.#rows.key(row));
      case 'distance':
        return rows.distance(row);
      case 'score':
      case 'confidence':
        return rows.score(row);
      case 'scores':
        return rows.partScores(row, Math.max(lookup.on.length, 1));
      case 'margin':
        return this.#answers.marginOf(key, row);
      case 'rank':
        return copy + 1;
    }
  }

  #chosen(value: unknown): unknown {
    const { fields } = this.#answers.lookup;
    if (this.#collects && Array.isArray(value)) return value.map((item) => pickFields(item, fields));
    return pickFields(value, fields);
  }
}

/** What a lookup's `fields`, if it has any, leave of a value. */
function pickFields(value: unknown, names: readonly string[] | undefined): unknown {
  if (names === undefined || !hasFields(value)) return value;
  const picked: Fields = {};
  for (const name of names) if (Object.hasOwn(value, name)) setField(picked, name, value[name]);
  return picked;
}
