import * as fs from 'node:fs';
import { devNull } from 'node:os';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build, LookasideError, open } from 'lookaside';
import { describe, expect, onTestFinished, test } from 'vitest';
import { built, KINDS } from '../support/dictionaries.js';
import { failure } from '../support/errors.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';
import { LINUX, UNIX } from '../support/systems.js';

const file = scratch();
const entriesOf = (count, tag) =>
  Array.from({ length: count }, (_, n) => ({
    key: `Key${n}`,
    value: n % 2 ? `${tag}${n}` : { tag, n: [n] },
    weight: n,
  }));

function written(bytes, name) {
  const path = file(name);
  fs.rmSync(path, { force: true });
  fs.writeFileSync(path, bytes);
  return path;
}

/** A call for each query that the dictionary's kind can answer. */
function queriesOn(dictionary) {
  const exact = [
    () => dictionary.get('Key1'),
    () => dictionary.has('x'),
    () => dictionary.getMany(['Key2', 'Key3']),
    () => [...dictionary.entries()],
  ];
  const searches = ['fuzzy', 'complete', 'longestPrefix', 'near', 'extract'].map(
    (name) => () => dictionary[name]('Key12', { maxEdits: 2 }),
  );
  return dictionary.info.kind === 'fst' ? [...exact, ...searches] : exact;
}

test('what is no dictionary is refused, saying why', () => {
  expect(() => open(file('absent'))).toThrow(failure('NOT_FOUND', 'absent'));
  expect(() => open(written(''))).toThrow(failure('BAD_FORMAT', 'is empty'));
  expect(() => open(written('name,population\n'))).toThrow(failure('BAD_FORMAT', 'is not a dictionary'));
  expect(() => open(file(''))).toThrow(failure('BAD_FORMAT', 'is a directory'));
  expect(() => open(devNull)).toThrow(failure('BAD_FORMAT', 'not a regular file'));
  for (const wrong of [undefined, 1, '', 'a\0b', {}, { mappings: 'x' }]) expect(() => open(wrong)).toThrow(TypeError);
  expect(() => open(file(), { keys: 'text' })).toThrow(RangeError);
});

describe.each(KINDS)('%s', (kind) => {
  async function sample(count = 20, tag = 'old') {
    const path = file();
    await build(path, entriesOf(count, tag), { kind, fold: ['case'] });
    return [path, fs.readFileSync(path)];
  }

  test('a newer version is refused', async () => {
    const [, bytes] = await sample();
    bytes[8] = 4;
    expect(() => open(written(bytes))).toThrow(failure('BAD_FORMAT', /version 4.*Upgrade/));
  });

  test('any truncation is refused', async () => {
    const [, bytes] = await sample();
    for (let length = 1; length < bytes.length; length++) {
      expect(() => open(written(bytes.subarray(0, length), 'cut'))).toThrow(
        failure('CORRUPT', /cut is damaged.*truncated/),
      );
    }
  });

  test('any flipped byte fails open or verify, and no query crashes or hangs', async () => {
    const [, bytes] = await sample();
    for (let at = 0; at < bytes.length; at++) {
      const damaged = Buffer.from(bytes);
      damaged[at] ^= at % 3 === 0 ? 0xff : 1 << (at % 8);
      let dictionary;
      const check = async () => {
        dictionary = open(written(damaged, 'flipped'), { keys: 'bytes' });
        await dictionary.verify();
      };
      await expect(check(), `byte ${at}`).rejects.toBeInstanceOf(LookasideError);
      const tolerate = (call) => {
        try {
          return call();
        } catch (error) {
          expect(error, `byte ${at}`).toBeInstanceOf(LookasideError);
        }
      };
      if (dictionary) tolerate(() => queriesOn(dictionary))?.forEach(tolerate);
      dictionary?.close();
    }
  });

  test('open handles keep the old answers when the file is replaced or deleted', async () => {
    const [path] = await sample();
    const old = open(pathToFileURL(path));
    const { handle } = old;
    const renewed = await built(path, entriesOf(20, 'new'), { kind });
    fs.rmSync(path);
    const viaHandle = open(handle);
    old.close();
    expect([viaHandle.get('Key1'), renewed.get('Key1')]).toEqual(['old1', 'new1']);
    viaHandle.close();
    expect(() => open(handle)).toThrow(failure('CLOSED', 'every thread has closed'));
    expect(() => open({ ...renewed.handle, registry: 1 })).toThrow(failure('CLOSED', 'another process'));
  });

  test.runIf(UNIX).each([
    ['cut to nothing', (path) => fs.truncateSync(path, 0)],
    ['cut in half', (path, size) => fs.truncateSync(path, size >> 1)],
    ['cut by one byte', (path, size) => fs.truncateSync(path, size - 1)],
    ['overwritten by a smaller one', async (path) => fs.copyFileSync((await sample(5, 'new'))[0], path)],
    [
      'overwritten by one of its size',
      async (path) => fs.writeFileSync(path, (await sample(2000, 'new'))[1], { flag: 'r+' }),
    ],
  ])('a file that is %s gives FILE_CHANGED', async (_, change) => {
    const [path, bytes] = await sample(2000);
    const dictionary = open(path);
    const queries = queriesOn(dictionary);
    await change(path, bytes.length);
    for (const query of queries) expect(query).toThrow(failure('FILE_CHANGED', path));
    await expect(dictionary.verify()).rejects.toEqual(failure('FILE_CHANGED'));
    await expect(dictionary.warm()).rejects.toEqual(failure('FILE_CHANGED'));

    fs.writeFileSync(path, bytes);
    const again = open(path);
    expect(again.get('Key1')).toBe('old1');
    expect(queries[0]).toThrow(failure('FILE_CHANGED'));
    again.close();
    dictionary.close();
  });
});

