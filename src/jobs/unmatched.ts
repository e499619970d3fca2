import { MappedDictionary } from '../dictionary/dictionary.js';
import type { PackedKeys } from '../dictionary/packed-keys.js';
import type { AnyKey } from '../dictionary/types.js';
import type { Pair } from './pairs.js';
import { buildTemporary } from './side-input.js';

/**
 * The entries of a dictionary that a full join has not matched yet, as one bit each. A temporary dictionary gives each
 * key its bit. It has the same folding, weights and ranges, so among several entries it picks as the join did.
 */
export class Unmatched {
  readonly #dictionary: MappedDictionary;
  readonly #places: MappedDictionary;
  readonly #matched: Uint8Array;

  private constructor(dictionary: MappedDictionary, places: MappedDictionary) {
    this.#dictionary = dictionary;
    this.#places = places;
    this.#matched = new Uint8Array(Math.ceil(places.size / 8));
  }

  /** All the entries of `dictionary`, to begin with. */
  static async of(dictionary: MappedDictionary, tmpDir: string, signal: AbortSignal): Promise<Unmatched> {
    const { fold, ranges } = dictionary.info;
    const places = await buildTemporary({ fold, ranges, tmpDir, signal }, async (sink) => {
      let place = 0;
      for (const { key, to, weight } of dictionary.entries()) {
        // Text is the one kind of value that the addon decodes itself.
        sink.add(key, String(place++), weight, place, to);
        if (sink.full) await sink.flush();
      }
    });
    return new Unmatched(dictionary, places);
  }

  /** Takes out the entries that `keys` match. */
  strike(keys: PackedKeys): void {
    const reader = MappedDictionary.readerOf(this.#places);
    for (const text of reader.results.values(reader.lookUp(keys))) {
      if (text !== undefined) this.#matched[Math.floor(Number(text) / 8)] |= 1 << (Number(text) % 8);
    }
  }

  /** The join's rows for those that are left, in the order of `entries`. */
  *rows(): Iterable<Pair<AnyKey>> {
    const collected = this.#dictionary.info.duplicates === 'collect';
    let place = 0;
    for (const { key, value } of this.#dictionary.entries()) {
      if ((this.#matched[Math.floor(place / 8)] & (1 << (place % 8))) === 0) {
        for (const right of collected ? (value as unknown[]) : [value]) yield [key, [undefined, right]];
      }
      place++;
    }
  }

  close(): void {
    this.#places.close();
  }
}
