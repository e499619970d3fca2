import { addon, Search, type Slot } from '../addon.js';
import { checkBoolean, checkChoice, checkInteger, checkIterable, wrongType } from '../arguments.js';
import { learn } from '../link/learn.js';
import { fitWeights, weightsOf } from '../link/model.js';
import { KeySample } from '../link/sample.js';
import { BOUNDARIES } from './codes.js';
import { getMany } from './get-many.js';
import { checkParts, joinKey, withEmptyParts } from './key-parts.js';
import { Listing } from './listing.js';
import { KeyPacker, type PackedKeys } from './packed-keys.js';
import { checkEdits, checkMinScore, type Reader } from './reader.js';
import type { RowMaker } from './results.js';
import { Rows } from './rows.js';
import { searchOptionsChecker } from './search-options.js';
import type * as Types from './types.js';
import type { AnyKey, Key } from './types.js';
import { runToEnd, verify } from './verify.js';

type Match = Types.Match<unknown, AnyKey>;
type ScoredMatch = Types.ScoredMatch<unknown, AnyKey>;
type LinkedMatch = Types.LinkedMatch<unknown, AnyKey>;
type Mention = Types.Mention<unknown, AnyKey>;

const DEFAULT_LIMIT = 10;
const NO_OPTIONS = Object.freeze({});

const packer = new KeyPacker();

const checkFuzzy = searchOptionsChecker('fuzzy');
const checkSimilar = searchOptionsChecker('similar');
const checkLink = searchOptionsChecker('link');
const checkComplete = searchOptionsChecker('complete');
const checkCompleteWords = searchOptionsChecker('completeWords');
const checkNear = searchOptionsChecker('near');
const checkExtract = searchOptionsChecker('extract');

const makeMatch: RowMaker<Match> = (key, value, rows, row) => ({
  key,
  value,
  weight: rows.weight(row),
  distance: rows.distance(row),
});

const makeScoredMatch: RowMaker<ScoredMatch> = (key, value, rows, row) => ({
  key,
  value,
  weight: rows.weight(row),
  score: rows.score(row),
});

const makeMention: RowMaker<Mention> = (key, value, rows, row) => ({
  key,
  value,
  weight: rows.weight(row),
  distance: rows.distance(row),
  start: rows.mentionStart(row),
  end: rows.mentionEnd(row),
});

function checkLimit(limit: unknown = DEFAULT_LIMIT): number {
  return checkInteger('limit', limit, 0, Number.POSITIVE_INFINITY);
}

/** The one implementation of `Dictionary`, which documents its members. It checks arguments and shapes results. */
export class MappedDictionary implements Types.Dictionary<unknown, AnyKey> {
  #reader: Reader;

  constructor(reader: Reader) {
    this.#reader = reader;
  }

