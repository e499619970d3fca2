import type { EntrySink } from '../../build/build.js';
import { looseName, namesListed } from '../read/columns.js';
import type { Input } from '../read/input.js';
import type { EntryOptions } from './options.js';

/** What the readers of a build's files share: the way into the build, and the choices that the first file made. */
export class Feed {
  readonly sink: EntrySink;
  readonly options: EntryOptions;
  /** The entries so far. */
  count = 0;
  /** The lines of the files before this one. An entry's row number, for the build's errors, is this plus its line. */
  linesBefore = 0;
  /** The names of the key's columns. Later files follow the first, whatever the order of their columns. */
  key: string[] | undefined;
  /** The fields that values would have, and how many parts keys would, which only a build with no entries needs. */
  fields: string[] = [];
  parts: number;
  /** Whether the end of some range of numbers or dates was empty. */
  hasEmptyEnds = false;
  /** Called after each chunk with the share of the current file that has been read, if that is known. */
  onChunk: (share: number | undefined) => void = () => undefined;
  readonly #spellings = new Map<string, string>();

  constructor(sink: EntrySink, options: EntryOptions) {
    this.sink = sink;
    this.options = options;
    this.key = options.key;
    this.parts = options.key ? namesListed(options.key, () => false).length : 1;
  }

  /** Adds an entry from `line` of the current file. */
  add(key: unknown, value: unknown, weight: number, line: number, to?: unknown): void {
    this.count++;
    this.sink.add(key, value, weight, this.linesBefore + line, to);
  }

  /** Adds the entries of a row that has several keys. It counts as one. */
  addEach(keys: unknown[][], value: unknown, weight: number, line: number, to?: unknown): void {
    this.count++;
    for (const key of keys) this.sink.add(key, value, weight, this.linesBefore + line, to);
  }

  /** Adds entries that an `EntryPacker` has numbered from `firstLine` on, whose values are like `example`. */
  addPacked(entries: Uint8Array, example: unknown, firstLine: number): void {
    this.count += this.sink.addPacked(entries, this.parts, example, this.linesBefore + firstLine);
  }

  /** The names for a file's columns in stored objects: as in earlier files, where only case or spaces differ. */
  spell(names: string[]): string[] {
    const spelt = names.map((name) => this.#spellings.get(looseName(name)) ?? name);
    for (const name of names) if (!this.#spellings.has(looseName(name))) this.#spellings.set(looseName(name), name);
    return new Set(spelt).size === names.length ? spelt : names;
  }

  /** Waits for the build to take a chunk's entries if it has many, and reports progress. */
  async endChunk({ source }: Input, share = source.size && source.progress() / source.size): Promise<void> {
    if (this.sink.full) await this.sink.flush();
    this.options.signal?.throwIfAborted();
    this.onChunk(share);
  }
}
