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

// Enough text for a table of symbols to pay. Every fourth value is a repeat, and one is large.
const TEXTS = [...NUMBERS.slice(0, 40).map((key, i) => `${key} ${PHRASES[i % 5]} `.repeat(6)), 'tea '.repeat(1100)];
/** @type {(keys: string[]) => { key: string, value: string, weight: number }[]} */
const wordy = (keys) => keys.map((key, i) => ({ key, value: TEXTS[i % 4 ? i % 41 : 40], weight: i % 3 ? 0 : i }));

/** @typedef {[entries: Parameters<typeof build>[1], options: import('lookaside').BuildOptions][]} Builds */

/** @type {Builds} */
const BUILDS = [
  [[], {}],
  [WORDS, {}],
  [[...WORDS, ...STRAYS, ...LETTERS], {}],
  [WORDS.map((key) => [key, { key }]), { hashIndex: false, suffixIndex: false }],
  [WORDS.map((word) => `https://example.org/${word}/index.html`), { hashIndex: true }],
  [wordy([...WORDS, ...PHRASES.slice(0, 30)]), { hashIndex: true, compress: true, duplicates: 'last' }],
  [weighted(WORDS), { fold: ['case', 'accents'] }],
  [weighted([...WORDS, ...WORDS, ...STRAYS]), { fold: ['case'], duplicates: 'collect' }],
  [weighted(NUMBERS), {}],
  [weighted([...WORDS, ...LETTERS]), { shards: 2 }],
  [weighted([...WORDS, ...STRAYS, ...PHRASES.slice(0, 30)]), { wordIndex: true, shards: 2, fold: ['case'] }],
  [WORDS.map((key, i) => ({ key: [`${i % 2}`, key] })), { wordIndex: true }],
  [
    [...WORDS, ...WORDS].map((word, i) => [[word, i % 3 ? `${i}-x` : '', PHRASES[i % 7]], i % 9]),
    { link: true, duplicates: 'collect' },
  ],
  [PHRASES, { wordIndex: true, suffixIndex: false }],
  [
    weighted([...WORDS, 'Жук Ltd', 'محمد علي', 'Ｔｅａ-007', 'きょう', '007', '7.0', 'tea limited']),
    {
      link: true,
      fold: ['width', 'script', 'punctuation', 'zeros'],
      synonyms: [
        ['ltd', 'limited'],
        [WORDS[1], WORDS[2], `${WORDS[3]} ${WORDS[4]}`],
      ],
    },
  ],
  [wordy([...WORDS, ...LETTERS]), { compress: true }],
  [
    wordy([...WORDS, ...LETTERS]),
    { compress: true, wordIndex: true, shards: 2, fold: ['case'], duplicates: 'collect' },
  ],
];

const ADDRESSES = ['10.0.0.0/8', '10.1.2.3', '::ffff:1.2.3.4', '2001:db8::/32', 'fe80::1%eth0', '16909060', 1n << 100n];
const DECIMALS = ['-Infinity', '-12.50', '0', '.5e-3', '1e400', 2n ** 70n + 1n, 0.25];
const DATES = [
  ...['2024', '2024-W05-3', '2024045', '-000001-12-31T23:59:60.5+05:30[Asia/Kolkata]', new Date(-1)],
  ...['15/Jan/2024:08:30:00 -0500', 'Monday, January 15th, 2024 1:30 pm', 'Tue Jan 16 13:30:00 UTC 2024'],
];

/** @type {Builds} */
const RANGE_BUILDS = [
  [[], { ranges: 'ip' }],
  [ADDRESSES.map((key) => [key, 'v']), { ranges: 'ip' }],
  [DECIMALS.map((key) => ({ key, to: 'Infinity' })), { ranges: 'number', duplicates: 'collect' }],
  [NUMBERS.map((key, i) => ({ key, to: 8 * i, weight: i })), { ranges: 'number' }],
  [wordy(NUMBERS.slice(0, 50)), { ranges: 'number', compress: true }],
  [DATES.map((key) => ({ key })), { ranges: 'date' }],
  [WORDS.map((word, i) => [[word, DATES[i % 3]], { i }]), { ranges: 'date', fold: ['case', 'accents'], shards: 2 }],
];

