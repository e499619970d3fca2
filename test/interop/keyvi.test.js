// PyPI's keyvi compiles seeded random dictionaries, and we must answer from them as it does.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { python } from '../../scripts/tools/peers.js';
import { opened } from '../formats/fixtures.js';
import { failure } from '../support/errors.js';
import { Model } from '../support/model.js';
import { misspell, seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const script = fileURLToPath(new URL('keyvi/peer.py', import.meta.url));
const limit = Number.POSITIVE_INFINITY;
const LETTERS = [...'aaabcdeeeklmnoorst łóж東🙂'];

let interpreter;
beforeAll(() => {
  interpreter = python('keyvi', ['keyvi==0.7.7']);
});

function keyvi(job) {
  const path = file();
  const output = execFileSync(interpreter, [script, path], { input: JSON.stringify(job), maxBuffer: 1 << 30 });
  return { path, answers: JSON.parse(output.toString()) };
}

const wordOf = (random, longest) => Array.from({ length: 1 + random(longest) }, () => LETTERS[random(24)]).join('');

/** A fifth of them share long starts, to reach below the depth at which keyvi stops storing weights. */
function randomKeys(count, random) {
  const stems = Array.from({ length: 6 }, (_, n) => 'a long start that many keys share'.slice(0, 26 + n));
  return [...new Set(Array.from({ length: count }, (_, n) => (n % 5 ? '' : stems[random(6)]) + wordOf(random, 9)))];
}

function randomJson(random, depth = 0) {
  const some = (make) => Array.from({ length: random(5) }, make);
  const makers = [
    () => wordOf(random, 60),
    () => (random(2 ** 20) - 2 ** 19) * 2 ** random(32),
    () => random(1000) / 8,
    () => [null, true, false][random(3)],
    () => some(() => randomJson(random, depth + 1)),
    () => Object.fromEntries(some(() => [wordOf(random, 4), randomJson(random, depth + 1)])),
  ];
  return makers[random(depth < 3 ? 6 : 4)]();
}

const json = (random) => JSON.stringify(randomJson(random));
const vector = (random) => Array.from({ length: 12 }, () => random(64) / 16 - 2);
const weight = (random) => [0, 0, random(5), random(65_536), 65_535, random(2 ** 31)][random(6)];
const lightWeight = (random) => (random(3) === 0 ? 0 : Math.floor(60_000 / (1 + random(60_000))));
const CODECS = ['raw', 'zlib', 'snappy', 'zstd'];

const CASES = [
  ['keys only', { type: 'KeyOnly' }],
  ['integers', { type: 'Int' }, (random) => random(2 ** 26) * 2 ** random(27)],
  ['strings', { type: 'String' }, (random) => (random(9) === 0 ? '12' : wordOf(random, 30))],
  ['heavy weights', { type: 'Completion' }, weight],
  ['light weights', { type: 'Completion' }, lightWeight],
  ['merged weights', { type: 'Completion', merged: true }, lightWeight],
  ['merged JSON', { type: 'Json', merged: true }, json],
  ...CODECS.map((compression) => [`JSON, ${compression}`, { type: 'Json', parameters: { compression } }, json]),
  ...CODECS.map((compression) => [
    `vectors, ${compression}`,
    { type: 'FloatVector', parameters: { compression, vector_size: '12' } },
    vector,
  ]),
  // Beyond a million slots, lookups pause between states.
  ['a large automaton', { type: 'String', count: 250_000 }, (random) => wordOf(random, 8)],
];

describe.each(CASES.map((each, seed) => [each[0], seed, each[1], each[2]]))('%s', (_name, seed, job, makeValue) => {
  const random = seeded(seed);
  const plain = (value) =>
    value instanceof Float32Array ? [...value] : job.type === 'KeyOnly' && value ? null : value;
  let keys;
  let probes;
  let fuzzy;
  let path;
  let answers;

  beforeAll(() => {
    keys = randomKeys(job.count ?? 4000, random);
    const near = (edits) => misspell(keys[random(keys.length)], edits, random, LETTERS);
    probes = Array.from({ length: 2000 }, () => near(random(2))).filter(Boolean);
    fuzzy = Array.from({ length: 60 }, (_, n) => [near(n % 3), n % 4, n % 5 === 0 ? 2 : 0]);
    // keyvi finds nothing for a query that is shorter than its exact prefix.
    fuzzy = fuzzy.filter(([query]) => [...query].length > 2);
    const entries = keys.map((key) => (makeValue ? [key, makeValue(random)] : [key]));
    ({ path, answers } = keyvi({ ...job, entries, keys: probes, fuzzy }));
  });

  test('lists the same entries', async () => {
    const dictionary = opened(path);
    expect(dictionary.size).toBe(keys.length);
    expect(Array.from(dictionary.entries(), ({ key, value }) => [key, plain(value)])).toEqual(answers.entries);
    await dictionary.verify();
  });

  test('finds the same values', () => {
    const dictionary = opened(path);
    const listed = (value) => (value === undefined ? [] : [plain(value)]);
    expect(probes.map((key) => listed(dictionary.get(key)))).toEqual(answers.found);
    expect(dictionary.getMany(probes).map(listed)).toEqual(answers.found);
  });

  test('finds the same fuzzy matches, at the same distances', () => {
    const dictionary = opened(path);
    for (const [index, [query, maxEdits, exactPrefix]] of fuzzy.entries()) {
      const matches = dictionary.fuzzy(query, { maxEdits, exactPrefix, limit });
      expect(matches.map(({ key, distance }) => [key, distance]).sort(), query).toEqual(answers.fuzzy[index].sort());
    }
  });

  if (job.type !== 'Completion') return;
  test('completes as brute force does', () => {
    const dictionary = opened(path);
    const model = new Model(answers.entries.map(([key, value]) => ({ key, value, weight: value })));
    for (let round = 0; round < 120; round++) {
      const key = [...keys[random(keys.length)]];
      const prefix = key.slice(0, random(round % 2 ? 3 : key.length)).join('');
      const options = { limit: [1, 3, 10, 200][random(4)], maxEdits: round % 10 === 0 ? 1 : 0 };
      expect(dictionary.complete(prefix, options), prefix).toEqual(model.complete(prefix, options));
    }
  });
});

test('JSON keeps __proto__, a leading U+FEFF and 64-bit integers', () => {
  const text =
    '{"__proto__":{"a":1},"mark":"\ufeffx","safe":-9007199254740991,"wide":[9007199254740993,-9223372036854775808]}';
  const value = opened(keyvi({ type: 'Json', entries: [['k', text]] }).path).get('k');
  expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
  expect(Object.entries(value)).toEqual([
    ['__proto__', { a: 1 }],
    ['mark', '\ufeffx'],
    ['safe', -9007199254740991],
    ['wide', [9007199254740993n, -(2n ** 63n)]],
  ]);
});

test.each([
  ['{"$date":"soon","size":[1,{"}":"\\""}]}', { $date: 'soon', size: [1, { '}': '"' }] }],
  ['secondary_keys, "version":"9"', 'secondary_keys, "version":"9"'],
])('the manifest %s is the metadata', (manifest, metadata) => {
  expect(opened(keyvi({ type: 'KeyOnly', entries: [['k']], manifest }).path).info.metadata).toEqual(metadata);
});

test('a dictionary with secondary keys is refused, with the reason', () => {
  const { path } = keyvi({ type: 'SecondaryKeyJson', attributes: ['user'], entries: [['k', { user: 'a' }, '1']] });
  expect(() => open(path)).toThrow(failure('UNSUPPORTED', 'secondary keys'));
});
