/** The workers' side of `enrich`. */
import { MappedDictionary } from '../../dictionary/dictionary.js';
import { loader } from '../../dictionary/loader.js';
import type { PackedKeys } from '../../dictionary/packed-keys.js';
import type { MatchMode } from '../../dictionary/reader.js';
import { Moved } from '../../executor/service.js';

/** A batch of keys for one dictionary. */
export interface KeysRequest {
  dictionary: string;
  keys: PackedKeys;
  match: MatchMode;
  maxEdits: number;
}

/** A buffer of rows for each batch of keys. */
export function lookUp(requests: KeysRequest[]): Moved<ArrayBuffer[]> {
  const buffers = requests.map(({ dictionary, keys, match, maxEdits }) =>
    MappedDictionary.readerOf(loader.get(dictionary)).lookUp(keys, match, maxEdits).detach(),
  );
  return new Moved(buffers, buffers);
}