const JSON_LINES = [
  WORDS.map((key, i) => JSON.stringify({ [key]: [i / 3, { key }, null, true] })).join('\n'),
  ' { "a" : -1.5e+7 , "b" : [ ] }\r\n\n[NaN, -Infinity, "\\u00e9"]\r{"cut": ',
  '{"a":"\\ud83d\\ude00\\n","b":{"key":0.25}}\n{" A":1,"\\u00e9":[2]}\n\ufeff{"b":null,"added":true}',
  ['1,"b":{"key":"x"}', '"\\t","b":{"key":null}', '1.5,"b":null', '2,"b":3', '2,"b":3']
    .map((a) => `{"a":${a}}`)
    .join('\n'),
  '{"note":"a \\\\ b","c":[{}],\n"b":[{"key":12345678901234567890},\n[1],],\n}\n[1,{}]',
];

/** @type {(folder: string) => string[]} */
const pathsIn = (folder) =>
  readdirSync(folder)
    .sort()
    .map((name) => join(folder, name));

/** After a byte that chooses the dialect. */
const CSV = [
  '\x20id,name,note\r\n1, "a ""b""\nc" ,=1+1\n2,  x ,-1.5e3%\r3\n\n4,"d" e,f,g,"and a cell that is longer than a block"',
  '\x29a;"b\\"c\\\\";\ufeffé\n"open;',
  '\x12"bare"\t"a\tb\nc"\t\u3000＝1\n"x"y\t\0\x01\t\n',
];

/** A width, a count and a number of bits; then runs, plain texts, deltas, texts with prefixes, Snappy or LZ4. */
const PAGES = [
  '00 14 03 03 88c6fa 18 05',
  '00 03 00 02000000 6162 00000000 02000000 6162',
  '08 05 00 8001 04 05 02 01 09000000 0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f2021222324',
  '00 02 00 8001 04 02 00 02 00000000 8001 04 02 04 01 00000000 616263',
  '00 18 00 18 0c 61626364 0d04 3204 00',
  '00 20 00 8c 0400000061626364 0800 80 040000006c617374',
];

/** A byte that chooses the plan, a tag, and a value. */
const STORED = [
  '04 03 40 a3612c62 cb400921fb54442d18',
  '15 03 41 92c0c3 d7ff1d6f34546593a9c0',
  '01 05 21 6869 00 53 41 c2 d1ff00 33 92 42 05',
  '10 03 40 c70cff00000000fffffffff0000000 93 d3ff00000000000001 c40101 d40000',
  '00 01 220a5cc3a9',
];

/** @type {(paths: string[]) => Buffer} */
const joinFiles = (paths) => Buffer.concat(paths.flatMap((path) => [FILE_BREAK, readFileSync(path)]).slice(1));

/** @type {(builds: Builds, kind: 'hash' | 'fst') => Promise<Buffer[]>} */
async function built(builds, kind) {
  const folder = mkdtempSync(join(tmpdir(), 'lookaside-seeds-'));
  try {
    for (const [i, [entries, { suffixIndex, wordIndex, link, synonyms, ...options }]] of builds.entries()) {
      await build(join(folder, `${i}`), entries, {
        ...options,
        kind,
        ...(kind === 'fst' && { suffixIndex, wordIndex, link, synonyms }),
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
 * @param {'hash' | 'fst' | 'ranges' | 'keyvi' | 'sparkey' | 'json' | 'csv' | 'gather' | 'parquet'} target
 * @returns {Promise<Buffer[]>}
 */
export async function seedsFor(target) {
  if (target === 'json') return JSON_LINES.map((text) => Buffer.from(text));
  if (target === 'csv') return CSV.map((text) => Buffer.from(text));
  if (target === 'gather') return STORED.map((hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex'));
  if (target === 'parquet') return PAGES.map((hex) => Buffer.from(hex.replaceAll(' ', ''), 'hex'));
  if (target === 'ranges') return built(RANGE_BUILDS, 'fst');
  const seeds = target === 'hash' || target === 'fst' ? await built(BUILDS, target) : fixtures(target);
  return seeds.filter((seed) => seed.length <= MAX_INPUT_BYTES);
}
