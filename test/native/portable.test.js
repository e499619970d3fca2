import { readdirSync, readFileSync } from 'node:fs';
import { sep } from 'node:path';
import { expect, test } from 'vitest';

const native = new URL('../../native/', import.meta.url);

/** Conditions, extensions that MSVC lacks, the system's headers, and a type whose width differs on Windows. */
const UNPORTABLE =
  /^#\s*if|^#pragma (?!once|pack)|__builtin|__attribute__|__u?int128|gnu::|<(?!napi)[\w/]+\.h>|\bssize_t|\blong\b/;

test('only native/io knows the compiler and the system', () => {
  const files = readdirSync(native, { recursive: true })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => /\.(cpp|h|inc)$/.test(name) && !name.startsWith('io/'));
  const code = (name) => readFileSync(new URL(name, native), 'utf8').replace(/\/\/.*|"(\\.|[^"\\\n])*"/g, '');
  const found = files.flatMap((name) =>
    code(name)
      .split('\n')
      .filter((line) => UNPORTABLE.test(line))
      .map((line) => `${name}: ${line}`),
  );
  expect(files.length).toBeGreaterThan(100);
  expect(found).toEqual([]);
});
