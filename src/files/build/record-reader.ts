import { LookasideError } from '../../errors.js';
import { TypedKey } from '../../lookup/typed-keys.js';
import { option } from '../../remedies.js';
import type { Notation } from '../../values/notation.js';
import { fieldMeant, listNames, namesListed } from '../read/columns.js';
import { LineFault, quoted } from '../read/faults.js';
import type { JsonInput, ParquetInput } from '../read/input.js';
import { ROOT } from '../read/json/document.js';
import { asFields, type Fields, fieldAt, hasFields, keyText, ownName, pathsOf, setField } from '../read/json/fields.js';
import { namesOf } from '../read/json/parse.js';
import { notationOf, placeNotation } from '../read/notation.js';
import { isPartFile } from '../read/partitions.js';
import { note, type Tally } from '../read/position.js';
import { readWeight } from '../read/weights.js';
import { type Alias, aliasesIn, keysOfRow, namesIn } from './aliases.js';
import type { Feed } from './feed.js';
import { spellEnd } from './range-ends.js';
import { tidyKey } from './tidy-keys.js';

/** Where the key of an array, or of a bare value, is by default. */
const FIRST_ITEM = ['1'];

/** The fields of a record that make its entry, where each is a whole one. */
export interface EntryFields {
  key: string[];
  /** One, or none. */
  weight: string[];
  /** The field for each name of an object. Otherwise one field is the value, and none stands for `true`. */
  value: Record<string, string>;
  isObject: boolean;
}

/** Makes an entry of each record of one file. */
export class RecordReader {
  readonly #feed: Feed;
  readonly #input: JsonInput | ParquetInput;
  /** The paths that were chosen, with numbers made names. Those of the key are settled by the first record. */
  #key: string[] = [];
  #aliases: Alias[] = [];
  readonly #value: string[] | undefined;
  readonly #to: string | undefined;
  readonly #weight: string | undefined;
  /** Any record may lack a value's or the weight's field, but one that none has is a misspelling. */
  readonly #unseen: Set<string>;
  readonly #weights: Notation;
  readonly #ends: Notation | undefined;
  #tally: Tally = {};
  #first: Fields | undefined;
  #isMap = false;
  #count = 0;

