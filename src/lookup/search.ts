import { isUtf8 } from 'node:buffer';
import { addon } from '../addon.js';
import { splitKey } from '../dictionary/key-parts.js';
import { KeyPacker, type PackedKeys } from '../dictionary/packed-keys.js';
import type { MatchMode, Reader } from '../dictionary/reader.js';
import type { Rows } from '../dictionary/rows.js';
import type { Key } from '../dictionary/types.js';
import { hasKey, joinParts } from './keys.js';
import { isPlain, respell } from './spelling.js';

/** How a lookup asks its dictionary. */
export interface SearchSettings {
  match: MatchMode;
  /** As the addon takes it. */
  maxEdits: number;
  /** 0 for the kinds of match that have no score. */
  minScore: number;
  /** The `limit` of `Reader.lookUp`. */
  rowsPerKey: number;
  respell: boolean;
  /** Whether respelling may drop spaces. */
  trim: boolean;
}

/** What a dictionary gave for a batch of keys. Both parts may last only until this thread's next query. */
export interface Found {
  rows: Rows;
  /** The keys as they were asked in the end. */
  asked: PackedKeys;
  /** The places of those that were asked in another spelling. */
  respelled: number[];
}

/** `similar` scores this many candidates anyway. Pruning those would only cost a second search, for the runner-up. */
const FEW_ROWS = 20;

const packer = new KeyPacker();

/** Asks the dictionary for a batch of keys. This is the one step of a lookup that may wait for a disk. */
export function find(reader: Reader, search: SearchSettings, keys: PackedKeys): Found {
  // An exact lookup costs less than examining its key, and a search far more.
  const asWritten = search.match === 'exact' ? reader.lookUp(keys) : undefined;
  const spellings = search.respell ? otherSpellings(reader, search, keys, asWritten) : undefined;
  if (asWritten && !spellings) return { rows: asWritten, asked: keys, respelled: [] };
  const asked = spellings ? replaced(keys, spellings) : keys;
  const { match, maxEdits, rowsPerKey, minScore } = search;
  const rows = reader.lookUp(asked, match, maxEdits, rowsPerKey, rowsPerKey > FEW_ROWS ? minScore : 0);
  return { rows, asked, respelled: [...(spellings?.keys() ?? [])] };
}

/** By their places, the keys that are better asked in another spelling. */
function otherSpellings(reader: Reader, { trim }: SearchSettings, keys: PackedKeys, asWritten: Rows | undefined) {
  const { bytes, spans, count } = keys;
  const { keyParts } = reader.description;
  const has = (parts: string[]) => addon.has(reader.slot, joinParts(parts));
  let spellings: Map<number, Key> | undefined;
  for (let key = 0; key < count; key++) {
    if (asWritten?.found(key) || !hasKey(keys, key) || isPlain(bytes, spans[2 * key], spans[2 * key + 1])) continue;
    const written = Buffer.from(bytes.buffer, bytes.byteOffset + spans[2 * key], spans[2 * key + 1] - spans[2 * key]);
    const text = written.toString();
    const spelling = joinParts(respell(splitKey(text, keyParts) as string[], trim, has));
    if (spelling === text || !isUtf8(written)) continue;
    spellings ??= new Map();
    spellings.set(key, spelling);
  }
  return spellings;
}

function replaced({ bytes, spans, count }: PackedKeys, spellings: Map<number, Key>): PackedKeys {
  packer.clear();
  for (let key = 0; key < count; key++) {
    const spelling = spellings.get(key) ?? bytes.subarray(spans[2 * key], spans[2 * key + 1]);
    packer.add(spelling.length === 0 ? undefined : spelling);
  }
  return packer;
}
