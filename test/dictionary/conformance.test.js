import { build } from 'lookaside';
import { conforms } from '../support/conformance.js';
import { KINDS } from '../support/dictionaries.js';
import { settle } from '../support/model.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const random = seeded(7);
const SYLLABLES = ['ka', 'Kra', 'ków', 'Łó', 'dź', 'ß', ' ', 'Ок', 'са', '東', '京', '🙂', 'e\u0301', 'é', 'to', 'n'];
const VALUES = [
  (n) => `value ${n}`,
  (n) => n,
  (n) => ({ n, name: `№${n}` }),
  (n) => [n, { deep: new Date(n) }],
  () => null,
];

const word = () => Array.from({ length: random(5) }, () => SYLLABLES[random(SYLLABLES.length)]).join('');
const full = Array.from({ length: 1500 }, (_, n) => ({
  key: word(),
  value: VALUES[n % 5](n),
  weight: random(4) * random(999),
}));
const bare = full.map(({ key }) => ({ key }));
const repeating = full.map(({ key }, n) => ({ key, value: full[n % 700].value }));
const binary = full.map((entry) => ({ ...entry, key: new Uint8Array(Buffer.from(entry.key)).slice(random(2)) }));

const cases = {
  'values and weights': [full, {}],
  'bare keys': [bare, {}],
  'no entries': [[], {}],
  'no optional index': [full, { hashIndex: false, suffixIndex: false }],
  'folded and collected': [full, { fold: ['case', 'accents'], duplicates: 'collect' }],
  'bytes as keys': [binary, { keys: 'bytes' }],
  'five shards, folded': [full, { shards: 5, fold: ['case'] }],
  'mostly empty shards': [full.slice(0, 3), { shards: 8 }],
  compressed: [repeating, { compress: true }],
  'compressed, in two shards, folded and collected': [
    full,
    { compress: true, shards: 2, fold: ['case'], duplicates: 'collect' },
  ],
};

for (const kind of KINDS) {
  for (const [name, [entries, options]] of Object.entries(cases)) {
    conforms(`${kind}: ${name}`, async () => {
      const path = file();
      const { duplicates = 'last', fold } = options;
      await build(path, entries, { kind, duplicates, memoryBytes: 1 << 15, ...options });
      const settled = settle(entries, duplicates);
      return { path, entries: settled, fold, options };
    });
  }
}
