import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, loader } from 'lookaside';
import { expect, onTestFinished, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { mappingsOf } from './support.js';

const file = scratch();

async function holding(version, path = file()) {
  await build(path, [['version', version]]);
  return path;
}

test('opens on the first get, once, and ignores close', async () => {
  const path = file();
  loader.add('once', pathToFileURL(path));
  const { bytes } = await build(path, [['version', 1]]);
  expect(mappingsOf(path)).toEqual([]);

  const dictionary = loader.get('once');
  dictionary.close();
  dictionary[Symbol.dispose]();
  expect(loader.get('once')).toBe(dictionary);
  expect(dictionary.get('version')).toBe(1);
  expect(mappingsOf(path)).toEqual([{ path, bytes, references: 1 }]);
});

test('the same object follows a reload, and the old file is unmapped', async () => {
  const path = await holding(1);
  loader.add('reloaded', path);
  const dictionary = loader.get('reloaded');
  await holding(2, path);
  expect(dictionary.get('version')).toBe(1);
  loader.reload('reloaded');
  expect(dictionary.get('version')).toBe(2);
  expect(mappingsOf(path)).toHaveLength(1);

  loader.add('reloaded', await holding(3));
  expect(dictionary.get('version')).toBe(3);
  expect(mappingsOf(path)).toEqual([]);
});

test('a failed reload or move keeps the old file and the old path', async () => {
  const path = await holding(1);
  loader.add('kept', path);
  const dictionary = loader.get('kept');
  writeFileSync(file('junk'), 'This is no dictionary. '.repeat(100));
  renameSync(file('junk'), path);
  expect(() => loader.reload('kept')).toThrow(failure('BAD_FORMAT', path));
  expect(() => loader.add('kept', file('absent'))).toThrow(failure('NOT_FOUND'));
  expect(dictionary.get('version')).toBe(1);

  await holding(2, path);
  loader.reload('kept');
  expect(dictionary.get('version')).toBe(2);
});

test('looks for other names along LOOKASIDE_PATH, then in the working directory', async () => {
  const folders = ['first', 'second', 'working'].map((name) => file(name));
  for (const [index, folder] of folders.entries()) {
    mkdirSync(folder);
    for (const name of ['a', 'b', 'c'].slice(0, index + 1)) await holding(index, join(folder, name));
  }
  const before = process.cwd();
  process.chdir(folders[2]);
  vi.stubEnv('LOOKASIDE_PATH', [folders[0], '', file('absent'), folders[1]].join(delimiter));
  onTestFinished(() => {
    process.chdir(before);
    vi.unstubAllEnvs();
  });
  expect(['a', 'b', 'c'].map((name) => loader.get(name).get('version'))).toEqual([0, 1, 2]);
  expect(() => loader.get('d')).toThrow(failure('NOT_FOUND', /'d'.*first.*second.*working.*loader\.add/));
});

test('refuses wrong arguments', () => {
  expect(() => loader.get()).toThrow(TypeError);
  expect(() => loader.reload('')).toThrow(TypeError);
  expect(() => loader.add('name', 7)).toThrow(TypeError);
});
