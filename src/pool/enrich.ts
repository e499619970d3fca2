import { isUint8Array } from 'node:util/types';
import { show } from '../arguments.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import { Rows } from '../dictionary/rows.js';
import type { Key } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import type { Failure } from './batcher.js';
import type { CheckedLookup } from './lookups.js';
import type { KeysRequest } from './messages.js';
import type { Outcome, Stage } from './pipeline.js';
import type { Workers } from './workers.js';

type Fields = Record<string, unknown>;

const module = new URL('./worker/queries.js', import.meta.url).href;

/**
 * The work of `enrich`. Cloning a record for another thread costs ten lookups, so records stay here: only their
 * packed keys go to a worker, and a buffer of rows comes back.
 */
export class Enrichment implements Stage<unknown, object> {
  readonly #workers: Workers;
  readonly #lookups: CheckedLookup[];
  readonly #packers: KeyPacker[];
  readonly #fields: string[];

  constructor(workers: Workers, lookups: CheckedLookup[]) {
    for (const { dictionary } of lookups) workers.checkDictionary(dictionary);
    this.#workers = workers;
    this.#lookups = lookups;
    this.#packers = lookups.map(() => new KeyPacker());
    this.#fields = lookups.flatMap(({ fields }) => fields);
  }

  run(records: unknown[], before: number): Promise<Outcome<object>> {
    const copies: Fields[] = [];
    let failure: Failure | undefined;
    for (const packer of this.#packers) packer.clear();
    try {
      for (let i = 0; i < records.length; i++) copies.push(this.#admit(records[i], before + i + 1));
    } catch (error) {
      failure = { error };
    }
    const payload = this.#lookups.map(({ dictionary, match, maxEdits }, i): KeysRequest => {
      return { dictionary, match, maxEdits, keys: this.#packers[i].detach() };
    });
    return this.#workers.run({ module, name: 'lookUp', payload, pure: true }, (found: ArrayBuffer[], edition, time) => {
      for (const [i, lookup] of this.#lookups.entries()) {
        fill(copies, lookup.fields, edition.reader(lookup.dictionary), new Rows(found[i]));
      }
      return { results: copies, failure, milliseconds: time };
    });
  }

  /** Checks a record, packs its keys and returns its copy. */
  #admit(record: unknown, number: number): Fields {
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      throw badRecord(number, `is ${show(record)}. Give enrich objects with named fields.`);
    }
    const copy: Fields = { ...record };
    for (const field of this.#fields) {
      if (Object.hasOwn(copy, field)) {
        throw badRecord(number, `already has a field ${show(field)}. Choose another name with \`as\`.`);
      }
      Object.defineProperty(copy, field, { value: null, writable: true, enumerable: true, configurable: true });
    }
    for (let i = 0; i < this.#lookups.length; i++) {
      const { on, match } = this.#lookups[i];
      const key = keyOf(record as Fields, on, number);
      if (match === 'exact') this.#packers[i].add(key);
      else this.#packers[i].addQuery(key);
    }
    return copy;
  }
}

function keyOf(record: Fields, on: string, number: number): Key | undefined {
  const field = record[on];
  if (typeof field === 'string' || isUint8Array(field)) return field.length > 0 ? field : undefined;
  if (typeof field === 'number' || typeof field === 'bigint') return String(field);
  // Every object inherits a `constructor` and the like, which are no fields.
  if (field === undefined || field === null || (on in Object.prototype && !Object.hasOwn(record, on))) return undefined;
  throw badRecord(number, `has ${show(field)} in ${show(on)}. A key must be a string, a number or bytes.`);
}

function fill(copies: Fields[], [as, keyField, distanceField]: string[], { results }: Reader, rows: Rows): void {
  if (keyField === undefined) {
    const values = results.values(rows);
    for (let row = 0; row < copies.length; row++) copies[row][as] = values[row] ?? null;
    return;
  }
  const fillRow = (key: Key, value: unknown, _: Rows, row: number): void => {
    if (!rows.found(row)) return;
    const copy = copies[row];
    copy[as] = value;
    copy[keyField] = key;
    if (distanceField !== undefined) copy[distanceField] = rows.distance(row);
  };
  results.map(rows, fillRow, copies.length);
}

function badRecord(number: number, problem: string): LookasideError {
  return new LookasideError('BAD_INPUT', `Record ${number} ${problem}`);
}
