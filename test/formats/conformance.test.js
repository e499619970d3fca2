import { build } from 'lookaside';
import { conforms } from '../support/conformance.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';
import { bytesOf, copyKeyvi, KEYVI, keyviEntries, SPARKEY, sparkeyEntries, sparkeyPath } from './fixtures.js';

const file = scratch();
const AS_BYTES = { keys: 'bytes', values: 'bytes' };

for (const name of KEYVI) {
  conforms(`keyvi: ${name}`, () => ({ path: copyKeyvi(name, file()), entries: keyviEntries(name) }));
}

for (const name of SPARKEY) {
  conforms(`Sparkey: ${name}`, () => ({ path: sparkeyPath(name), entries: sparkeyEntries(name), options: AS_BYTES }));
}

const random = seeded(3);
const texts = Array.from({ length: 1500 }, (_, n) => ({
  key: n === 0 ? '' : `${['key', 'Kraków', '東京', '🙂'][random(4)]}${n}`,
  value: 'wartość '.repeat(random(4)),
}));
const binary = texts.map((_, n) => ({ key: Uint8Array.of(0xff, n >> 8, n), value: bytesOf(n.toString(16), 'hex') }));

for (const [name, entries, options] of [
  ['text', texts, {}],
  ['bytes', binary, AS_BYTES],
  ['no entries', [], {}],
  ['five shards', texts, { shards: 5 }],
  ['mostly empty shards', texts.slice(0, 3), { shards: 8 }],
]) {
  conforms(`Sparkey as we write it: ${name}`, async () => {
    const path = file();
    await build(path, entries, { kind: 'sparkey', memoryBytes: 1 << 15, ...options });
    return { path, entries, options };
  });
}
