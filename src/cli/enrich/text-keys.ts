import { MappedDictionary } from '../../dictionary/dictionary.js';
import { joinKey, splitKey } from '../../dictionary/key-parts.js';
import type { Reader } from '../../dictionary/reader.js';
import type { AnyKey, MaxEdits } from '../../dictionary/types.js';
import { quoted } from '../../files/read/faults.js';

/** A dictionary's keys in the form in which misses are kept: one string each, with the parts joined. */
export class TextKeys {
  readonly #reader: Reader;
  readonly #dictionary: MappedDictionary;

  constructor(reader: Reader) {
    this.#reader = reader;
    this.#dictionary = new MappedDictionary(reader);
  }

  has(key: string): boolean {
    return this.#dictionary.has(this.#parts(key));
  }

  /** All that are text. */
  *all(): Generator<string> {
    for (const { key } of this.#dictionary.entries()) yield* this.#joined(key);
  }

  /** The closest within `maxEdits`. */
  near(key: string, maxEdits: MaxEdits): string[] {
    return this.#dictionary.fuzzy(this.#parts(key), { maxEdits }).flatMap((match) => this.#joined(match.key));
  }

  /** `key` with each of its parts changed. */
  change(key: string, change: (part: string) => string): string {
    return this.#joined(this.#parts(key).map(change))[0];
  }

  /** `key` for a message. */
  show(key: string): string {
    return this.#parts(key).map(quoted).join(' + ');
  }

  #parts(key: string): string[] {
    return splitKey(key, this.#reader.description.keyParts) as string[];
  }

  #joined(key: AnyKey): string[] {
    const joined = joinKey('key', key, this.#reader.description);
    return typeof joined === 'string' ? [joined] : [];
  }
}
