// What the files in test/fixtures/version-2 were built from. Files may be added, but none may ever change.

const spaced = [
  'New York',
  'New\tYork',
  'new  york ',
  ' York',
  'L’Aquila',
  "L'Aquila",
  '„Łódź”',
  '1914–1918',
  '上海\u3000站',
];
const entries = spaced.map((key, n) => ({ key, value: { n }, weight: n % 4 }));

// Of every tag, and with enough text for a table of symbols. The first 50 values are each given again.
const sentence = (n) => `Line ${n} runs from the northern station to Łódź, and stops ${n % 7} times on its way there.`;
const MAKERS = [
  sentence,
  (n) => new TextEncoder().encode(sentence(n)),
  (n) => ({ n, text: sentence(n) }),
  (n) => ({ zero: -0, text: sentence(n) }),
  (n) => new Float32Array(12).fill(n % 3, n % 11),
  (n) => [true, n, sentence(n).repeat(60)][n % 5] ?? null,
];
const lines = Array.from({ length: 200 }, (_, n) => ({
  key: `${n % 9 ? 'line' : 'Line'} ${n}`,
  value: MAKERS[(n % 150) % 6](n % 150),
  weight: n % 4 ? 0 : n,
}));

/** Each file's name, entries and options. */
export const GOLDEN = [
  ['hash-spacing.dict', entries, { kind: 'hash', fold: ['spacing'] }],
  ['fst-spacing.dict', entries, { kind: 'fst', fold: ['case', 'accents', 'spacing'] }],
  ['fst-spacing-shards.dict', entries, { kind: 'fst', fold: ['spacing'], shards: 2 }],
  ['hash-compressed.dict', lines, { kind: 'hash', compress: true }],
  ['fst-compressed.dict', lines, { kind: 'fst', compress: true, fold: ['case'] }],
  ['fst-compressed-shards.dict', lines, { kind: 'fst', compress: true, duplicates: 'collect', shards: 2 }],
];
