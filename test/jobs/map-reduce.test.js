import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { loader } from 'lookaside';
import { mapReduce, sideInput } from 'lookaside/jobs';
import { afterEach, describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { check, collect, counting, groupsOf, openFiles, PADDING, slowly, TINY, textKey } from './model.js';

const path = scratch();
const tmpDir = path('spills');
mkdirSync(tmpDir);
afterEach(() => process.platform === 'linux' && expect(openFiles(tmpDir)).toBe(0));

const moduleOf = (name) => new URL(`modules/${name}`, import.meta.url);
const job = (records, options) =>
  mapReduce(records, { worker: moduleOf('scripted.js'), threads: 2, tmpDir, ...options });

test.each(['gather.js', 'concatenate.cjs'])('%s equals the model', async (name) => {
  const key = fc.oneof(textKey, fc.constantFrom(new Uint8Array([255]), new Uint8Array([255, 0])));
  // Each worker meets the shapes in its own order.
  const value = fc.oneof(
    fc.bigInt(),
    fc.record({ a: fc.nat(), b: textKey, c: fc.constant(PADDING) }, { requiredKeys: [] }),
  );
  const records = fc.array(fc.array(fc.tuple(key, value), { maxLength: 6 }), { minLength: 500, maxLength: 1500 });
  await check(
    fc.asyncProperty(records, fc.boolean(), async (given, async) => {
      const results = await collect(job(async ? slowly(given) : given, { worker: moduleOf(name), ...TINY }));
      expect(results).toEqual(groupsOf(given.flat()));
    }),
    3,
  );
});

test('no records give no pairs', async () => {
  expect(await collect(job([]))).toEqual([]);
});

test('groups of every size around a batch of the sorter come whole, in order, and may be left unread', async () => {
  const sizes = [1, 400, 490, 500, 510, 1, 1, 1000, 5000, 2, 1500];
  const records = sizes.map((count, i) => ({ key: `k${String(i).padStart(2)}`, count, text: PADDING }));
  const small = [...counting(20_000, (i) => `z${String(i).padStart(5)}`)];
  const results = await collect(job([{ key: 'first', count: 5000, text: PADDING }, ...records, ...small]));
  expect(results).toEqual([
    ['first', 0],
    ...records.map(({ key, count }) => [key, count]),
    ...small.map((key) => [key, 1]),
  ]);
});

test("neither one record's pairs nor one key's values need fit in memory", () => {
  const script = `
    import { mapReduce } from 'lookaside/jobs';
    const records = [{ key: 'k', count: 40_000, text: '.'.repeat(8000) }];
    const options = { worker: new URL('${moduleOf('scripted.js')}'), threads: 1, memoryBytes: 16 << 20 };
    for await (const [, count] of mapReduce(records, options)) console.log(count, process.resourceUsage().maxRSS);`;
  writeFileSync(
    path('large.mjs'),
    script.replace('lookaside/jobs', new URL('../../dist/jobs/index.js', import.meta.url)),
  );
  const [count, peakKib] = execFileSync(process.execPath, [path('large.mjs')])
    .toString()
    .split(' ')
    .map(Number);
  expect(count).toBe(40_000);
  expect(peakKib * 1024).toBeLessThan(40_000 * 8000 * 0.8);
});

test('workers run side by side, and find the dictionaries', async () => {
  const side = await sideInput([['k', 'found']]);
  const meet = new Int32Array(new SharedArrayBuffer(4));
  const [[, values]] = await collect(job([{ meet }, { meet }, 'look up'], { dictionaries: { side } }));
  expect(new Set(values).size).toBe(3);
  expect(values[2]).toBe('found');
  side.close();
  expect(loader.stats()).toEqual([]);
});

describe('fails', () => {
  test.each([
    ['exit', 'TASK_FAILED', /map of .*scripted.js failed on record 2, 'exit': its worker died/],
    ['no pair', 'BAD_INPUT', /record 2, 'no pair': 'k' is no pair/],
    ['no value', 'BAD_INPUT', /record 2, 'no value': value is an instance of Set/],
    [() => {}, 'BAD_INPUT', 'Record 2 is not plain data'],
    ['reduce throws', 'TASK_FAILED', /reduce of .*scripted.js failed on the key 'reduce throws': out of luck/],
    ['reduce exits', 'TASK_FAILED', /the key 'reduce exits': its worker died/],
    ['reduce forgets', 'BAD_INPUT', /the key 'reduce forgets': the value is undefined/],
    ['reduce twice', 'TASK_FAILED', 'good for one pass'],
  ])('on %s', async (record, code, message) => {
    await expect(collect(job(['a', record, 'z'], { threads: 1 }))).rejects.toEqual(failure(code, message));
  });

  test('on a map that throws, with its error as the cause, while another hangs', async () => {
    const error = await collect(job(['throw', 'hang', 'hang'])).catch((thrown) => thrown);
    expect(error).toEqual(failure('TASK_FAILED', "failed on record 1, 'throw': out of luck"));
    expect(error.cause).toMatchObject({ name: 'RangeError', code: 'LUCK' });
  });

  test('on a module without reduce, before any mapping', async () => {
    writeFileSync(path('half.mjs'), 'export const map = () => process.exit();');
    const half = job([1], { worker: path('half.mjs'), threads: 1 });
    await expect(collect(half)).rejects.toEqual(failure('TASK_FAILED', "exports no function 'reduce'"));
  });

  test('at once on wrong arguments', () => {
    expect(() => mapReduce([], {})).toThrow(TypeError);
    expect(() => job([], { threads: 0 })).toThrow(RangeError);
    expect(() => job([], { worker: path('none.js') })).toThrow(failure('NOT_FOUND'));
  });
});

test('a break or an abort ends the job', async () => {
  for await (const _ of job(counting(10_000, String), TINY)) break;
  const controller = new AbortController();
  const endless = counting(Infinity, () => 'k');
  setTimeout(() => controller.abort(new Error('enough')), 200);
  await expect(collect(job(endless, { signal: controller.signal }))).rejects.toThrow('enough');
  expect(endless.next().done).toBe(true);
});
