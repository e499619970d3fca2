import { statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { addon } from '../addon.js';
import { checkChoice, optionsChecker, wrongType } from '../arguments.js';
import { fromSystemError, LookasideError } from '../errors.js';
import { MappedDictionary } from './dictionary.js';
import { MANIFEST, readManifest, shardNames, spellId } from './manifest.js';
import { Reader, type ReaderOptions } from './reader.js';
import { findPair, findSet } from './sparkey-files.js';
import type { AnyKey, Dictionary, DictionaryHandle, Key, OpenOptions } from './types.js';

const checkOptions = optionsChecker<OpenOptions>('open', { keys: true, values: true });

/** A path, or a `file:` URL. */
export type Path = string | URL;

/** Checks a path, and makes it absolute so that a later change of the working directory does not move it. */
export function checkPath(name: string, path: unknown): string {
  if (path instanceof URL) return fileURLToPath(path);
  if (typeof path !== 'string' || path === '' || path.includes('\0')) throw wrongType(name, 'a path', path);
  return resolve(path);
}

/**
 * Opens a dictionary: one of ours, a directory of shards, a keyvi file, or a Sparkey store or set. It reads only the
 * headers, and the process maps a file once however often it is opened.
 *
 * @example
 * const cities = open<City>('cities.dict');
 * cities.get('Kraków');
 */
export function open<V = unknown>(
  source: Path | DictionaryHandle,
  options?: OpenOptions & { keys?: 'string' },
): Dictionary<V>;
/** Opens a dictionary whose keys come back as bytes. */
export function open<V = unknown>(
  source: Path | DictionaryHandle,
  options: OpenOptions & { keys: 'bytes' },
): Dictionary<V, Uint8Array>;
/** Opens a dictionary with options that are known only at run time. */
export function open<V = unknown>(source: Path | DictionaryHandle, options?: OpenOptions): Dictionary<V, Key>;
/** Opens a dictionary whose keys come back as `K`, such as `string[]` for keys of several parts. */
export function open<V, K extends AnyKey>(source: Path | DictionaryHandle, options?: OpenOptions): Dictionary<V, K>;
export function open(source: Path | DictionaryHandle, options: OpenOptions = {}): Dictionary<unknown, AnyKey> {
  const { keys = 'string', values = 'string' } = checkOptions(options);
  checkChoice('keys', keys, ['string', 'bytes']);
  checkChoice('values', values, ['string', 'bytes']);
  return new MappedDictionary(openReader(source, { keys, values }));
}

/** `open`, at the level of bytes. */
export function openReader(source: Path | DictionaryHandle, options?: ReaderOptions): Reader {
  if (typeof source === 'object' && source !== null && 'mappings' in source) return openHandle(source, options);
  const path = checkPath('path', source);
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isDirectory()) return openDirectory(path, options);
    // Scio's way of naming a set.
    if (found === undefined && basename(path) === '*') return openDirectory(dirname(path), options);
    return new Reader(path, findPair(path, found) ?? [path], options);
  } catch (error) {
    throw fromSystemError(error, `open ${path}`);
  }
}

function openHandle(handle: DictionaryHandle, options?: ReaderOptions): Reader {
  const { path, registry, mappings } = handle;
  if (typeof path !== 'string' || !Array.isArray(mappings) || !mappings.every(Number.isInteger)) {
    throw wrongType('handle', "a dictionary's handle", handle);
  }
  if (registry !== addon.registryId) {
    throw new LookasideError('CLOSED', `The handle of ${path} comes from another process. Open the path instead.`);
  }
  return new Reader(path, mappings, options);
}

function openDirectory(path: string, options?: ReaderOptions): Reader {
  const ids = readManifest(path);
  if (ids === undefined) return openSparkeySet(path, options);
  try {
    return openShards(path, ids, options);
  } catch (error) {
    if (!(error instanceof LookasideError && error.code === 'NOT_FOUND')) throw error;
    // A build that published meanwhile has removed the old shards.
    if (readManifest(path)?.join() !== ids.join()) return openDirectory(path, options);
    throw new LookasideError('NOT_FOUND', `${path} is missing a shard. ${error.message}. Copy the whole directory.`);
  }
}

function openShards(path: string, ids: readonly string[], options?: ReaderOptions): Reader {
  const files = shardNames(ids).map((name) => join(path, name));
  const reader = new Reader(path, files, options);
  const foreign = ids.findIndex((id, shard) => spellId(reader.description.ids[shard] ?? 0n) !== id);
  if (foreign === -1) return reader;
  reader.close();
  throw new LookasideError(
    'CORRUPT',
    `${files[foreign]} is a foreign shard, not the one that ${MANIFEST} lists. Copy the whole directory from one build.`,
  );
}

function openSparkeySet(path: string, options?: ReaderOptions): Reader {
  const files = findSet(path);
  if (files === undefined) {
    throw new LookasideError(
      'BAD_FORMAT',
      `${path} is a directory, but not one of shards: it has no ${MANIFEST}, and no Sparkey parts.`,
    );
  }
  // A build removes the first index before it replaces any shard. While that file stays, all are from one build.
  const stamp = (): string => {
    const first = statSync(files[0], { bigint: true, throwIfNoEntry: false });
    return `${first?.ino} ${first?.mtimeNs}`;
  };
  const before = stamp();
  const reader = new Reader(path, files, options);
  if (stamp() === before) return reader;
  reader.close();
  return openSparkeySet(path, options);
}
