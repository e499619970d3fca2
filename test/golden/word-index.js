// What the files in test/fixtures/word-index were built from. Files may be added, but none may ever change.

const NAMES = ['Ada Quill', 'ADA QUILL', 'Quill & Sons (Łódź)', 'New York', 'York', '東京タワー', 'Route 66', '', '!'];
// Enough keys share `ltd` to make its grams' lists bitmaps.
const FIRMS = Array.from({ length: 600 }, (_, n) => `${['Oak', 'Elm', 'Yew'][n % 3]}${n % 20} ${n} Ltd`);
const entries = [...NAMES, ...FIRMS].map((key, n) => ({ key, value: n, weight: (n * 37) % 11 }));

/** Each file's name, entries and options. */
export const GOLDEN = [
  ['plain.dict', entries.map(({ key }) => ({ key, value: true })), { suffixIndex: false }],
  ['shards.dict', entries, { fold: ['case'], shards: 2 }],
  ['parts.dict', entries.slice(0, 60).map((entry, n) => ({ ...entry, key: [n % 2 ? 'PL' : 'US', entry.key] })), {}],
];