  /** The reader under a dictionary that `open` or the loader gave; a `TypeError` for anything else. */
  static readerOf(dictionary: unknown, name = 'dictionary'): Reader {
    if (typeof dictionary === 'object' && dictionary !== null && #reader in dictionary) return dictionary.#reader;
    throw wrongType(name, 'an open dictionary', dictionary);
  }

  /** Moves `dictionary` to another reader, and returns the one that it had, still open. */
  static swap(dictionary: MappedDictionary, reader: Reader): Reader {
    const previous = dictionary.#reader;
    dictionary.#reader = reader;
    return previous;
  }

  get size(): number {
    this.#reader.checkOpen();
    return this.#reader.description.size;
  }

  get info(): Types.DictionaryInfo {
    return structuredClone(this.#reader.info);
  }

  get handle(): Types.DictionaryHandle {
    return this.#reader.handle;
  }

  get(key: AnyKey): unknown {
    const found = this.#ask(addon.get, key);
    const { results } = this.#reader;
    if (typeof found === 'object') return results.values(Rows.of(found))[0];
    return typeof found === 'string' && results.texts === 'bytes' ? new TextEncoder().encode(found) : found;
  }

  has(key: AnyKey): boolean {
    return this.#ask(addon.has, key);
  }

  getMany(keys: readonly AnyKey[]): unknown[] {
    if (!Array.isArray(keys)) throw wrongType('keys', 'an array', keys);
    return getMany(this.#reader, keys);
  }

  entries(options: Types.EntriesOptions = NO_OPTIONS): IterableIterator<Types.Entry<unknown, AnyKey>> {
    return new Listing(this.#reader, options);
  }

  fuzzy(query: AnyKey, options: Types.FuzzyOptions = NO_OPTIONS): Match[] {
    const { maxEdits = 'auto', limit, exactPrefix = 0, transpositions = true } = checkFuzzy(options);
    const text = this.#join('query', query);
    checkInteger('exactPrefix', exactPrefix, 0);
    checkBoolean('transpositions', transpositions);
    const edits = checkEdits(maxEdits);
    return this.#search(makeMatch, Search.Fuzzy, text, edits, checkLimit(limit), exactPrefix, Number(transpositions));
  }

  complete(prefix: AnyKey, options: Types.CompleteOptions = NO_OPTIONS): Match[] {
    const { maxEdits = 0, limit } = checkComplete(options);
    const text = this.#join('prefix', prefix);
    return this.#search(makeMatch, Search.Complete, text, checkEdits(maxEdits), checkLimit(limit));
  }

  similar(query: AnyKey, options: Types.SimilarOptions = NO_OPTIONS): ScoredMatch[] {
    const { limit, minScore = 0 } = checkSimilar(options);
    const text = this.#join('query', query);
    return this.#search(makeScoredMatch, Search.Similar, text, 0, checkLimit(limit), 0, checkMinScore(minScore));
  }

  completeWords(text: AnyKey, options: Types.CompleteWordsOptions = NO_OPTIONS): Match[] {
    const { maxEdits = 0, limit } = checkCompleteWords(options);
    return this.#search(
      makeMatch,
      Search.CompleteWords,
      this.#join('text', text),
      checkEdits(maxEdits),
      checkLimit(limit),
    );
  }

  link(key: Types.LinkKey, options: Types.LinkOptions = NO_OPTIONS): LinkedMatch[] {
    const { limit: wanted, minConfidence = 0, model = 'none' } = checkLink(options);
    const limit = checkLimit(wanted);
    checkMinScore(minConfidence, 'minConfidence');
    const { description, path, results } = this.#reader;
    const weights = fitWeights(model === 'none' ? undefined : weightsOf('model', model), description, path);
    const rows = this.#reader.link(this.#pack('key', key), weights, limit);
    let count = 0;
    while (count < Math.min(rows.count, limit) && rows.found(count) && rows.score(count) >= minConfidence) count++;
    const make: RowMaker<LinkedMatch> = (found, value, _, row) => ({
      key: found,
      value,
      weight: rows.weight(row),
      confidence: rows.score(row),
      scores: rows.partScores(row, description.keyParts),
    });
    return results.map(rows, make, count);
  }

  learn(keys: Iterable<Types.LinkKey>): Types.LinkModel {
    const sample = new KeySample();
    let index = 0;
    for (const key of checkIterable('keys', keys)) sample.add(this.#pack(`keys[${index++}]`, key));
    return learn(this.#reader, sample);
  }

  longestPrefix(text: AnyKey): Match | undefined {
    return this.#search(makeMatch, Search.LongestPrefix, this.#join('text', text), 0, 1)[0];
  }

  near(key: AnyKey, options: Types.NearOptions = NO_OPTIONS): Match[] {
    const { minPrefix = 1, limit } = checkNear(options);
    checkInteger('minPrefix', minPrefix, 0);
    return this.#search(makeMatch, Search.Near, this.#join('key', key), 0, checkLimit(limit), minPrefix);
  }

  extract(text: AnyKey, options: Types.ExtractOptions = NO_OPTIONS): Mention[] {
    const { maxEdits = 0, boundaries = 'word' } = checkExtract(options);
    const mode = BOUNDARIES.indexOf(checkChoice('boundaries', boundaries, BOUNDARIES));
    return this.#search(makeMention, Search.Extract, this.#join('text', text), checkEdits(maxEdits), 1, 0, mode);
  }

  verify(): Promise<void> {
    return verify(this.#reader);
  }

  async warm(): Promise<void> {
    await runToEnd(addon.startWarm(this.#reader.slot));
  }

  residency(): number | undefined {
    const cached = addon.cachedBytes(this.#reader.slot);
    return cached === undefined ? undefined : cached / this.#reader.description.bytes;
  }

  close(): void {
    this.#reader.close();
  }

  [Symbol.dispose](): void {
    this.close();
  }

  #ask<T>(query: (dictionary: Slot, ...parts: Key[]) => T, key: AnyKey): T {
    const { description } = this.#reader;
    if (typeof key === 'string' && description.keyParts === 1) return query(this.#reader.slot, key);
    const parts = checkParts('key', key, description);
    const { slot } = this.#reader;
    return parts.length === 2 ? query(slot, parts[0], parts[1]) : query(slot, ...parts);
  }

  #join(name: string, key: AnyKey): Key {
    return joinKey(name, key, this.#reader.description);
  }

  #pack(name: string, record: Types.LinkKey): PackedKeys {
    const key = this.#join(name, withEmptyParts(record) as AnyKey);
    packer.clear();
    packer.addQuery(key);
    return packer;
  }

  #search<T>(make: RowMaker<T>, search: Search, text: Key, edits: number, limit: number, prefix = 0, mode = 0): T[] {
    const { slot, results } = this.#reader;
    return results.map(Rows.of(addon.search(slot, search, text, edits, limit, prefix, mode)), make);
  }
}
