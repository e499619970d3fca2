import { addon } from '../../../addon.js';
import type { ChunkPlace, OpenFile } from './file.js';
import { Encoding, type PageHeader, Pages, PageType } from './pages.js';
import { PlainValues } from './plain-values.js';
import { bitsFor, type Leaf } from './schema.js';

const NO_LEVELS = new Uint8Array(0);

/**
 * A cursor in one column chunk, which holds one page at a time. Each *entry* of a page has two levels: how many of the
 * optional or repeated nodes above it are there, and at which list something repeats. With all there, it has a value.
 */
export class LeafReader {
  definitions: Uint8Array = NO_LEVELS;
  repetitions: Uint8Array = NO_LEVELS;
  /** The page's own values; or the dictionary, with the index of each value in it. */
  values!: PlainValues;
  indexes: Uint32Array | undefined;
  dictionary: PlainValues | undefined;
  /** The next entry of the page, and how many values came before it. */
  entry = 0;
  stored = 0;
  readonly #pages: Pages;
  /** The entries in the pages to come. */
  #left: number;

  constructor(
    file: OpenFile,
    readonly leaf: Leaf,
    place: ChunkPlace,
  ) {
    this.#pages = new Pages(file, place);
    this.#left = place.count;
  }

  /** Whether there is another entry. If so, its page is loaded. */
  hasNext(): boolean {
    while (this.entry === this.definitions.length) {
      if (!(this.#left > 0)) return false;
      this.#load(this.#nextDataPage());
    }
    return true;
  }

  /** Loads the page of the next entry, which must be there, and returns how many that has left. */
  ready(): number {
    if (!this.hasNext()) throw new Error('it has fewer values than rows');
    return this.definitions.length - this.entry;
  }

  /** Moves past the next entry, and returns the index of its value in `values`, or -1 for a null. */
  take(): number {
    if (this.definitions[this.entry++] < this.leaf.maxDefinition) return -1;
    return this.indexes === undefined ? this.stored++ : this.indexes[this.stored++];
  }

  /** Whether the next entry belongs to the row of the one before it. */
  continuesRow(): boolean {
    return this.leaf.maxRepetition > 0 && this.hasNext() && this.repetitions[this.entry] > 0;
  }

  skipRows(count: number): void {
    for (let left = count; left > 0; left--) {
      // Outside lists an entry is a row, so whole pages can be passed unread.
      while (this.entry === this.definitions.length && this.leaf.maxRepetition === 0 && this.#left > 0) {
        const header = this.#nextDataPage();
        if (header.count > left) this.#load(header);
        else left -= header.count;
        if (left === 0) return;
      }
      this.ready();
      do this.take();
      while (this.continuesRow());
    }
  }

  #nextDataPage(): PageHeader {
    for (;;) {
      const header = this.#pages.nextHeader();
      if (header.type === PageType.Data || header.v2) {
        if (header.count > this.#left) throw new Error('a page has more values than its column');
        this.#left -= header.count;
        return header;
      }
      if (header.type !== PageType.Dictionary) continue;
      if (this.dictionary) throw new Error('it has two dictionaries');
      const bytes = this.#pages.expand(this.#pages.read(header), header.size);
      this.dictionary = new PlainValues(this.leaf, Encoding.Plain, bytes, header.count);
    }
  }

  #load(header: PageHeader): void {
    const { count, encoding } = header;
    const { maxDefinition, maxRepetition } = this.leaf;
    const [repetitions, definitions, encoded] = this.#split(header);
    this.entry = this.stored = 0;
    this.repetitions = maxRepetition === 0 ? NO_LEVELS : new Uint8Array(count);
    addon.decodeRuns(repetitions, bitsFor(maxRepetition), maxRepetition + 1, this.repetitions);
    this.definitions = new Uint8Array(count);
    const present = addon.decodeRuns(definitions, bitsFor(maxDefinition), maxDefinition + 1, this.definitions);
    if (present > 0 && (encoding === Encoding.PlainDictionary || encoding === Encoding.RleDictionary)) {
      if (!this.dictionary) throw new Error('it lacks its dictionary');
      this.values = this.dictionary;
      this.indexes = new Uint32Array(present);
      addon.decodeRuns(encoded.subarray(1), encoded.readUInt8(0), this.values.count, this.indexes);
    } else {
      this.values = new PlainValues(this.leaf, encoding, encoded, present);
      this.indexes = undefined;
    }
  }

  #split(header: PageHeader): [repetitions: Buffer, definitions: Buffer, values: Buffer] {
    const stored = this.#pages.read(header);
    if (header.v2) {
      const { repetitionBytes, definitionBytes, isCompressed } = header.v2;
      const end = repetitionBytes + definitionBytes;
      const values = isCompressed ? this.#pages.expand(stored.subarray(end), header.size - end) : stored.subarray(end);
      return [stored.subarray(0, repetitionBytes), stored.subarray(repetitionBytes, end), values];
    }
    if (header.hasPackedLevels && this.leaf.maxDefinition > 0) throw new Error('its levels have an obsolete encoding');
    let rest = this.#pages.expand(stored, header.size);
    const takeLevels = (most: number) => {
      const levels = rest.subarray(0, most === 0 ? 0 : 4 + rest.readUInt32LE(0));
      rest = rest.subarray(levels.length);
      return levels.subarray(4);
    };
    return [takeLevels(this.leaf.maxRepetition), takeLevels(this.leaf.maxDefinition), rest];
  }
}
