import type { EntrySink } from '../../build/build.js';
import { hasStrayEdge, isDoubtful, trimKey } from '../../lookup/spelling.js';
import { looseName, namesListed } from '../read/columns.js';
import type { Input } from '../read/input.js';
import { note, type Tally } from '../read/position.js';
import type { EntryOptions } from './options.js';

/** Whether `tidyKey` surely has nothing to do for the key in a span. `ascii` says that the span is known to be. */
export function isTidy(bytes: Uint8Array, start: number, end: number, ascii: boolean): boolean {
  return start < end && !hasStrayEdge(bytes, start, end) && (ascii || !isDoubtful(bytes, start, end));
}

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

  /** `add` for a key whose parts lie in `bytes`, as `isTidy` wants them. */
  addSpans(bytes: Uint8Array, spans: ArrayLike<number>, value: unknown, weight: number, line: number): void {
    this.count++;
    this.sink.addSpans(bytes, spans, value, weight, this.linesBefore + line);
  }

  /** The names for a file's columns in stored objects: as in earlier files, where only case or spaces differ. */
  spell(names: string[]): string[] {
    const spelt = names.map((name) => this.#spellings.get(looseName(name)) ?? name);
    for (const name of names) if (!this.#spellings.has(looseName(name))) this.#spellings.set(looseName(name), name);
    return new Set(spelt).size === names.length ? spelt : names;
  }

  /** The key to store for `text`, with a note of anything about it that would spoil lookups. */
  tidyKey(text: string, trim: boolean, tally: Tally, line: number): string {
    const trimmed = trimKey(text);
    if (trimmed !== text && this.options.trim !== false) note(tally, trim ? 'trimmed' : 'spacedKey', line);
    const key = trim ? trimmed : text;
    if (!this.options.folded && /[^\0-\u02ff]/.test(key) && key.normalize() !== key) note(tally, 'decomposedKey', line);
    return key;
  }

  /** Waits for the build to take a chunk's entries if it has many, and reports progress. */
  async endChunk({ source }: Input, share = source.size && source.progress() / source.size): Promise<void> {
    if (this.sink.full) await this.sink.flush();
    this.options.signal?.throwIfAborted();
    this.onChunk(share);
  }
}