  constructor(feed: Feed, input: JsonInput | ParquetInput) {
    const { value, to, weight } = feed.options;
    this.#feed = feed;
    this.#input = input;
    this.#weights = notationOf('number', feed.options);
    this.#ends = placeNotation(feed.options.ranges, feed.options);
    this.#value = value?.map((name) => fieldMeant(input.fields, name));
    [this.#to, this.#weight] = [to, weight].map((name) => name && fieldMeant(input.fields, name));
    this.#unseen = new Set([...(this.#value ?? []), this.#to, this.#weight].filter((path) => path !== undefined));
  }

  /** `keyed` has the fields of the key and of a range's end, where those are read apart. */
  add(given: unknown, line: number, text = '', keyed?: Fields): void {
    const feed = this.#feed;
    const { options } = feed;
    const named = hasFields(given);
    const record = named ? given : asFields(given);
    if (this.#count++ === 0) this.#begin(record);
    if (named && this.#key.length === 0) this.#chooseKey(record, text);
    const paths = named || options.key ? this.#key : FIRST_ITEM;
    const key =
      paths.length === 1
        ? this.#part(keyed ?? record, paths[0], true, line)
        : this.#parts(keyed ?? record, paths, line);
    if (key === undefined) {
      this.noteNoKey(line);
      return;
    }
    const weight = this.#weight === undefined ? 0 : this.weightOf(this.#field(record, this.#weight));
    const to = this.#endOf(keyed ?? record, key, line);
    // An array of two is a pair, as it is for `build` itself.
    const pair =
      Array.isArray(given) && given.length === 2 && paths.join() === '1' && !(this.#value || this.#weight || this.#to);
    const value = pair ? given[1] : this.#valueOf(record, paths);
    const row = this.#input.position.line + line;
    if (this.#aliases.length === 0) feed.add(key, value, weight, row, to);
    else feed.addEach(this.#keysOf(keyed ?? record, Array.isArray(key) ? key : [key], line), value, weight, row, to);
  }

  /** The paths of the fields with further names. */
  get aliasPaths(): string[] {
    return this.#aliases.map(({ column }) => column);
  }

  /** For records that all have just these `names`: those that make an entry, unless paths, ranges or aliases need more. */
  wholeFields(names: string[]): EntryFields | undefined {
    const model: Fields = Object.fromEntries(names.map((name) => [name, name]));
    this.#begin(model);
    this.#chooseKey(model, '');
    this.#first = undefined;
    const [key, weight, others] = [this.#key, [this.#weight], this.#value ?? []].map((paths) =>
      paths.filter((path) => path !== undefined).map((path) => ownName(model, path) as string),
    );
    const { ranges, alias } = this.#feed.options;
    if (this.#to !== undefined || ranges || alias || [...key, ...weight, ...others].some((name) => !name))
      return undefined;
    const value = this.#valueOf(model, this.#key);
    const isObject = hasFields(value);
    return {
      key,
      weight,
      isObject,
      value: (isObject ? value : value === true ? {} : { value }) as Record<string, string>,
    };
  }

  /** A field as one part of a key; `undefined` if it is null or missing. */
  partOf(field: unknown, path: string, last: boolean, line: number): unknown {
    const { ranges, trim } = this.#feed.options;
    if (field instanceof TypedKey) return ranges && last ? field.point : field.key;
    if (field instanceof Uint8Array || (ranges && last && /^(number|bigint)$/.test(typeof field))) return field;
    const text = keyText(field, path);
    const part = text && tidyKey(text, trim === true, this.#feed.options, this.#tally, line);
    return part && last && this.#ends ? spellEnd(part, this.#ends, this.#tally, line) : part;
  }

  weightOf(field: unknown): number {
    return readWeight(field, this.#weights);
  }

  noteNoKey(line: number): void {
    note(this.#tally, 'noKey', line);
  }

  advance(lines: number): void {
    this.#input.position.advance(lines, this.#tally);
    this.#tally = {};
  }

  finish(): void {
    const { kind, position, source } = this.#input;
    const { name } = position;
    const [unseen] = this.#unseen;
    if (this.#first === undefined) return;
    if (unseen !== undefined) {
      const message = `No record of ${name} has a field ${quoted(unseen)}. The first has ${listNames(pathsOf(this.#first))}.`;
      throw new LookasideError('BAD_INPUT', message);
    }
    const { key, format, warn } = this.#feed.options;
    const fields = Object.keys(this.#first);
    if (key !== undefined || kind !== 'json') return;
    if (/^key,(to,)?value,weight$/.test(fields.join())) {
      warn(
        `${name} looks like the output of dump. To restore its entries as they were, pass ${option('format', 'dump')}.`,
      );
    } else if (
      this.#count === 1 &&
      fields.length > 1 &&
      position.unit === 'line' &&
      !format &&
      !isPartFile(source.contentName)
    ) {
      warn(`${name} holds one record. If its field names are the keys, pass ${option('records', ROOT)}.`);
    }
  }

  #begin(record: Fields): void {
    this.#first = record;
    this.#isMap = this.#input.kind === 'json' && this.#input.isMap();
    if (this.#feed.options.key) this.#chooseKey(record, '');
  }

  /** Without a choice, the key of a map is its members' names, and that of other records the first file's first field. */
  #chooseKey(record: Fields, text: string): void {
    const feed = this.#feed;
    if (!this.#isMap) feed.key ??= [namesOf(text)[0] ?? 'key'];
    const chosen = (this.#isMap ? feed.options.key : feed.key) ?? ['key'];
    const has = (name: string) => fieldAt(record, name) !== undefined;
    const find = (name: string) => fieldMeant(this.#input.fields, name);
    this.#key = namesListed(chosen, has).map(find);
    this.#aliases = aliasesIn(feed.options, this.#key, has, find);
    for (const path of this.aliasPaths) this.#unseen.add(path);
    if ((feed.options.ragged || feed.options.sparse) && feed.options.key)
      for (const path of this.#key) this.#unseen.add(path);
  }

  #parts(record: Fields, paths: string[], line: number): unknown[] | undefined {
    const parts = paths.map((path, index) => this.#part(record, path, index === paths.length - 1, line));
    const lacking = this.#feed.options.sparse ? !parts.some(Boolean) : parts.includes(undefined);
    return lacking ? undefined : parts;
  }

  /** One part of a record's key; `undefined` if it has none. */
  #part(record: Fields, path: string, last: boolean, line: number): unknown {
    const { ragged, sparse } = this.#feed.options;
    const field = this.#field(record, path);
    if (field === undefined && !ragged && !(sparse && this.#key.length > 1)) {
      const remedy = `Choose one with ${option('key')}, or pass ${option('ragged', true)} to leave such records out`;
      throw new LineFault(
        'BAD_INPUT',
        `the record has no field ${quoted(path)}; it has ${listNames(pathsOf(record))}. ${remedy}.`,
      );
    }
    if (!Array.isArray(field) || field.some(hasFields)) return this.partOf(field, path, last, line);
    if (this.aliasPaths.includes(path)) return this.partOf(namesIn(field, undefined)[0], path, last, line);
    const remedy = `Choose a field that holds text or a number, or make each a key with ${option('alias', path)}`;
    throw new LineFault('BAD_INPUT', `${quoted(path)} holds several values, so it cannot be a key. ${remedy}.`);
  }

  #keysOf(record: Fields, key: unknown[], line: number): unknown[][] {
    const aliasNames = ({ column, part }: Alias) =>
      namesIn(this.#field(record, column), this.#feed.options.aliasSeparator).map((name) =>
        this.partOf(name, column, part === key.length - 1, line),
      );
    return keysOfRow(key, this.#aliases, this.#aliases.map(aliasNames));
  }

  /** The end of the range that `key` starts. */
  #endOf(record: Fields, key: unknown, line: number): unknown {
    if (this.#to === undefined) return undefined;
    const field = this.#field(record, this.#to);
    const to = field instanceof TypedKey ? field.point : field;
    if (to === 'infinity') return undefined;
    if (this.#ends === undefined) return to;
    if ((to ?? '') !== '') return typeof to === 'string' ? spellEnd(to, this.#ends, this.#tally, line) : to;
    this.#feed.hasEmptyEnds = true;
    return this.#feed.options.emptyTo !== 'point' ? to : Array.isArray(key) ? key.at(-1) : key;
  }

  /** In a map, a path may also start inside the member's value. */
  #field(record: Fields, path: string): unknown {
    let field = fieldAt(record, path);
    if (field === undefined && this.#isMap) field = fieldAt(record.value, path);
    if (field !== undefined && this.#unseen.size > 0) this.#unseen.delete(path);
    return field;
  }

  #valueOf(record: Fields, keyPaths: string[]): unknown {
    const paths = this.#value;
    if (paths?.length === 1) return this.#field(record, paths[0]) ?? null;
    const value: Fields = {};
    if (paths) {
      for (const path of paths) setField(value, ownName(record, path) ?? path, this.#field(record, path) ?? null);
      return value;
    }
    if (this.#isMap) return record.value;
    const taken = [...keyPaths, ...this.aliasPaths].map((path) => ownName(record, path));
    if (this.#to !== undefined) taken.push(ownName(record, this.#to));
    if (this.#weight !== undefined) taken.push(ownName(record, this.#weight));
    const others = Object.keys(record).filter((name) => !taken.includes(name));
    if (others.length === 1 && this.#feed.options.textValues) return record[others[0]];
    for (const name of others) setField(value, name, record[name]);
    return others.length > 0 ? value : true;
  }
}
