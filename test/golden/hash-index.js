// What the files in test/fixtures/hash-index were built from. Files may be added, but none may ever change.

// Keys that are stored whole, that borrow a prefix, and that borrow a suffix too; enough for buckets to overflow.
const SPELLINGS = [(n) => `${n}`, (n) => `Straße ${n}`, (n) => `https://example.org/items/${n}/reviews?page=1`];
const keys = ['', 'STRASSE 1', ...Array.from({ length: 600 }, (_, n) => SPELLINGS[n % 3](n))];
const entries = keys.map((key, n) => ({ key, value: n % 50 ? n % 7 : 'long '.repeat(30), weight: n % 5 }));

/** Each file's name, entries and options. */
export const GOLDEN = [
  ['values.dict', entries, { fold: ['case'] }],
  ['bare.dict', keys.map((key) => ({ key, value: true })), { hashIndex: true }],
  ['compressed-shards.dict', entries, { hashIndex: true, compress: true, shards: 2 }],
];
