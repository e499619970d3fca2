import { createPool, merge, open } from 'lookaside';
import { describe, expect, onTestFinished, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { dirtied, numbered, people } from './people.js';

const fresh = scratch();
const make = (entries, options) => built(fresh(), entries, options);
const keys = people(1000);
const rows = dirtied(keys.slice(0, 60));

describe('a build with link', () => {
  test('collects, takes empty parts, and needs no newer format', async () => {
    const entries = numbered([
      ['Ada', ''],
      ['Ada', null],
      ['', 'Quill'],
    ]);
    const dictionary = await make(entries, { link: true });
    expect(dictionary.info).toMatchObject({ link: true, duplicates: 'collect', version: 2 });
    expect(dictionary.get(['Ada', ''])).toEqual([0, 1]);
    expect(dictionary.link([null, 'Quill'])).toMatchObject([{ key: ['', 'Quill'], value: 2, scores: [null, 1] }]);
  });

  test('leaves similar as it is', async () => {
    const [both, plain] = await Promise.all(
      [true, false].map((link) => make(numbered(keys), { link, wordIndex: true, duplicates: 'first' })),
    );
    expect(both.similar(keys[7])).toEqual(plain.similar(keys[7]));
    expect(both.link(keys[7])[0].value).toBe(7);
    expect(() => plain.link(keys[7])).toThrow(failure('UNSUPPORTED', 'link: true'));
  });

  test('is not needed for keys of one part that have a word index', async () => {
    const dictionary = await make(['Ada Quill', 'Tom Baker'], { wordIndex: true });
    expect(dictionary.link('Quill, Ada')[0]).toMatchObject({ key: 'Ada Quill', value: true, weight: 0, scores: [1] });
  });

  test('can be a merge', async () => {
    const [plain, linked] = [await make(numbered(keys)), await make(numbered(keys), { link: true })];
    const path = fresh();
    await merge(path, [plain], { link: true });
    const merged = open(path);
    onTestFinished(() => merged.close());
    expect(rows.map((row) => merged.link(row))).toEqual(rows.map((row) => linked.link(row)));
  });

  test.each([{ kind: 'hash' }, { ranges: 'number' }])('cannot go with %j', async (options) => {
    await expect(make([], { link: true, ...options })).rejects.toThrow(failure('UNSUPPORTED', 'link'));
  });
});

describe('link', () => {
  test('gives the surest first, and shares out at most 1', async () => {
    const dictionary = await make(numbered(keys), { link: true });
    for (const [n, row] of rows.entries()) {
      const all = dictionary.link(row, { limit: Infinity });
      const confidences = all.map(({ confidence }) => confidence);
      expect(all[0].value).toBe(n);
      expect(all[0].scores.map((score) => score === null)).toEqual(row.map((part) => part === ''));
      expect(confidences).toEqual(confidences.toSorted((a, b) => b - a));
      expect(confidences.reduce((sum, each) => sum + each)).toBeLessThanOrEqual(1);
      for (const limit of [0, 1, 3]) expect(dictionary.link(row, { limit })).toEqual(all.slice(0, limit));
      expect(dictionary.link(row, { minConfidence: 0.3 })).toEqual(all.filter((each) => each.confidence >= 0.3));
    }
  });

  test('does not depend on shards or compression', async () => {
    const entries = keys.map((key, n) => [key, { id: n % 700, note: 'the same few words' }]);
    const [plain, other] = [
      await make(entries, { link: true }),
      await make(entries, { link: true, shards: 3, compress: true }),
    ];
    expect(rows.map((row) => other.link(row))).toEqual(rows.map((row) => plain.link(row)));
    expect(other.learn(rows)).toEqual(plain.learn(rows));
  });

  test('splits the confidence between two people of one name', async () => {
    const found = (await make(numbered(['John Smith', 'John Smith', 'Ada Quill']), { link: true })).link('John Smith');
    expect(found.map(({ value }) => value)).toEqual([0, 1]);
    expect(found[0].confidence).toBe(found[1].confidence);
    expect(found[0].confidence).toBeCloseTo(0.5, 1);
  });

  test('gives a value once, under its best key', async () => {
    const entries = ['Acme Tools Ltd', 'ACME TOOLS LTD.', 'Acme Tools', 'Acme Tools'].map((key) => [key, { id: 7 }]);
    const dictionary = await make(entries, { link: true });
    for (const [key] of entries) {
      expect(dictionary.link(key)).toMatchObject([{ key, value: { id: 7 }, confidence: expect.closeTo(1, 1) }]);
    }
  });

  test('finds a key among many by its words, or by its grams where those are all wrong', async () => {
    const many = people(34_000, 3);
    const chain = Array.from({ length: 20 }, (_, n) => ['aa', 'branch', `${n}`, 'kestrel mining partners']);
    const head = ['zz', '', '', 'kestrel mining partners'];
    const dictionary = await make(numbered([...many, ...chain, head]), { link: true, suffixIndex: false });
    const right = dirtied(many.slice(0, 300)).filter((row, n) => dictionary.link(row)[0].value === n);
    expect(right.length).toBeGreaterThan(285);
    expect(dictionary.link(many[5].map((part) => part.replace(/(\w\w+)/g, '$1x')))[0].value).toBe(5);
    expect(dictionary.link(['', '', 'qq', 'kestrel mining partners'])[0].key).toEqual(head);
  });

  test('sees through what a spreadsheet does to a number', async () => {
    const dictionary = await make(numbered([['Ada', '060638', '12345678901234567']]), { link: true });
    const [{ scores }] = dictionary.link(['Ada', '60638.0', '12345678901234568']);
    expect(scores[1]).toBe(1);
    expect(scores[2]).toBeLessThan(1);
  });

  test('takes any text', async () => {
    const long = 'word '.repeat(10_000);
    const dictionary = await make(
      numbered([
        ['a\0b', long],
        ['東京タワー', 'x'.repeat(200)],
      ]),
      { link: true },
    );
    expect(dictionary.link(['a\0b', long])[0]).toMatchObject({ value: 0, scores: [1, 1] });
    expect(dictionary.link(['東京タワ\ud800', 'x'.repeat(200)])[0].value).toBe(1);
    expect(dictionary.link([long + long, Uint8Array.of(255)])[0].scores).toEqual([0, null]);
    expect(dictionary.link(['', '?!'])).toEqual([]);
    expect((await make([], { link: true })).link(['a', 'b'])).toEqual([]);
  });

  test('checks its arguments', async () => {
    const dictionary = await make(numbered(keys.slice(0, 9)), { link: true });
    const model = dictionary.learn([]);
    const link = (options) => () => dictionary.link(keys[0], options);
    expect(() => dictionary.link(['a'])).toThrow('an array of 4 parts');
    expect(() => dictionary.learn('abc')).toThrow('keys must be an array');
    expect(() => dictionary.learn([keys[0], 'a'])).toThrow('keys[1] must be an array of 4 parts');
    expect(link({ minConfidence: 2 })).toThrow(RangeError);
    expect(link({ model: {} })).toThrow('a model that learn made');
    expect(link({ model: { ...model, record: { constant: null } } })).toThrow('model.record.constant must be a number');
    expect(link({ model: { ...model, version: 2 } })).toThrow(failure('UNSUPPORTED', 'later'));
    expect(link({ model: { ...model, parts: model.parts.slice(1) } })).toThrow(failure('BAD_INPUT', 'keys of 3 parts'));
  });

  test('and learn give the same in a pool', async () => {
    const dictionary = await make(numbered(keys), { link: true });
    const pool = createPool({ dictionaries: { register: dictionary }, threads: 1 });
    onTestFinished(() => pool.close());
    const register = pool.dictionary('register');
    const model = await register.learn(new Set(rows));
    const row = rows[1].with(0, null);
    expect(model).toEqual(dictionary.learn(rows));
    expect(await register.link(row, { model, limit: 2 })).toEqual(dictionary.link(row, { model, limit: 2 }));
    await expect(register.link(row, { signal: AbortSignal.abort() })).rejects.toThrow('aborted');
  });
});
