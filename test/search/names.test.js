import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, merge, open } from 'lookaside';
import { describe, expect, onTestFinished, test } from 'vitest';
import { lookaside } from '../cli/run.js';
import { built, keysOf } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const indexed = (entries, options) => built(file(), entries, { wordIndex: true, ...options });

function opened(path) {
  const dictionary = open(path);
  onTestFinished(() => dictionary.close());
  return dictionary;
}

describe('similar', () => {
  test('gives 1 to the very words, in any order and spelling', async () => {
    const names = await indexed(['Ada Quill', 'Ada Quist']);
    expect(names.fuzzy('Quill, Ada')).toEqual([]);
    for (const query of ['Quill, Ada', 'ÁDA  (quill)', Buffer.from('quill ada')]) {
      const [first, second] = names.similar(query);
      expect(first).toStrictEqual({ key: 'Ada Quill', value: true, weight: 0, score: 1 });
      expect(second.score).toBeLessThan(0.7);
    }
  });

  test('shows the doubt between a key with more words and one with a typo', async () => {
    const names = await indexed(['Harbour Prize for Poetry', 'Arbour Prize']);
    const scores = names.similar('Harbour Prize').map((match) => match.score);
    expect(scores).toEqual([expect.closeTo(0.8, 0.7), expect.closeTo(0.8, 0.7)]);
    expect(scores[0] - scores[1]).toBeLessThan(0.1);
  });

  test.each([
    ['an initial', 'J. Keane', 'John Keane', 'Ian Keane'],
    ['an abbreviation', 'Leeds Univ', 'Leeds University', 'Leeds Rhinos'],
    ['an acronym', 'US Senior Open', 'United States Senior Open', 'Irish Senior Open'],
    ['words run together', 'Redhill Mall', 'Red Hill Mall', 'Redhall Mall'],
    ['a remark in brackets', 'Going Gone (Dylan song)', 'Going Gone (song)', 'Song for Dylan'],
    ['a repeated word', 'Baden Baden', 'Baden-Baden', 'Baden'],
    ['the same number', 'League 2012', '2012 Premier League', 'League 2013'],
  ])('sees through %s', async (_, query, meant, other) => {
    const names = await indexed([meant, other, ...'ABCDEFGH'.split('').map((letter) => `${letter}zzz`)]);
    expect(keysOf(names.similar(query, { limit: 2 }))).toEqual([meant, other]);
  });

  test('finds two characters of Chinese inside a longer name', async () => {
    expect(keysOf((await indexed(['中国北京市', '上海'])).similar('北京'))).toEqual(['中国北京市']);
  });

  test('matches nothing without a word, a shared gram or a key', async () => {
    const names = await indexed(['', '!!', 'tea']);
    for (const query of ['', ' !! ', '\ud800', 'oak']) expect(names.similar(query)).toEqual([]);
    expect((await indexed([])).similar('tea')).toEqual([]);
  });

  test('takes bytes that are no text as a gap between words', async () => {
    const key = Uint8Array.of(...Buffer.from('ada'), 0xff, ...Buffer.from('quill'));
    const names = await indexed([key], { keys: 'bytes' });
    expect(names.similar('Quill\ud800Ada')).toMatchObject([{ key, score: 1 }]);
  });

  test('reads only as much of a query as a key can hold', async () => {
    const names = await indexed(['Ada Quill', 'York']);
    expect(names.similar(`${'quill ada '.repeat(500_000)}york`, { minScore: 0.9 })).toMatchObject([
      { key: 'Ada Quill' },
    ]);
  });

  test.each([
    [{ minScore: 70 }, RangeError],
    [{ minScore: Number.NaN }, RangeError],
    [{ minScore: '0.7' }, TypeError],
    [{ limit: -1 }, RangeError],
  ])('refuses %o', async (options, error) => {
    const names = await indexed(['tea']);
    expect(() => names.similar('tea', options)).toThrow(error);
  });
});

