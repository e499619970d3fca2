import { isDate, isUint8Array } from 'node:util/types';
import { joinKey, partOf } from '../dictionary/key-parts.js';
import type { KeyPacker, PackedKeys } from '../dictionary/packed-keys.js';
import { spellPoint } from '../dictionary/points.js';
import type { Key } from '../dictionary/types.js';
import { unmistakable } from '../values/notation.js';
import { type CheckedLookup, links } from './check.js';
import { MODES } from './modes.js';

/** One lookup's keys for a batch of records: one for each record, unless its field holds an array. */
export interface BatchKeys extends PackedKeys {
  /** For each record whose field holds an array, by its place in the batch: how many keys it has. */
  readonly lists?: ReadonlyMap<number, number>;
}

/** Where a kind of record has its keys. */
export interface KeySource<Record> {
  /** The field at `path`; `undefined` if the record has none. */
  fieldAt(record: Record, path: string): unknown;
  /** The text of a field that is no text, number, date or bytes. It may throw instead. */
  oddKey(field: unknown, path: string): string;
  /** The error for a record, from what is wrong with it: `has 2 items in 'a' but 3 in 'b'.` */
  refuse(problem: string): Error;
}

/** Stands for a field that is missing, null or empty. No lookup finds the empty key, even where it is stored. */
const NO_KEY = '';

/** Keys whose parts are joined already are packed as keys of one. */
const JOINED = { keyParts: 1, size: 1 };

/** Gathers one lookup's keys from a batch of records. */
export class KeyGatherer<Record> {
  readonly #lookup: CheckedLookup;
  readonly #source: KeySource<Record>;
  readonly #keys: Key[] = [];
  readonly #present: boolean[];
  #lists: Map<number, number> | undefined;
  #records = 0;

  constructor(lookup: CheckedLookup, source: KeySource<Record>) {
    this.#lookup = lookup;
    this.#source = source;
    this.#present = lookup.on.map(() => false);
  }

  /** The fields of `on` that some record had, if only as null. */
  get present(): string[] {
    return this.#lookup.on.filter((_, part) => this.#present[part]);
  }

  /** Adds a record's keys; or throws, and adds none. */
  add(record: Record): void {
    const { on } = this.#lookup;
    if (on.length === 1) {
      const field = this.#read(record, 0);
      if (Array.isArray(field)) this.#addList([field]);
      else this.#keys.push(this.#keyOf(field, 0));
    } else {
      const fields = on.map((_, part) => this.#read(record, part));
      if (fields.some(Array.isArray)) this.#addList(fields);
      else this.#keys.push(this.#join(fields));
    }
    this.#records++;
  }

  /** The keys, in `packer`'s memory. */
  pack(packer: KeyPacker): BatchKeys {
    const keys = this.#keys;
    packer.clear();
    if (MODES[this.#lookup.search.match].search === undefined) packer.addAll(keys, 0, JOINED);
    else for (const key of keys) packer.addQuery(key);
    // This makes an empty span run backwards.
    for (let key = 0; key < keys.length; key++) if (keys[key] === NO_KEY) packer.spans[2 * key]++;
    return { bytes: packer.bytes, spans: packer.spans, count: packer.count, lists: this.#lists };
  }

  #read(record: Record, part: number): unknown {
    const field = this.#source.fieldAt(record, this.#lookup.on[part]);
    if (field !== undefined) this.#present[part] = true;
    return field;
  }

  /** Arrays go side by side, and a field that is none serves for every item. */
  #addList(fields: unknown[]): void {
    const lengths = fields.map((field) => (Array.isArray(field) ? field.length : undefined));
    const length = listLength(lengths, this.#lookup.on, this.#source) as number;
    const keys =
      fields.length === 1
        ? Array.from(fields[0] as unknown[]).map((item) => this.#keyOf(item, 0))
        : Array.from({ length }, (_, item) =>
            this.#join(fields.map((field) => (Array.isArray(field) ? field[item] : field))),
          );
    for (const key of keys) this.#keys.push(key);
    this.#lists ??= new Map();
    this.#lists.set(this.#records, length);
  }

  #join(fields: unknown[]): Key {
    return joinParts(
      fields.map((field, part) => this.#keyOf(field, part)),
      links(this.#lookup),
    );
  }

  #keyOf(field: unknown, part: number): Key {
    if (typeof field === 'string') return field;
    if (field === undefined || field === null) return NO_KEY;
    if (isUint8Array(field)) return field.length > 0 ? field : NO_KEY;
    const { on, points, notation } = this.#lookup;
    if (typeof field === 'number' && notation && part === on.length - 1) {
      return unmistakable(spellPoint(field) as string, notation.decimal);
    }
    const key = points && part === on.length - 1 ? spellPoint(field) : isDate(field) ? dateText(field) : partOf(field);
    return key ?? this.#source.oddKey(field, on[part]);
  }
}

/** The one length of the arrays among the fields at `on`, given each one's; `undefined` if none is an array. */
export function listLength(
  lengths: readonly (number | undefined)[],
  on: readonly string[],
  source: Pick<KeySource<unknown>, 'refuse'>,
): number | undefined {
  const first = lengths.findIndex((length) => length !== undefined);
  const other = lengths.findIndex((length) => length !== undefined && length !== lengths[first]);
  if (other < 0) return lengths[first];
  const both = `${lengths[first]} in '${on[first]}' and ${lengths[other]} in '${on[other]}'`;
  throw source.refuse(`has arrays of different lengths, ${both}. They are paired item by item.`);
}

/** The one key that these parts make; empty, and so no key, if any of them is, or if it may be `sparse` and all are. */
export function joinParts(parts: Key[], sparse = false): Key {
  if (parts.length === 1) return parts[0];
  const lacking = sparse ? parts.every((part) => part === NO_KEY) : parts.includes(NO_KEY);
  return lacking ? NO_KEY : joinKey('key', parts, { ...JOINED, keyParts: parts.length });
}

/** A date as a key: ISO 8601, with no time if that is midnight in UTC. */
export function dateText(date: Date): string {
  return date.toJSON()?.replace('T00:00:00.000Z', '') ?? String(date);
}

/** The keys of the records from `start` up to `end`, not copied. */
export function sliceKeys({ bytes, spans, lists }: BatchKeys, start: number, end: number): BatchKeys {
  let [first, last] = [start, end];
  const sliced = lists && new Map<number, number>();
  for (const [record, length] of lists ?? []) {
    if (record < start) first += length - 1;
    else if (record < end) sliced?.set(record - start, length);
    if (record < end) last += length - 1;
  }
  return { bytes, spans: spans.subarray(2 * first, 2 * last), count: last - first, lists: sliced };
}

/** Whether a batch has a key at this place. */
export function hasKey({ spans }: PackedKeys, key: number): boolean {
  return spans[2 * key] <= spans[2 * key + 1];
}
