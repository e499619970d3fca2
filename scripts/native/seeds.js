// Small valid inputs for the fuzzers to start from.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'lookaside';
import { root } from './build.js';

/** As in test/native/fuzz/harness.h. */
const FILE_BREAK = Buffer.from('<next file>');

/** Larger inputs run too slowly to be worth their mutations. */
export const MAX_INPUT_BYTES = 40_000;

const WORDS = [
  '',
  'tea',
  'Tea',
  'team',
  'teapot',
  'oak',
  'port royal',
  'Łódź',
  'Lodz',
  '東京',
  'x🙂',
  'k\0k',
  'Straße',
];
const NUMBERS = Array.from({ length: 300 }, (_, i) => `${i * 7}`);
const LETTERS = Array.from({ length: 40 }, (_, i) => String.fromCharCode(60 + i));
// So many that the lists of their common grams are bitmaps.
const PHRASES = Array.from({ length: 520 }, (_, i) => `tea ${i % 26} (port ${i % 21})`);
const STRAYS = [[0xff], [0xc3], [0xe6, 0x9d], [0x74, 0x80]].map((bytes) => Uint8Array.from(bytes));

/** @type {(keys: (string | Uint8Array)[]) => { key: string | Uint8Array, value: string, weight: number }[]} */
const weighted = (keys) => keys.map((key, i) => ({ key, value: `v${i}`, weight: (i * 37) % 301 }));

/** @type {[entries: Parameters<typeof build>[1], options: import('lookaside').BuildOptions][]} */
const BUILDS = [
  [[], {}],
  [WORDS, {}],
  [[...WORDS, ...STRAYS, ...LETTERS], {}],
  [WORDS.map((key) => [key, { key }]), { suffixIndex: false }],
  [weighted(WORDS), { fold: ['case', 'accents'] }],
  [weighted([...WORDS, ...WORDS, ...STRAYS]), { fold: ['case'], duplicates: 'collect' }],
  [weighted(NUMBERS), {}],
  [weighted([...WORDS, ...LETTERS]), { shards: 2 }],
  [weighted([...WORDS, ...STRAYS, ...PHRASES.slice(0, 30)]), { wordIndex: true, shards: 2, fold: ['case'] }],
  [WORDS.map((key, i) => ({ key: [`${i % 2}`, key] })), { wordIndex: true }],
  [PHRASES, { wordIndex: true, suffixIndex: false }],
];

/** @type {(folder: string) => string[]} */
const pathsIn = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));

/** @type {(paths: string[]) => Buffer} */
const joinFiles = (paths) => Buffer.concat(paths.flatMap((path) => [FILE_BREAK, readFileSync(path)]).slice(1));

/** @param {'hash' | 'fst'} kind */
async function built(kind) {
  const folder = mkdtempSync(join(tmpdir(), 'lookaside-seeds-'));
  try {
    for (const [i, [entries, { suffixIndex, wordIndex, ...options }]] of BUILDS.entries()) {
      await build(join(folder, `${i}`), entries, {
        ...options,
        kind,
        ...(kind === 'fst' && { suffixIndex, wordIndex }),
      });
    }
    return pathsIn(folder).map((path) =>
      joinFiles(statSync(path).isDirectory() ? pathsIn(path).filter((part) => !part.endsWith('.json')) : [path]),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** @param {'keyvi' | 'sparkey'} format */
function fixtures(format) {
  return pathsIn(join(root, 'test/fixtures', format)).flatMap((path) => {
    if (statSync(path).isDirectory()) return [joinFiles(pathsIn(path))];
    if (path.endsWith('.spi')) return [joinFiles([path, path.replace(/i$/, 'l')])];
    return path.endsWith('.kv') ? [joinFiles([path])] : [];
  });
}

/**
 * @param {'hash' | 'fst' | 'keyvi' | 'sparkey'} target
 * @returns {Promise<Buffer[]>}
 */
export async function seedsFor(target) {
  const seeds = target === 'hash' || target === 'fst' ? await built(target) : fixtures(target);
  return seeds.filter((seed) => seed.length <= MAX_INPUT_BYTES);
}
