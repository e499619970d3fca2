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

/** Each file's name, entries and options. */
export const GOLDEN = [
  ['hash-spacing.dict', entries, { kind: 'hash', fold: ['spacing'] }],
  ['fst-spacing.dict', entries, { kind: 'fst', fold: ['case', 'accents', 'spacing'] }],
  ['fst-spacing-shards.dict', entries, { kind: 'fst', fold: ['spacing'], shards: 2 }],
];
