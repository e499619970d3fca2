// What the files in test/fixtures/version-3 were built from. Files may be added, but none may ever change.

const keys = [
  'Жизь',
  'Zhiz',
  'ουσά',
  'きっしゃ',
  '한글',
  'किताब',
  'أل',
  'Ａｄａ',
  'ﾀﾞ',
  '00:5E',
  '005e',
  '007',
  '7.0',
  '7.5',
];
const entries = keys.map((key, n) => ({ key, value: { n }, weight: n % 4 }));

/** Each file's name, entries and options. */
export const GOLDEN = [
  ['hash-width.dict', entries, { kind: 'hash', fold: ['width'] }],
  ['hash-zeros.dict', entries, { kind: 'hash', fold: ['zeros'] }],
  ['fst-script.dict', entries, { kind: 'fst', fold: ['script'] }],
  [
    'fst-all-shards.dict',
    entries,
    { kind: 'fst', fold: ['case', 'width', 'script', 'punctuation', 'zeros'], shards: 2 },
  ],
];

const names = ['Osprey Salt Ltd', 'Blue-Elk Co.', 'BlueElk Co', 'محمد علي', 'Павел Орлов'].map((key, n) => [key, n]);

/** The same, of files whose word index the foldings or synonyms change. */
export const WORDY = [
  ['synonyms.dict', names, { wordIndex: true, synonyms: [['Ltd', 'limited']] }],
  ['words.dict', names, { link: true, fold: ['script', 'punctuation'], synonyms: [['ltd', 'limited']], shards: 2 }],
];
