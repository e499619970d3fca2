import { build } from 'lookaside';
import { beforeAll, describe, expect, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const MEGABYTE = 1 << 20;

test('the copies of a repeated large value are equal, and apart', async () => {
  const value = JSON.parse(`{"text":"${'ż'.repeat(5000)}","list":[{"__proto__":{"n":1}}]}`);
  const mixed = { text: value.text, when: new Date(5), bytes: Uint8Array.of(1), none: null };
  const values = [value, mixed, value.text, new Uint8Array(5000), new Float32Array(2000), { flat: value.text }];
  const dictionary = await built(
    file(),
    values.map((each, n) => [`${n}`, each]),
  );
  const keys = Array.from({ length: 600 }, (_, n) => `${n % 7}`);
  const found = dictionary.getMany(keys);
  expect(found).toEqual(keys.map((key) => values[key]));
  const objects = found.flatMap((each) => [each, each?.list?.[0], each?.when, each?.bytes?.buffer, each?.buffer]);
  const distinct = objects.filter((each) => typeof each === 'object');
  expect(new Set(distinct).size).toBe(distinct.length);
});

describe('with little memory', () => {
  const path = file();
  const COUNT = 64;

  beforeAll(() => {
    const text = 'x'.repeat(4 * MEGABYTE);
    const texts = Array.from({ length: COUNT }, (_, n) => [`${n}`, text]);
    const list = Array.from({ length: 20_000 }, (_, n) => ({ n }));
    return build(path, [...texts, ['object', { text }], ['list', list]], { kind: 'hash' });
  });

  /** The outcome of `getMany` for each list of keys, as a length or an error's code. */
  const outcomes = (lists, options) =>
    runScript(
      `import { open } from 'lookaside';
      const dictionary = open(process.argv[1]);
      const outcomeOf = (keys) => { try { return dictionary.getMany(keys).length; } catch ({ code }) { return code; } };
      console.log(JSON.stringify(JSON.parse(process.argv[2]).map(outcomeOf)));`,
      [path, JSON.stringify(lists)],
      options,
    );
  const distinct = (count) => Array.from({ length: count }, (_, n) => `${n}`);
  const repeated = (key, count) => new Array(count).fill(key);
  const limited = (kilobytes) => ({ under: ['sh', '-c', `ulimit -d ${kilobytes}; exec "$@"`, 'sh'] });
  const smallHeap = { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=100' } };

  test('a repeated text is held once, also inside objects', () => {
    expect(outcomes([repeated('0', 10_000), repeated('object', 256)], smallHeap)).toEqual([10_000, 256]);
  });

  test('too much for the heap is LIMIT', () => {
    expect(outcomes([repeated('list', 1000), distinct(2)], smallHeap)).toEqual(['LIMIT', 2]);
  });

  // The first is too little for the bytes, the second for the strings that are made of them.
  test.runIf(process.platform === 'linux').each([300_000, 500_000])('too much for ulimit -d %i is LIMIT', (limit) => {
    expect(outcomes([distinct(COUNT), distinct(2)], limited(limit))).toEqual(['LIMIT', 2]);
  });
});
