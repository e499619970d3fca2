import { AUTO_EDITS, addon, type Description, type Search, type Slot } from '../addon.js';
import { checkInteger, wrongType } from '../arguments.js';
import { LookasideError } from '../errors.js';
import { keyviManifest } from '../values/keyvi.js';
import { parseTagged } from '../values/tagged-json.js';
import { type TypeRecord, ValueType } from '../values/value-type.js';
import { DUPLICATES, foldNames, RANGES } from './codes.js';
import type { KeyShape } from './key-parts.js';
import type { PackedKeys } from './packed-keys.js';
import { damaged, type Reading, Results } from './results.js';
import { Rows } from './rows.js';
import type { DictionaryHandle, DictionaryInfo } from './types.js';

const MAX_EDITS = 8;

/** Checks a `maxEdits` option, and returns it as the addon takes it. */
export function checkEdits(maxEdits: unknown): number {
  if (maxEdits === 'auto') return AUTO_EDITS;
  if (typeof maxEdits !== 'number') throw wrongType('maxEdits', "a number or 'auto'", maxEdits);
  return checkInteger('maxEdits', maxEdits, 0, MAX_EDITS);
}

/** Checks a `minScore` or a `minConfidence` option. */
export function checkMinScore(minScore: unknown, name = 'minScore'): number {
  if (typeof minScore !== 'number') throw wrongType(name, 'a number', minScore);
  if (minScore >= 0 && minScore <= 1) return minScore;
  throw new RangeError(`${name} must be from 0 to 1, not ${minScore}`);
}

/** `OpenOptions`, with the choice that our own tools need as well. */
export interface ReaderOptions {
  keys?: Reading;
  values?: Reading;
}

/** What a file's values are like, before any are collected into arrays. */
export interface FieldSummary {
  /** The names in the values that are objects. */
  fields: string[];
  /** Whether every value is an object with no names but those. */
  onlyFields: boolean;
  /** Their type, unless the file is foreign, or older than the recording of it. */
  type?: TypeRecord;
}

/** What a file says of itself besides its header. */
type About = FieldSummary & { metadata: unknown };

/** One opening of a dictionary, at the level of bytes. `Dictionary` is the typed face over it. */
export class Reader {
  readonly description: Omit<Description, 'ranges'> & KeyShape;
  readonly results: Results;
  #open = true;
  #knownAbout: About | undefined;

  /** Opens `files`: the paths, or the mappings' serial numbers, of the dictionary at `path`. */
  constructor(
    readonly path: string,
    files: readonly string[] | readonly number[],
    readonly options: ReaderOptions = {},
  ) {
    const description = addon.open(path, files);
    this.description = { ...description, ranges: RANGES[description.ranges - 1] };
    const texts = this.description.format === 'lookaside' ? 'promised' : (options.values ?? 'string');
    const loadShapes = (part: number): string => addon.shapes(this.slot, part).toString();
    this.results = new Results(path, options.keys ?? 'string', texts, loadShapes, this.description);
  }

  /** The way to the native dictionary, and so the one place that refuses a closed one. */
  get slot(): Slot {
    this.checkOpen();
    return this.description.slot;
  }

  checkOpen(): void {
    if (!this.#open) throw new LookasideError('CLOSED', `${this.path} was closed. Open it again.`);
  }

  get handle(): DictionaryHandle {
    this.checkOpen();
    return { path: this.path, registry: addon.registryId, mappings: [...this.description.mappings] };
  }

  get info(): DictionaryInfo {
    const { format, version, kind, fold, duplicates, keyParts, ranges, hashIndex, wordIndex, compress, ids, bytes } =
      this.description;
    const { fields, metadata } = this.about;
    return {
      format: format as DictionaryInfo['format'],
      version,
      kind: kind as DictionaryInfo['kind'],
      fold: foldNames(fold),
      duplicates: DUPLICATES[duplicates],
      keyParts,
      ...(ranges && { ranges }),
      ...(hashIndex && { hashIndex }),
      ...(wordIndex && { wordIndex }),
      ...(this.description.link && { link: true }),
      ...(compress && { compress }),
      fields,
      shards: ids.length,
      bytes,
      metadata,
    };
  }

  /** Read on first use, since it may be large. */
  get about(): About {
    this.checkOpen();
    this.#knownAbout ??= this.#readAbout();
    return this.#knownAbout;
  }

  /**
   * A row for each key, with its value or its best match. A search with a `limit` gives each key that many rows, best
   * first, or fewer and then a miss. `minScore` leaves out no row that a margin needs: the best, or a match's runner-up.
   * A search answers no further keys once its rows take `room` bytes. They may last only until this thread's next query.
   */
  lookUp(
    { bytes, spans, count }: PackedKeys,
    search?: Search,
    maxEdits = AUTO_EDITS,
    limit = 1,
    minScore = 0,
    room = Infinity,
  ): Rows {
    if (search === undefined) return Rows.of(addon.findMany(this.slot, bytes, spans, count));
    return Rows.of(addon.searchMany(this.slot, bytes, spans, count, search, maxEdits, limit, minScore, room));
  }

  /** A `lookUp` by linking, under a model's `weights`. A row's score is its confidence. */
  link({ bytes, spans, count }: PackedKeys, weights: Float64Array, limit: number, room = Infinity): Rows {
    return Rows.of(addon.linkMany(this.slot, bytes, spans, count, weights, limit, room));
  }

  /**
   * An exact `lookUp` of the first keys: as many as have `room` bytes of values between them, and at least one. With no
   * room it takes all, and their rows only say whether they were found.
   */
  findSome({ bytes, spans, count }: PackedKeys, room: number): Rows {
    return Rows.of(addon.findSome(this.slot, bytes, spans, count, room));
  }

  close(): void {
    if (this.#open) addon.release(this.description.slot);
    this.#open = false;
  }

  #readAbout(): About {
    const texts = this.description.ids.map((_, part) => addon.about(this.slot, part).toString() || '{}');
    try {
      if (this.description.format === 'keyvi')
        return { fields: [], onlyFields: false, metadata: keyviManifest(texts[0]) };
      const parts = [...new Set(texts)].map((text) => parseTagged(text) as Partial<About>);
      return {
        fields: [...new Set(parts.flatMap((part) => part.fields ?? []))],
        onlyFields: parts.every((part) => part.onlyFields),
        type: commonType(parts.map((part) => part.type)),
        metadata: parts[0].metadata,
      };
    } catch (error) {
      throw damaged(this.path, 'its description', error);
    }
  }
}

/** Shards that were built apart each have a type of their own. */
function commonType(records: (TypeRecord | undefined)[]): TypeRecord | undefined {
  if (records.includes(undefined)) return undefined;
  return records.reduce((type, record = []) => type.include(record), new ValueType()).toRecord();
}
