import { LARGE_VALUE_BYTES } from './large-values.js';
import { KeyPacker } from './packed-keys.js';
import type { Reader } from './reader.js';
import { ROWS_AT_ONCE } from './results.js';

/** Taken away while it is in use, since a getter among the keys may itself call `getMany`. */
let idlePacker: KeyPacker | undefined;

/** The value of each key, or `undefined`. */
export function getMany(reader: Reader, keys: readonly unknown[]): unknown[] {
  // Always a copy, so that each key is read once.
  if (keys.length <= ROWS_AT_ONCE) return getSome(reader, keys.slice(), 0);
  // In pieces, so that the keys, the rows and the values stay in the processor's caches.
  const values = new Array<unknown>(keys.length);
  const largeTexts = new Map<unknown, string>();
  for (let first = 0; first < values.length; first += ROWS_AT_ONCE) {
    const piece = keys.slice(first, first + ROWS_AT_ONCE);
    const some = getSome(reader, piece, first);
    for (let i = 0; i < some.length; i++) {
      let value = some[i];
      // Each piece makes a repeated text anew, but only the first is kept.
      if (typeof value === 'string' && value.length >= LARGE_VALUE_BYTES) {
        const earlier = largeTexts.get(piece[i]);
        if (earlier === undefined) largeTexts.set(piece[i], value);
        else value = earlier;
      }
      values[first + i] = value;
    }
  }
  return values;
}

function getSome(reader: Reader, keys: readonly unknown[], first: number): unknown[] {
  const packer = idlePacker ?? new KeyPacker();
  idlePacker = undefined;
  packer.clear();
  packer.addAll(keys, first, reader.description);
  idlePacker = packer;
  return reader.results.values(reader.lookUp(packer));
}
