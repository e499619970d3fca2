// What the files in test/fixtures/link were made from. Files may be added, but none may ever change.
import { dirtied, people } from '../link/people.js';

const everyone = people(90, 7);
const entries = [...everyone.slice(0, 60), everyone[0], ['', 'Łódź & Sons', '', 'KX-TG67']].map((key, n) => ({
  key,
  value: { id: n },
  weight: n % 3,
}));

/** Each file's name, entries and options besides `link`. */
export const GOLDEN = [
  ['parts.dict', entries, { suffixIndex: false, hashIndex: false }],
  ['shards.dict', entries, { fold: ['case'], shards: 2, compress: true, wordIndex: true, suffixIndex: false }],
  ['names.dict', entries.map((entry) => ({ ...entry, key: entry.key.join(' ') })), { suffixIndex: false }],
];

/** `model.json` was learnt from these on the first file, and `answers.json` has what it gave for them. */
export const ROWS = [...dirtied(everyone.slice(30), 8), ['lodz', 'sons', '', 'KXTG67'], everyone[0]];
