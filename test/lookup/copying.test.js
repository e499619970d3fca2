/** Enrichment copies bytes where it can. Each test runs it again with that turned off, and wants the same of both. */
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { build } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { expect, test, vi } from 'vitest';
import { addon } from '../../dist/addon.js';
import { MANIFEST, manifestText, readManifest, shardNames } from '../../dist/dictionary/manifest.js';
import { CellType } from '../../dist/values/columns.js';
import { folder } from '../cli/run.js';
import { awkwardName, awkwardText, awkwardValue } from '../support/awkward.js';
import { collector } from './support.js';

const { path, file } = folder();
const KEYS = Array.from({ length: 40 }, (_, key) => `k${key}`);
const INPUTS = [
  [file('a.csv', `n,key\n${KEYS.map((key) => `1,${key}\n`).join('')}2,none\n`), {}],
  [path('a.csv'), { escapeFormulas: false, escape: 'backslash' }],
  ...[...'\t .-'].map((delimiter, index) => [
    file(`${index}.txt`, `n${delimiter}key\n${KEYS.map((key) => `a${delimiter}${key}\n`).join('')}`),
    { delimiter },
  ]),
  [file('a.jsonl', [...KEYS, 'none', ['k1', 'k2'], 'k3'].map((key) => `${JSON.stringify({ key })}\n`).join('')), {}],
];

async function outcome(input, lookup, options) {
  const output = collector();
  const result = await enrichFile(input, output, [{ on: 'key', as: 'x', ...lookup }], options).catch(String);
  return { result, text: typeof result === 'string' ? undefined : output.text() };
}

async function expectSame(lookup, inputs = INPUTS) {
  for (const [input, options] of inputs) {
    const copied = await outcome(input, lookup, options);
    vi.spyOn(addon, 'gather').mockImplementation((_, rows, columns) => {
      columns.types.fill(CellType.Pending);
      return rows.length;
    });
    const decoded = await outcome(input, lookup, options).finally(() => vi.restoreAllMocks());
    expect(copied).toEqual(decoded);
  }
}

const entries = fc
  .array(awkwardValue, { minLength: KEYS.length, maxLength: KEYS.length })
  .map((values) => values.map((value, index) => [KEYS[index], value]));
const choices = fc.record(
  {
    fields: fc.array(awkwardName, { minLength: 1, maxLength: 3 }),
    default: fc.constantFrom('=1', { a: 1, z: 2 }),
    match: fc.constant('fuzzy'),
    limit: fc.constant(2),
  },
  { requiredKeys: [] },
);

test('values come out as they would if they were decoded', async () => {
  const agrees = async (all, duplicates, lookup) => {
    await build(path('a.dict'), all, { duplicates });
    await expectSame({ dictionary: path('a.dict'), ...lookup });
  };
  const texts = fc.array(awkwardText, { minLength: KEYS.length, maxLength: KEYS.length });
  const values = fc.oneof(
    entries,
    entries,
    texts.map((all) => all.map((text, index) => [KEYS[index], text])),
  );
  const duplicates = fc.constantFrom('error', 'first', 'last', 'collect');
  await fc.assert(fc.asyncProperty(values, duplicates, choices, agrees), { seed: 16, numRuns: 20 });
});

test('so do those of shards that number their shapes differently', async () => {
  const [all] = fc.sample(entries, { seed: 16, numRuns: 1 });
  const folders = [path('forwards'), path('backwards')];
  await build(folders[0], all, { shards: 2 });
  await build(folders[1], all.toReversed(), { shards: 2 });
  const ids = folders.map((each, shard) => readManifest(each)[shard]);
  mkdirSync(path('mixed'));
  for (const [shard, name] of shardNames(ids).entries())
    copyFileSync(join(folders[shard], name), join(path('mixed'), name));
  writeFileSync(join(path('mixed'), MANIFEST), manifestText(ids));
  await expectSame({ dictionary: path('mixed') });
  const [input] = INPUTS.at(-1);
  const [mixed, whole] = await Promise.all(
    [path('mixed'), folders[0]].map((dictionary) => outcome(input, { dictionary })),
  );
  expect(mixed).toEqual({ result: expect.objectContaining({ rows: KEYS.length + 3 }), text: whole.text });
});

test('damage to any byte of a value has the same outcome, even in a field that is left out', async () => {
  await build(path('whole.dict'), [['k1', { a: 'mark', b: 'é東', c: 300 }]], { kind: 'hash' });
  const whole = readFileSync(path('whole.dict'));
  const start = whole.indexOf('mark') - 2;
  for (let at = start; at < start + 15; at++) {
    for (const byte of [0x22, 0x61, 0xa3, 0xff]) {
      const lookup = { dictionary: file(`${at}-${byte}.dict`, Buffer.from(whole).fill(byte, at, at + 1)) };
      await expectSame(
        at % 2 ? lookup : { ...lookup, fields: ['c', 'a'] },
        INPUTS.slice(0, 1).concat(INPUTS.slice(-1)),
      );
    }
  }
});

test('two damaged texts do not pass for being UTF-8 together', async () => {
  await build(path('halves.dict'), Object.entries({ k0: 'mark1', k1: '2mark' }), { kind: 'hash' });
  const bytes = readFileSync(path('halves.dict'));
  bytes[bytes.indexOf('mark1') + 4] = 0xc3;
  bytes[bytes.indexOf('2mark')] = 0xa9;
  const { result } = await outcome(path('a.csv'), { dictionary: file('damaged.dict', bytes) });
  expect(result).toMatch(/line 2: .* is damaged/);
});
