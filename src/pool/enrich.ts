import { isUint8Array } from 'node:util/types';
import { show } from '../arguments.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import { Rows } from '../dictionary/rows.js';
import type { Key } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import type { BatchResult, Stage } from '../executor/ordered-batches.js';
import type { Failure } from '../streams/scope.js';
import type { DictionaryExecutor } from './dictionary-executor.js';
import type { CheckedLookup } from './lookups.js';
import type { KeysRequest } from './worker/look-up.js';

type Fields = Record<string, unknown>;

/**
 * The work of `enrich`. Cloning a record for another thread costs ten lookups, so records stay here: only their
 * packed keys go to a worker, and a buffer of rows comes back.
 */
export class Enrichment implements Stage<unknown, object> {
  readonly #workers: DictionaryExecutor;
  readonly #lookups: CheckedLookup[];
  readonly #packers: KeyPacker[];
  readonly #fields: string[];
  readonly #addsProto: boolean;

  constructor(workers: DictionaryExecutor, lookups: CheckedLookup[]) {
    for (const { dictionary } of lookups) workers.snapshot.reader(dictionary);
    this.#workers = workers;
    this.#lookups = lookups;
    this.#packers = lookups.map(() => new KeyPacker());
    this.#fields = lookups.flatMap(({ fields }) => fields);
    this.#addsProto = this.#fields.includes('__proto__');
  }

  run(records: unknown[], before: number, owner: object): Promise<BatchResult<object>> {
    let length = 0;
    let failure: Failure | undefined;
    for (const packer of this.#packers) packer.clear();
    try {
      for (; length < records.length; length++) this.#pack(records[length], before + length + 1);
    } catch (error) {
      failure = { error };
    }
    const payload = this.#lookups.map(({ dictionary, match, maxEdits }, i): KeysRequest => {
      return { dictionary, match, maxEdits, keys: this.#packers[i].detach() };
    });
    return this.#workers.run('lookUp', payload, { kind: 'batch', owner }, (found, snapshot, time) => {
      const columns = this.#lookups.flatMap(({ dictionary, fields }, i) =>
        decode(snapshot.reader(dictionary), new Rows(found[i]), fields.length),
      );
      // A copy that is made only when it is asked for dies young, and the collector never has to move it.
      const at = (row: number): object => this.#copy(records[row] as Fields, columns, row);
      return { results: { length, at }, failure, milliseconds: time };
    });
  }

  /** Checks a record, and packs its keys. */
  #pack(record: unknown, number: number): void {
    if (typeof record !== 'object' || record === null || Array.isArray(record)) {
      throw badRecord(number, `is ${show(record)}. Give enrich objects with named fields.`);
    }
    for (const field of this.#fields) {
      if (Object.hasOwn(record, field)) {
        throw badRecord(number, `already has a field ${show(field)}. Choose another name with \`as\`.`);
      }
    }
    for (let i = 0; i < this.#lookups.length; i++) {
      const { on, match } = this.#lookups[i];
      const key = keyOf(record as Fields, on, number);
      if (match === 'exact') this.#packers[i].add(key);
      else this.#packers[i].addQuery(key);
    }
  }

  #copy(record: Fields, columns: unknown[][], row: number): object {
    const fields = this.#fields;
    // Assigning to `__proto__` would set the prototype. A spread is safe, but adding to one is twenty times slower.
    if (this.#addsProto || Object.hasOwn(record, '__proto__')) {
      return { ...record, ...Object.fromEntries(fields.map((field, i) => [field, columns[i][row] ?? null])) };
    }
    const copy = Object.assign({}, record);
    for (let i = 0; i < fields.length; i++) copy[fields[i]] = columns[i][row] ?? null;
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

/** The first `count` of three columns: the values, the keys and the distances. A miss is `undefined` in each. */
function decode({ results }: Reader, rows: Rows, count: number): unknown[][] {
  if (count === 1) return [results.values(rows)];
  const keys: unknown[] = [];
  const distances: unknown[] = [];
  const values = results.map(rows, (key, value, _, row) => {
    keys.push(rows.found(row) ? key : undefined);
    distances.push(rows.found(row) ? rows.distance(row) : undefined);
    return value;
  });
  return [values, keys, distances].slice(0, count);
}

function badRecord(number: number, problem: string): LookasideError {
  return new LookasideError('BAD_INPUT', `Record ${number} ${problem}`);
}
