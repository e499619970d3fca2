// What the files in test/fixtures/version-1 were built from. Neither they nor these entries may ever change: they
// stand for the files that users already hold.

const WORDS = [
  '',
  '\0',
  'tea',
  'team',
  'Team',
  'teapot',
  'Łódź',
  'Lodz',
  'Straße',
  'ёж',
  'e\u0301',
  '東京タワー',
  'x🙂',
  'long'.repeat(70),
];
const NAMES = [...WORDS, ...Array.from({ length: 290 }, (_, n) => `${String.fromCharCode(65 + (n % 58))}ey ${n}`)];

const VALUES = [
  true,
  null,
  '',
  'tekst ż',
  -1.5,
  2 ** 40,
  -0,
  2n ** 53n + 1n,
  2n ** 80n,
  new Date(1e12 + 1),
  Uint8Array.of(0, 255),
  Float32Array.of(0.5, -2),
  { flat: 1, text: 'x', no: false },
  { nested: [{ when: new Date(-1), bytes: Uint8Array.of(1) }] },
  JSON.parse('{"__proto__":1}'),
  'large '.repeat(60),
];

const full = NAMES.map((key, n) => ({
  key,
  // Forty shapes, since those from the 33rd on are numbered with two bytes.
  value: n < 3 * VALUES.length ? VALUES[n % VALUES.length] : { [`field${n % 40}`]: n },
  weight: n === 3 ? 2 ** 53 - 1 : (n * 37) % 101,
}));
const repeated = [...full, ...full.slice(0, 40).map(({ key }, n) => ({ key, value: `again ${n}`, weight: n }))];
const binary = full.map((entry, n) => ({ ...entry, key: Uint8Array.of(n >> 4, 0xff, n << 4) }));

const variants = {
  plain: [NAMES.map((key) => ({ key })), {}],
  empty: [[], {}],
  values: [full, { metadata: { source: 'golden', year: 2026 } }],
  'case-first': [repeated, { fold: ['case'], duplicates: 'first' }],
  'accents-last': [repeated, { fold: ['accents'], duplicates: 'last' }],
  'folded-collect': [repeated, { fold: ['case', 'accents'], duplicates: 'collect' }],
  binary: [binary, { keys: 'bytes' }],
  shards: [full, { shards: 3, fold: ['case'] }],
};

/** Each file's name, entries and options. */
export const GOLDEN = [
  ...['fst', 'hash'].flatMap((kind) =>
    Object.entries(variants).map(([name, [entries, options]]) => [
      `${kind}-${name}.dict`,
      entries,
      { kind, ...options },
    ]),
  ),
  ['fst-no-suffix-index.dict', full, { kind: 'fst', suffixIndex: false }],
  [
    'hash-overflow.dict',
    full.slice(0, 9).map((entry, n) => ({ ...entry, value: 'v'.repeat(n === 4 ? 66_000 : n) })),
    { kind: 'hash' },
  ],
];
