/** Enrichment takes memory by the batch, however many answers, or files, there are. */
import { mkdirSync } from 'node:fs';
import { build } from 'lookaside';
import { afterEach, expect, test, vi } from 'vitest';
import { Reader } from '../../dist/dictionary/reader.js';
import { folder } from '../cli/run.js';
import { range } from '../pool/support.js';
import { runScript } from '../support/process.js';
import { LINUX, limitedTo } from '../support/systems.js';
import { enrichToText } from './support.js';

const { path, file } = folder();
const MIB = 2 ** 20;

afterEach(() => vi.restoreAllMocks());

/** Returns a function that gives the size of the largest answer that a dictionary has given since. */
function watchAnswers() {
  let largest = 0;
  for (const method of ['lookUp', 'findSome']) {
    const real = Reader.prototype[method];
    vi.spyOn(Reader.prototype, method).mockImplementation(function (...call) {
      const rows = real.apply(this, call);
      largest = Math.max(largest, rows.length);
      return rows;
    });
  }
  return () => largest;
}

test.each(['similar', 'fuzzy'])('all the matches of %s come a few records at a time', async (match) => {
  const names = range(200).map((n) => [`acme ${n}`, 'x'.repeat(3000)]);
  await build(path('names.dict'), names, { wordIndex: true });
  await build(path('ids.dict'), Object.entries(range(50).map((n) => `#${n}`)));
  const input = file(
    'in.csv',
    `id,name\n${range(50)
      .map((n) => `${n}, acme ${n}\u00a0\n`)
      .join('')}`,
  );
  const lookups = [
    { dictionary: path('ids.dict'), on: 'id', as: 'own' },
    { dictionary: path('names.dict'), on: 'name', as: 'm', match, limit: Infinity, minScore: 0, maxEdits: 3 },
  ];
  const largest = watchAnswers();
  const warnings = [];
  const { text, ...counts } = await enrichToText(input, lookups, { threads: 1, onWarning: (it) => warnings.push(it) });
  expect(largest()).toBeLessThan(10 * MIB);
  expect(counts).toMatchObject({ rows: 50, lookups: [{ matched: 50 }, { matched: 50 }] });
  expect(warnings).toEqual([expect.stringContaining('line 2 and 49 other rows have a key that was looked up')]);
  const rows = text
    .split('\n')
    .slice(1, -1)
    .map((line) => line.split(','));
  expect(rows.map((cells) => `${cells[0]} ${cells[2]} ${cells.at(-1)}`)).toEqual(
    range(50 * 200).map((n) => `${Math.floor(n / 200)} #${Math.floor(n / 200)} ${1 + (n % 200)}`),
  );
});

test('so do large values, also for records with arrays of keys', async () => {
  const valueFor = (n) => `${n}`.padEnd(MIB, '.');
  await build(path('large.dict'), Object.entries(range(12).map(valueFor)));
  const keys = [...range(9), [1, 2], [], range(12), 'none', 3];
  const input = file('in.jsonl', keys.map((key) => `${JSON.stringify({ key })}\n`).join(''));
  const largest = watchAnswers();
  const { text } = await enrichToText(input, [{ dictionary: path('large.dict'), on: 'key', as: 'v' }], { threads: 1 });
  expect(largest()).toBeLessThan(13 * MIB);
  const shortened = text
    .replace(/\.{1000,}/g, '')
    .trim()
    .split('\n');
  const expected = keys.map((key) => ({ key, v: key === 'none' ? null : (key.map?.(String) ?? `${key}`) }));
  expect(shortened.map((line) => JSON.parse(line))).toEqual(expected);
});

test('a small file among many takes small buffers', async () => {
  await build(path('one.dict'), [['a', 1]]);
  mkdirSync(path('parts'));
  for (const n of range(200)) file(`parts/part-${n}.csv`, `n,key\n${n},a\n`);
  const allocate = vi.spyOn(Buffer, 'allocUnsafeSlow');
  const { text } = await enrichToText(path('parts'), [{ dictionary: path('one.dict'), on: 'key' }], { threads: 1 });
  expect(text).toBe(
    `n,key,one\n${range(200)
      .map((n) => `${n},a,1\n`)
      .join('')}`,
  );
  expect(allocate.mock.calls.reduce((sum, [bytes]) => sum + bytes, 0)).toBeLessThan(10 * MIB);
});

test.runIf(LINUX)('a want of descriptors for workers leaves the calling thread to carry on alone', async () => {
  await build(path('words.dict'), [['word', 1]]);
  const source = `
    import { closeSync, openSync } from 'node:fs';
    import { Writable } from 'node:stream';
    import { enrichFile } from 'lookaside/files';
    async function* rows() {
      yield 'key\\n';
      for (let sent = 0; sent < 21; sent++) yield 'ward\\n'.repeat(20_000);
    }
    const held = [];
    const starve = (_piece, _encoding, done) => {
      try {
        for (;;) held.push(openSync(process.argv[1]));
      } catch {}
      done();
    };
    const lookups = [{ dictionary: process.argv[1], on: 'key', match: 'fuzzy' }];
    const result = await enrichFile(rows(), new Writable({ write: starve }), lookups, { format: 'csv', threads: 2 });
    for (const descriptor of held) closeSync(descriptor);
    console.log(JSON.stringify(result));`;
  expect(runScript(source, [path('words.dict')], { under: limitedTo('nofile=64') })).toEqual({
    rows: 420_000,
    lookups: [{ matched: 420_000, missed: 0, ties: 0 }],
  });
});
