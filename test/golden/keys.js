// What the files of several parts and of ranges in test/fixtures/version-2 were built from, and what they must answer.
// Files may be added, but none may ever change.

const towns = [
  ['PL', 'Kraków'],
  ['pl', 'Krakow'],
  ['DE', 'Krakow am See'],
  ['', ''],
  ['a\0', '\x01b'],
  ['a', '\0\x01b'],
  ['\x01', '東京🙂'],
].map((key, n) => ({ key, value: { n }, weight: n % 3 }));
const townAnswers = [...towns.map(({ key, value }) => [key, value]), [['DE', 'Kraków'], undefined]];

const addresses = [
  { key: '10.0.0.0/8', value: 'wide' },
  // Enough for a tree of three levels.
  ...Array.from({ length: 150 }, (_, n) => ({ key: `10.${n}.1.0`, to: `10.${n}.1.9`, value: n })),
  { key: '::1', value: 'loopback' },
  { key: '2001:db8::/32', value: 'examples' },
  { key: '2001:db8::1:0:1', to: 0x20010db8n * 2n ** 96n + 2n ** 33n, value: 'long' },
];

const bands = [
  { key: -Infinity, to: '-0.5', value: 'below' },
  { key: 0, value: 'from zero' },
  { key: '1e3', to: 2n ** 64n + 1n, value: 'large' },
];

const rates = [
  { key: ['EUR', '2024-01-01'], value: 4.35 },
  { key: ['eur', '15 Mar 2024'], to: '2024-03-15', value: 4.29, weight: 1 },
  { key: ['USD', new Date(-1)], to: new Date(1e12), value: 3.9 },
];

/** Each file's name, entries, options, and some queries with their values. */
export const GOLDEN = [
  ['hash-parts.dict', towns, { kind: 'hash' }, townAnswers],
  ['fst-parts.dict', towns, { kind: 'fst', fold: ['case', 'accents'] }, townAnswers],
  ['fst-parts-shards.dict', towns, { kind: 'fst', shards: 2 }, townAnswers],
  [
    'ranges-ip.dict',
    addresses,
    { ranges: 'ip' },
    [
      ...addresses.slice(1, -2).map(({ key, value }) => [key, value]),
      ['10.149.1.10', 'wide'],
      ['11.0.0.0', undefined],
      ['2001:db8::2:0:0', 'long'],
      ['2001:db8::2:0:1', 'examples'],
    ],
  ],
  [
    'ranges-number.dict',
    bands,
    { ranges: 'number', kind: 'hash' },
    [
      [-0.5, 'below'],
      [-0.49, undefined],
      [999.9, 'from zero'],
      [2n ** 64n + 1n, 'large'],
      ['18446744073709551617.1', 'from zero'],
    ],
  ],
  [
    'ranges-date-shards.dict',
    rates,
    { ranges: 'date', fold: ['case'], shards: 3 },
    [
      [['EUR', '2023-12-31T23:59Z'], undefined],
      [['Eur', '2024-03-15T23:59Z'], 4.29],
      [['EUR', '2024-03-16'], 4.35],
      [['usd', new Date(1e12)], 3.9],
      [['USD', new Date(1e12 + 1)], undefined],
    ],
  ],
];
