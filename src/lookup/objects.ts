/** The adapter for JavaScript objects, which the pool and Spark share. */
import { show } from '../arguments.js';
import type { Reader } from '../dictionary/reader.js';
import type { Rows } from '../dictionary/rows.js';
import { LookasideError } from '../errors.js';
import { option, wordingOf } from '../remedies.js';
import { AddedValues } from './added-values.js';
import { Answers } from './answers.js';
import type { CheckedLookup } from './check.js';
import { type BatchKeys, KeyGatherer, type KeySource } from './keys.js';
import { type Fields, followPath, setField } from './paths.js';
import { select } from './selection.js';

/** What a dictionary gave for one lookup's keys. The rows must last until the copies have been made. */
export interface Asked {
  keys: BatchKeys;
  reader: Reader;
  rows: Rows;
}

/** The records that come out of a batch. */
export interface EnrichedBatch {
  /** For each place, the record that it is a copy of. */
  records: Uint32Array;
  length: number;
  at(place: number): Fields;
}

/** Getters of a class are fields too, but not the `constructor` and the like that every object inherits. */
const inheritedName = (holder: Fields, name: string) =>
  Object.hasOwn(holder, name) || (name in holder && !(name in Object.prototype)) ? name : undefined;

/** Makes what `{}` makes. But the engine learns how many fields a constructor's objects get, and leaves room for them. */
function PlainObject(): void {}
PlainObject.prototype = Object.prototype;

/** A batch of objects on its way through some lookups. */
export class ObjectBatch implements KeySource<Fields> {
  /** One for each lookup. */
  readonly gatherers: KeyGatherer<Fields>[];
  /** How many records have been taken: all, or those before the one that is the `failure`. */
  count = 0;
  failure: { error: unknown } | undefined;
  readonly #lookups: readonly CheckedLookup[];
  readonly #records: readonly unknown[];
  readonly #before: number;

  /** Gathers the keys of `records`. Errors number them after the `before` of earlier batches. */
  constructor(lookups: readonly CheckedLookup[], records: readonly unknown[], before: number) {
    this.#lookups = lookups;
    this.#records = records;
    this.#before = before;
    this.gatherers = lookups.map((lookup) => new KeyGatherer(lookup, this));
    const names = lookups.flatMap((lookup) => lookup.names);
    try {
      for (; this.count < records.length; this.count++) this.#take(records[this.count], names);
    } catch (error) {
      this.failure = { error };
    }
  }

  fieldAt(record: Fields, path: string): unknown {
    const field = record[path];
    return typeof field === 'string' || typeof field === 'number' ? field : followPath(record, path, inheritedName);
  }

  oddKey(field: unknown, path: string): string {
    throw this.refuse(`has ${show(field)} in ${show(path)}. A key must be a string, a number, a date or bytes.`);
  }

  refuse(problem: string): LookasideError {
    return new LookasideError('BAD_INPUT', `Record ${this.#before + this.count + 1} ${problem}`);
  }

  /**
   * Shallow copies of the records with what each lookup found. A copy is made only when it is asked for: so it dies
   * young, and the collector never has to move it.
   */
  enriched(asked: readonly Asked[]): EnrichedBatch {
    const answers = asked.map(({ keys, rows }, i) => new Answers(this.#lookups[i], rows, keys));
    const values = answers.map((each, i) => new AddedValues(each, asked[i].reader));
    const { records, copies } = select(answers, this.count);
    return { records, length: records.length, at: (place) => this.#copy(values, records[place], copies[place]) };
  }

  #take(record: unknown, names: string[]): void {
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      throw this.refuse(`is ${show(record)}. Give enrich objects with named fields.`);
    }
    for (let i = 0; i < names.length; i++) {
      // The engine answers `in` from a cache, and `hasOwn` by a search.
      if (!(names[i] in record && Object.hasOwn(record, names[i]))) continue;
      throw this.refuse(`already has a field ${show(names[i])}. Choose another name with ${option('as')}.`);
    }
    for (let i = 0; i < this.gatherers.length; i++) this.gatherers[i].add(record as Fields);
  }

  #copy(values: AddedValues[], record: number, copy: number): Fields {
    const own = this.#records[record] as Fields;
    // Assigning to `__proto__` would set the prototype. A spread is safe, but adding to one is twenty times slower.
    const enriched: Fields = Object.hasOwn(own, '__proto__')
      ? { ...own }
      : Object.assign(new (PlainObject as never as new () => Fields)(), own);
    try {
      for (let i = 0; i < values.length; i++) {
        const { names } = this.#lookups[i];
        for (let name = 0; name < names.length; name++)
          setField(enriched, names[name], values[i].at(name, record, copy));
      }
    } catch (error) {
      if (!(error instanceof LookasideError)) throw error;
      throw new LookasideError(error.code, `Record ${this.#before + record + 1}: ${wordingOf(error)}`, {
        cause: error,
      });
    }
    return enriched;
  }
}
