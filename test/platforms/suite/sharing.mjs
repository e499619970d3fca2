// Threads, and files that change while they are mapped.
import assert from 'node:assert/strict';
import { existsSync, linkSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { build, createPool, loader, open } from 'lookaside';
import { collect, digest, folderFor, NAMES } from './data.mjs';

export async function pool() {
  const path = join(folderFor('pool'), 'names');
  await build(path, NAMES);
  const threads = createPool({
    dictionaries: { names: path },
    worker: new URL('./task.mjs', import.meta.url),
    threads: 2,
  });
  try {
    const some = NAMES.slice(0, 500);
    const ids = await collect(threads.map(some.map(({ key }) => key)));
    assert.deepEqual(ids, [...some.keys()]);
    assert.deepEqual(await threads.dictionary('names').get(some[7].key), some[7].value);
    await assert.rejects(collect(threads.map(['no such key'])), { code: 'TASK_FAILED' });
    const records = some.map(({ key }) => ({ typed: `${key}x` }));
    return digest(await collect(threads.enrich(records, [{ dictionary: 'names', on: 'typed', match: 'fuzzy' }])));
  } finally {
    await threads.close();
  }
}

export async function oneMappingForAFile() {
  const [path, link, other] = ['names', 'link', 'other'].map((name) => join(folderFor('mappings'), name));
  for (const each of [path, other]) await build(each, ['same']);
  linkSync(path, link);
  const opened = [path, link, other].map((each) => open(each));
  const [first, second, third] = opened.map(({ handle }) => handle.mappings);
  for (const dictionary of opened) dictionary.close();
  assert.deepEqual(first, second);
  assert.notDeepEqual(first, third);
}

export async function reloads() {
  const folder = folderFor('reloads');
  for (const [name, options] of Object.entries({
    file: {},
    shards: { shards: 2 },
    pair: { kind: 'sparkey' },
    set: { kind: 'sparkey', shards: 2 },
  })) {
    const publish = (edition) => build(join(folder, name), [['edition', edition]], options);
    await publish('first');
    const first = open(join(folder, name));
    const threads = createPool({ dictionaries: { [name]: join(folder, name) }, threads: 1 });
    // The same edition again has the same shards' names.
    for (const edition of ['first', 'second']) {
      await Promise.all([publish(edition), publish(edition)]);
      await threads.reload(name);
      assert.equal(await threads.dictionary(name).get('edition'), edition);
    }
    assert.equal(first.get('edition'), 'first');
    first.close();
    await threads.close();
    await publish('third');
  }
  // Nothing is left of the files that were replaced while in use.
  return ['.', 'shards', 'set'].map((name) => readdirSync(join(folder, name)).sort());
}

export async function watching() {
  const path = join(folderFor('watching'), 'names');
  await build(path, [['edition', 1]]);
  loader.add('watched', path, { watch: true });
  assert.equal(loader.get('watched').get('edition'), 1);
  await build(path, [['edition', 2]]);
  while (loader.get('watched').get('edition') !== 2) await sleep(50);
}

/** Windows forbids that to its own programs, so the test does it from outside, as a file server would. */
export async function aFileCutShort() {
  await build('cut.dict', NAMES, { kind: 'hash' });
  const names = open('cut.dict');
  const keys = NAMES.map(({ key }) => key);
  assert.deepEqual(names.get(keys[1]), NAMES[1].value);
  writeFileSync('please-cut', '');
  while (existsSync('please-cut')) await sleep(20);
  assert.throws(() => names.getMany(keys), { code: 'FILE_CHANGED' });
  assert.throws(() => names.get(keys[1]), { code: 'FILE_CHANGED' });
  names.close();
}
