/** The workers' side of `enrich`. */
import { MappedDictionary } from '../../dictionary/dictionary.js';
import { loader } from '../../dictionary/loader.js';
import type { PackedKeys } from '../../dictionary/packed-keys.js';
import { Moved } from '../../executor/service.js';
import type { SearchSettings } from '../../lookup/check.js';
import { find } from '../../lookup/search.js';

/** A batch of keys for one dictionary. */
export interface KeysRequest {
  dictionary: string;
  search: SearchSettings;
  keys: PackedKeys;
}

/** A buffer of rows for each batch of keys. */
export function lookUp(requests: KeysRequest[]): Moved<ArrayBuffer[]> {
  const buffers = requests.map(({ dictionary, search, keys }) =>
    find(MappedDictionary.readerOf(loader.get(dictionary)), search, keys).rows.detach(),
  );
  return new Moved(buffers, buffers);
}
