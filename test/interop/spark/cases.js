// What the helper is asked, and what the library makes of the same.
import { times } from '../../connectors/support/collect.js';

const snakeCase = (name) => (name === 'as' ? 'as_' : name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));

/** The same options, as Python names them. */
export const forPython = (options) =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [snakeCase(name), value]));

const NAMES = ['Barton', 'Burton', 'Kraków', 'Ada Quill', 'Ada Quist'];

/** The arguments of `build` for each dictionary that is looked in. */
export const DICTIONARIES = {
  'names.dict': [NAMES.map((name, size) => [name, { size, name }]), { wordIndex: true }],
  'towns.dict': [NAMES.map((name, i) => [[i % 2 ? 'GB' : 'PL', name], name])],
  'places.link.dict': [NAMES.map((name, i) => [[i % 2 ? 'GB' : 'PL', name], name]), { link: true }],
  'rates.dict': [[{ key: '2024-01-01', to: '2024-01-31', value: 'January' }], { ranges: 'date' }],
  'd.v2.dict': [
    Object.entries({
      '2024-02-29': 'day',
      true: 'flag',
      '9007199254740993': 'long',
      7: 'double',
      '1.10': 'decimal',
      '2025-10-26T00:30:00.000Z': 'time',
      '2025-03-30T02:30:00.000Z': 'wall',
      stored: { wall: new Date('2025-03-30T02:30Z'), long: 2n ** 53n + 1n, bytes: Uint8Array.of(255), nan: Number.NaN },
    }).concat([[Uint8Array.of(255), 'bytes']]),
  ],
};

export const PEOPLE = [
  { id: 0, country: 'PL', town: 'Borton', stops: ['Barton', 'x'], address: { town: ' Kraków' }, day: '2024-01-31' },
  { id: 1, country: 'GB', town: 'Quill, Ada', stops: [], address: { town: 'Burton' }, day: '2024-02-01' },
  { id: 2, country: 'GB', town: 'Burtn', stops: null, address: null, day: null },
];

const record = 'struct<size: int, name: string>';

/** Each has the options of a lookup, and the type of its value in a DataFrame. */
export const LOOKUPS = [
  [{ dictionary: 'names.dict', on: 'town', match: 'fuzzy', maxEdits: 1, limit: Infinity }, record],
  [{ dictionary: 'names.dict', on: 'town', match: 'fuzzy', ties: 'miss', keep: 'missed' }, record],
  [{ dictionary: 'names.dict', on: 'town', match: 'similar', minScore: 0.2, limit: 2 }, record],
  [{ dictionary: 'names.dict', on: 'stops', match: 'prefix' }, record],
  [
    { dictionary: 'names.dict', on: 'address.town', respell: true, fields: ['size'], default: { size: -1 } },
    'struct<size: int>',
  ],
  [{ dictionary: 'towns.dict', on: ['country', 'town'], match: 'fuzzy', keep: 'matched' }, 'string'],
  [
    { dictionary: 'places.link.dict', on: ['country', 'address.town'], match: 'link', explain: true, model: 'none' },
    'string',
  ],
  [{ dictionary: 'rates.dict', on: 'day' }, 'string'],
].map(([lookup, valueType]) => [{ ...lookup, as: 'v' }, valueType]);

const words = ['Harbour', 'Prize', 'for', 'Poetry', 'Łódź', 'ŁÓDŹ', 'New\u00a0 York'];
const title = (i) => `${words[i % 7]} ${words[(i * i) % 5]} ${i % 40}`;

export const BUILDS = [
  {
    name: 'words',
    entries: times(400, (i) => ({ key: [`c${i % 2}`, title(i)], value: { row: i }, weight: i % 9 })),
    options: {
      shards: 3,
      wordIndex: true,
      synonyms: ['addresses', ['new', 'nowy']],
      fold: ['case', 'spacing', 'script'],
      duplicates: 'collect',
      metadata: { a: 1 },
    },
  },
  {
    name: 'ranges',
    entries: times(60, (i) => ({ key: [`Tariff ${i % 6}`, i * 10], to: i % 5 ? i * 10 + 5 : null, value: i })),
    options: { shards: 3, ranges: 'number', fold: ['case'] },
  },
  {
    name: 'linked',
    entries: times(90, (i) => [[i % 4 ? `c${i % 3}` : '', title(i % 70)], i]),
    options: { shards: 3, link: true },
  },
  { name: 'sparse', entries: [[['a\0', 'b'], 1]], options: { shards: 3, kind: 'hash' } },
  { name: 'sparkey', entries: times(50, (i) => [`k${i}`, `v${i}`]), options: { shards: 2, kind: 'sparkey' } },
];
