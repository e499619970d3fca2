// Files that were written elsewhere open here, and files that are written here have the same bytes as elsewhere.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, merge, open } from 'lookaside';
import { groupSort } from 'lookaside/jobs';
import { collect, digest, digestFiles, folderFor, NAMES } from './data.mjs';

async function contentOf(path) {
  const dictionary = open(path, { keys: 'bytes', values: 'bytes' });
  try {
    await dictionary.verify();
    const entries = [...dictionary.entries()];
    assert.equal(entries.length, dictionary.size);
    const values = dictionary.info.ranges ? [] : dictionary.getMany(entries.map(({ key }) => key));
    return digest([entries, values]);
  } finally {
    dictionary.close();
  }
}

async function contentsOf(folders, pattern) {
  const contents = {};
  for (const folder of folders) {
    for (const name of readdirSync(join('fixtures', folder)).filter((each) => pattern.test(each))) {
      contents[`${folder}/${name}`] = await contentOf(join('fixtures', folder, name));
    }
  }
  assert.ok(Object.keys(contents).length > 20);
  return contents;
}

export const goldenFiles = () => contentsOf(['version-1', 'version-2', 'word-index', 'hash-index'], /\.dict$/);

export const keyviAndSparkeyFiles = () => contentsOf(['keyvi', 'sparkey'], /^(?!stale).*(\.kv|\.spi|-3)$/);

export async function builds() {
  const folder = folderFor('builds');
  const texts = NAMES.map(({ key, value }) => [key, value.note]);
  const ranges = NAMES.map(({ value }, n) => ({ key: `10.${n >> 8}.${n & 255}.0/${24 + (n % 5)}`, value }));
  const parts = NAMES.map((entry, n) => ({ ...entry, key: [`shop ${n % 7}`, entry.key] }));
  // The last is longer than the buffer of a file that is being written.
  const repeated = [...texts, ...texts, ['long', 'é'.repeat(3 << 20)]];
  for (const [name, entries, options] of [
    ['fst', NAMES, { fold: ['case', 'accents', 'spacing'], wordIndex: true }],
    ['hash', NAMES, { kind: 'hash' }],
    ['sparkey', texts, { kind: 'sparkey' }],
    ['shards', NAMES, { shards: 3, wordIndex: true }],
    ['compressed', NAMES, { compress: true }],
    ['spilled', repeated, { memoryBytes: 1 << 18, duplicates: 'collect' }],
    ['ranges', ranges, { ranges: 'ip' }],
    ['parts', parts, { kind: 'hash' }],
  ]) {
    await build(join(folder, name), entries, options);
    await contentOf(join(folder, name));
  }
  await merge(join(folder, 'merged'), [join(folder, 'shards')]);
  return digestFiles(folder);
}

export async function longPaths() {
  const folder = join(folderFor('long'), ...Array(4).fill('a folder with a long name'.repeat(4)));
  mkdirSync(folder, { recursive: true });
  await build(join(folder, 'names'), NAMES.slice(0, 100), { shards: 2 });
  return contentOf(join(folder, 'names'));
}

export async function refusals() {
  const path = (name) => join(folderFor('refusals'), name);
  await build(path('damaged'), NAMES, { kind: 'hash' });
  const bytes = readFileSync(path('damaged'));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(path('damaged'), bytes);
  writeFileSync(path('text'), 'no dictionary');
  await assert.rejects(contentOf(path('damaged')), { code: 'CORRUPT' });
  assert.throws(() => open(path('text')), { code: 'BAD_FORMAT' });
  assert.throws(() => open(path('missing')), { code: 'NOT_FOUND', message: /żółć 東京/ });
  await assert.rejects(build(path('twice'), [NAMES[0], [NAMES[0].key, 1]]), { code: 'DUPLICATE_KEY' });
  assert.ok(!existsSync(path('twice')));
}

export async function sortsThatSpill() {
  const pairs = NAMES.map(({ key, value }) => [key.split(' ')[0], value]);
  const sorted = groupSort(pairs, { memoryBytes: 1 << 18, tmpDir: folderFor('sorts') });
  const groups = await collect(sorted.foldLeftByKey(0, (hash, { id }) => (hash * 31 + id) % 1_000_003));
  assert.equal(groups.length, 17);
  return digest(groups);
}
