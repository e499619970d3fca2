import { appendFileSync, copyFileSync, readFileSync, renameSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, createPool, open } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { UNIX } from '../support/systems.js';
import { copySparkey, edit, opened, SPARKEY, sparkeyAbsent, sparkeyEntries, sparkeyPath } from './fixtures.js';

const file = scratch();
const AS_BYTES = { keys: 'bytes', values: 'bytes' };
const text = (bytes) => Buffer.from(bytes).toString();
const part = (directory, shard, extension) => join(directory, `part-0000${shard}-of-00003${extension}`);

test.each(SPARKEY)('%s lists in the order of its log, and misses its dead keys', (name) => {
  const dictionary = opened(sparkeyPath(name), AS_BYTES);
  expect([...dictionary.entries()]).toEqual(sparkeyEntries(name));
  const absent = sparkeyAbsent(name);
  expect(dictionary.getMany(absent)).toEqual(absent.map(() => undefined));
});

describe('a store', () => {
  const [{ key, value }] = sparkeyEntries('plain-h32');

  test.each(['', '.spi', '.spl'])('opens by its base name and "%s", and gives strings', (extension) => {
    const dictionary = opened(sparkeyPath('plain-h32') + extension);
    expect(dictionary.get(text(key))).toBe(text(value));
    expect(dictionary.info).toMatchObject({ format: 'sparkey', kind: 'sparkey', version: 1, shards: 1 });
  });

  test('is told by its content, not its name', async () => {
    await build(file('ours.spi'), ['key']);
    expect(opened(file('ours.spi')).info.format).toBe('lookaside');
    copyFileSync(sparkeyPath('single.spi'), file('renamed'));
    expect(() => open(file('renamed'))).toThrow(failure('BAD_FORMAT', 'one half of a Sparkey store'));
  });

  test('with a value that is not UTF-8 says how to read it', async () => {
    await build(file('binary'), [['k', Uint8Array.of(0xff)]], { kind: 'sparkey' });
    expect(() => opened(file('binary')).get('k')).toThrow(failure('UNSUPPORTED', "values: 'bytes'"));
  });

  test.each(['.spi', '.spl'])('without its %s is not found', (extension) => {
    const path = copySparkey('single', file());
    rmSync(path + extension);
    expect(() => open(path)).toThrow(failure('NOT_FOUND', path + extension));
  });

  test.each([
    ['.spi', 4, 2, 'BAD_FORMAT', 'version 2.1'],
    ['.spl', 8, 1, 'BAD_FORMAT', 'version 1.1'],
    ['.spl', 0, 0, 'BAD_FORMAT', 'not a Sparkey log'],
    ['.spl', 64, 3, 'BAD_FORMAT', 'compression number 3'],
    ['.spl', 12, 5, 'CORRUPT', 'is not the index of'],
    ['.spi', 68, 5, 'CORRUPT', 'unknown size'],
    ['.spi', 76, 0, 'CORRUPT', 'contradicts itself'],
    ['.spi', 92, 64, 'CORRUPT', 'contradicts itself'],
  ])('whose %s has at %i the number %i is refused', (extension, offset, number, code, reason) => {
    const path = copySparkey('plain-h32', file());
    edit(path + extension, (bytes) => bytes.writeUInt32LE(number, offset));
    expect(() => open(path)).toThrow(failure(code, reason));
  });

  test('goes on answering while its log is appended to, also through a handle', () => {
    const path = copySparkey('plain-h32', file());
    const dictionary = opened(path, AS_BYTES);
    const log = readFileSync(`${path}.spl`);
    appendFileSync(`${path}.spl`, Buffer.from('0303616278797a', 'hex'));
    log.writeBigUInt64LE(BigInt(log.length + 7), 32);
    writeFileSync(`${path}.spl`, log.subarray(0, 84), { flag: 'r+' });
    for (const each of [dictionary, opened(dictionary.handle, AS_BYTES), opened(path, AS_BYTES)]) {
      expect(each.getMany([key, 'ab'])).toEqual([value, undefined]);
    }
  });

  test.runIf(UNIX).each(['.spi', '.spl'])('whose %s is cut short while open says so', (extension) => {
    const path = copySparkey('snappy-h32', file());
    const dictionary = opened(path);
    truncateSync(path + extension, 200);
    expect(() => [...dictionary.entries()]).toThrow(failure('FILE_CHANGED', path + extension));
  });

  test('fails verify for a changed key, and for a lost slot', async () => {
    const [first, second] = [copySparkey('plain-h32', file()), copySparkey('plain-h32', file())];
    edit(`${first}.spl`, (bytes) => bytes[bytes.indexOf(key, 84)]++);
    await expect(opened(first).verify()).rejects.toEqual(failure('CORRUPT', 'does not lead to the key'));
    edit(`${second}.spi`, (bytes) => bytes.fill(0, 112, 112 + 8 * 8));
    await expect(opened(second).verify()).rejects.toEqual(failure('CORRUPT', `${second}.spi`));
  });

  test('may be closed while it is verified', async () => {
    const dictionary = open(sparkeyPath('zstd-h64'));
    const verifying = dictionary.verify();
    dictionary.close();
    await expect(verifying).resolves.toBeUndefined();
  });
});

describe('a set', () => {
  test('opens as Scio names it, with a star, beside other files', () => {
    const path = copySparkey('scio-string-3', file());
    writeFileSync(join(path, '_SUCCESS'), '');
    const dictionary = opened(join(path, '*'));
    expect([dictionary.size, dictionary.info.shards]).toEqual([sparkeyEntries('scio-string-3').length, 3]);
  });

  test.each([[['.spi']], [['.spl']], [['.spi', '.spl']]])("without a shard's %s is an error", (extensions) => {
    const path = copySparkey('scio-string-3', file());
    for (const extension of extensions) rmSync(part(path, 2, extension));
    expect(() => open(path)).toThrow(failure('NOT_FOUND', /missing a shard.*part-00002/));
  });

  test('with parts of another is refused', () => {
    const path = copySparkey('scio-string-3', file());
    copySparkey('single', join(path, 'part-00000-of-00002'));
    expect(() => open(path)).toThrow(failure('BAD_FORMAT', '2 and 3 shards'));
  });

  test('whose shards were swapped does not pass for a run of misses', () => {
    const path = copySparkey('scio-string-3', file());
    for (const extension of ['.spi', '.spl']) {
      for (const [from, to] of [
        [1, 9],
        [2, 1],
        [9, 2],
      ])
        renameSync(part(path, from, extension), part(path, to, extension));
    }
    expect(() => open(path)).toThrow(failure('BAD_FORMAT', 'belongs in another shard'));
  });

  test("with compressed shards is read by a pool's workers", async () => {
    const entries = sparkeyEntries('scio-bytes-3');
    const pool = createPool({ dictionaries: { set: opened(sparkeyPath('scio-bytes-3'), AS_BYTES) }, threads: 1 });
    try {
      const values = await pool.dictionary('set').getMany(entries.map(({ key }) => key));
      expect(values).toEqual(entries.map(({ value }) => value));
    } finally {
      await pool.close();
    }
  });
});
