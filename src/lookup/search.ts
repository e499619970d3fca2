import { isUtf8 } from 'node:buffer';
import { addon } from '../addon.js';
import { splitKey } from '../dictionary/key-parts.js';
import { KeyPacker, type PackedKeys } from '../dictionary/packed-keys.js';
import type { Reader } from '../dictionary/reader.js';
import type { Rows } from '../dictionary/rows.js';
import type { Key } from '../dictionary/types.js';
import type { SearchSettings } from './check.js';
import { hasKey, joinParts } from './keys.js';
import { MODES } from './modes.js';
import { isPlain, respell } from './spelling.js';

/** What a dictionary gave for a batch of keys. */
export interface Found {
  /** They may last only until this thread's next query. */
  rows: Rows;
  /** The keys as they were asked in the end. */
  asked: PackedKeys;
  /** The places of those that were asked in another spelling, in order. */
  respelled: number[];
}

/** `similar` scores this many candidates anyway. Pruning those would only cost a second search, for the runner-up. */
const FEW_ROWS = 20;

const packer = new KeyPacker();

/**
 * Asks the dictionary for a batch of keys, or for as many of the first as have `room` bytes of answers, and at least
 * one. This is the one step of a lookup that may wait for a disk.
 */
export function find(reader: Reader, settings: SearchSettings, keys: PackedKeys, room = Infinity): Found {
  const { match, maxEdits, rowsPerKey, minScore, weights } = settings;
  if (weights) return { rows: reader.link(keys, weights, rowsPerKey, room), asked: keys, respelled: [] };
  const { search } = MODES[match];
  const ask = (asked: PackedKeys) =>
    search === undefined
      ? reader.findSome(asked, room)
      : reader.lookUp(asked, search, maxEdits, rowsPerKey, rowsPerKey > FEW_ROWS ? minScore : 0, room);
  // An exact lookup costs less than examining its key, and a search far more.
  const asWritten = search === undefined ? ask(keys) : undefined;
  const answered = { bytes: keys.bytes, spans: keys.spans, count: asWritten?.count ?? keys.count };
  const spellings = settings.respell ? otherSpellings(reader, settings, answered, asWritten) : undefined;
  if (spellings === undefined) return { rows: asWritten ?? ask(keys), asked: keys, respelled: [] };
  const asked = replaced(answered, spellings);
  return { rows: ask(asked), asked, respelled: [...spellings.keys()] };
}

/** By their places, the keys that are better asked in another spelling. */
function otherSpellings(reader: Reader, { trim }: SearchSettings, keys: PackedKeys, asWritten: Rows | undefined) {
  const { bytes, spans, count } = keys;
  const { keyParts } = reader.description;
  const has = (parts: string[]) => addon.has(reader.slot, joinParts(parts));
  let spellings: Map<number, Key> | undefined;
  for (const key of asWritten?.notable() ?? Array(count).keys()) {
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
  return packer.detach();
}
