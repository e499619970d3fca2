import { build, merge, open } from 'lookaside';
import { afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { scratch } from '../support/scratch.js';

const file = scratch();
const path = file();
let dictionary;
let warnings;

beforeAll(async () => {
  await build(path, ['tea']);
  dictionary = open(path);
  return () => dictionary.close();
});
beforeEach(() => {
  warnings = [];
  vi.spyOn(process, 'emitWarning').mockImplementation((message) => warnings.push(message));
});
afterEach(() => vi.restoreAllMocks());

test.each([
  ['build', 'folds', 'fold', (options) => build(file(), ['tea'], options)],
  ['merge', 'tmpdir', 'tmpDir', (options) => merge(file(), [path], options)],
  ['open', 'key', 'keys', (options) => open(path, options).close()],
  ['entries', 'lte', 'lt', (options) => dictionary.entries(options)],
  ['fuzzy', 'maxDistance', 'maxEdits', (options) => dictionary.fuzzy('tee', options)],
  ['complete', 'limt', 'limit', (options) => dictionary.complete('t', options)],
  ['near', 'prefix', 'minPrefix', (options) => dictionary.near('t', options)],
  ['extract', 'boundary', 'boundaries', (options) => dictionary.extract('tea', options)],
])('%s warns once of %s, and names %s', async (owner, given, meant, call) => {
  await call({});
  await call({ [given]: 1 });
  await call({ [given]: 2 });
  expect(warnings).toEqual([`${owner} ignores the unknown option '${given}'. Did you mean '${meant}'?`]);
});

test('known options draw no warning, and endless unknown ones only a few', () => {
  dictionary.fuzzy('tee', { maxEdits: 1, limit: 1, exactPrefix: 0, transpositions: false });
  expect(warnings).toEqual([]);
  for (let n = 0; n < 1000; n++) expect(dictionary.fuzzy('tee', { [`name${n}`]: n })).toHaveLength(1);
  expect(warnings.length).toBeGreaterThan(0);
  expect(warnings.length).toBeLessThanOrEqual(20);
});