test.runIf(UNIX)('lookups need nothing writable, and create nothing', async () => {
  const folder = fs.mkdtempSync(file('read-only-'));
  await build(`${folder}/words`, ['word']);
  fs.chmodSync(folder, 0o555);
  fs.chmodSync(file(''), 0o755);
  const source = `
    import { open } from 'lookaside';
    if (process.getuid() === 0) process.setuid(65534);
    const words = open(process.argv[1]);
    await words.verify();
    console.log(JSON.stringify([words.fuzzy('wrod')[0].key, typeof words.residency()]));`;
  const hidden = process.getuid() === 0 && LINUX;
  expect(runScript(source, [`${folder}/words`], { env: { ...process.env, TMPDIR: folder } })).toEqual([
    'word',
    hidden ? 'undefined' : 'number',
  ]);
  expect(fs.readdirSync(folder)).toEqual(['words']);
  fs.chmodSync(folder, 0o755);
});

test.runIf(UNIX)('a bus error that is not ours still ends the process', async () => {
  const path = file();
  await build(path, ['a']);
  const source =
    "import { open } from 'lookaside'; open(process.argv[1]); process.kill(process.pid, 'SIGBUS'); setTimeout(() => {}, 5000)";
  expect(() => runScript(source, [path])).toThrow(/ended with (SIGBUS|1:[\s\S]*Sanitizer)/);
});

test('two copies of the package in one thread keep their own results and errors', async () => {
  const path = file();
  await build(path, [
    ['a', 1],
    ['b', 2],
  ]);
  // Inside the project, so that the copy finds the same addon and the same packages.
  const copy = fs.mkdtempSync(fileURLToPath(new URL('../../.dist-copy-', import.meta.url)));
  onTestFinished(() => fs.rmSync(copy, { recursive: true }));
  fs.cpSync(new URL('../../dist', import.meta.url), copy, { recursive: true });
  const source = `
    const copies = [await import('lookaside'), await import(process.argv[2])];
    const opened = copies.map(({ open }) => open(process.argv[1]));
    const ownErrors = copies.map(({ open, LookasideError }) => {
      try { open('absent'); } catch (error) { return error instanceof LookasideError; }
    });
    console.log(JSON.stringify([opened[0].get('a'), opened[1].get('b'), ownErrors, copies[0].loader.stats()]));`;
  expect(runScript(source, [path, `${copy}/index.js`])).toEqual([
    1,
    2,
    [true, true],
    [{ path, bytes: fs.statSync(path).size, references: 2 }],
  ]);
});

test('text that damage has left invalid is CORRUPT', async () => {
  const path = file();
  await build(path, [['k', 'value']]);
  const bytes = fs.readFileSync(path);
  bytes[bytes.indexOf('value')] = 0xff;
  const dictionary = open(written(bytes));
  expect(() => dictionary.get('k')).toThrow(failure('CORRUPT', 'not UTF-8'));
  dictionary.close();
});