test('completeWords takes words in any order, and the last as a start', async () => {
  const weights = { 'New York': 8, York: 4, 'Yorkshire, North': 5, 'Newark (New Jersey)': 6 };
  const names = await indexed(Object.entries(weights).map(([key, weight]) => ({ key, weight })));
  expect(names.completeWords('york ne')).toStrictEqual([{ key: 'New York', value: true, weight: 8, distance: 0 }]);
  expect(keysOf(names.completeWords('YOR'))).toEqual(['New York', 'Yorkshire, North', 'York']);
  expect(keysOf(names.completeWords('ne'))).toEqual(['New York', 'Newark (New Jersey)']);
  expect(names.completeWords('yor new')).toEqual([]);
  expect(names.completeWords('', { limit: 2 })).toEqual(names.complete('', { limit: 2 }));
});

describe('the word index', () => {
  const random = seeded(3);
  const word = () => Array.from({ length: 2 + random(5) }, () => 'abcdeé東'[random(7)]).join('');
  const entries = [...new Set(Array.from({ length: 3000 }, () => `${word()} ${word()}`))].map((key) => ({
    key,
    weight: random(9),
  }));

  test.each([{ kind: 'fst' }, { kind: 'hash' }])(
    'is added to %o by the merge that the error names',
    async (options) => {
      const path = file();
      const plain = await built(path, ['Ada Quill'], options);
      expect(plain.info.wordIndex).toBeUndefined();
      for (const method of ['similar', 'completeWords']) {
        expect(() => plain[method]('ada')).toThrow(failure('UNSUPPORTED', `lookaside merge ${path} --word-index -o`));
      }
      await lookaside(['merge', path, '--word-index', '-o', path]);
      expect(await lookaside(['similar', path, 'Quill, Ada', '--min-score', '1'])).toMatchObject({
        out: 'Ada Quill\t1\t0\ttrue\n',
      });
      expect(await lookaside(['complete', path, 'quill a', '--words'])).toMatchObject({
        out: 'Ada Quill\t0\t0\ttrue\n',
      });
    },
  );

  test.each([{ kind: 'hash' }, { kind: 'sparkey' }, { ranges: 'number' }])('cannot go with %o', async (options) => {
    await expect(build(file(), [], { ...options, wordIndex: true })).rejects.toThrow(
      failure('UNSUPPORTED', 'wordIndex'),
    );
  });

  test('has the same bytes under any budget, in any order, and from a merge', async () => {
    const paths = [file(), file(), file()];
    await build(paths[0], entries, { wordIndex: true });
    await build(paths[1], entries.toReversed(), { wordIndex: true, memoryBytes: 1 });
    await merge(paths[2], [paths[0]], { wordIndex: true });
    for (const path of paths) expect(readFileSync(path).equals(readFileSync(paths[0]))).toBe(true);
  });

  test('is of no use to a shard that is opened alone', async () => {
    const path = file();
    await build(path, entries, { wordIndex: true, shards: 2 });
    for (const name of readdirSync(path).filter((each) => each.endsWith('.dict'))) {
      expect(() => opened(join(path, name)).similar('abc')).toThrow(failure('UNSUPPORTED', 'no word index'));
    }
  });

  test('fails verify when it is damaged, and a search then answers or says so', async () => {
    const path = file();
    await build(path, entries.slice(0, 400), { wordIndex: true });
    const good = readFileSync(path);
    const row = [64, 96, 128, 160, 192, 224, 256].find((at) => good.readUInt32LE(at) === 9);
    const [start, length] = [8, 16].map((field) => Number(good.readBigUInt64LE(row + field)));
    for (let round = 0; round < 60; round++) {
      const bad = Buffer.from(good);
      // The table of pieces is at the end.
      bad[round % 3 === 0 ? start + length - 1 - random(160) : start + random(length)] ^= 1 + random(255);
      const damaged = file();
      writeFileSync(damaged, bad);
      const dictionary = opened(damaged);
      await expect(dictionary.verify()).rejects.toThrow(failure('CORRUPT', 'checksum'));
      for (const method of ['similar', 'completeWords']) {
        try {
          for (const { key } of entries.slice(0, 20)) dictionary[method](key);
        } catch (error) {
          expect(['CORRUPT', 'UNSUPPORTED']).toContain(error.code);
        }
      }
    }
  });
});
