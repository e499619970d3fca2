import { createReadStream, existsSync, readFileSync } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { buildFromFiles, readRecords } from 'lookaside/files';
import { expect, test, vi } from 'vitest';
import { folder, lookaside } from '../cli/run.js';
import { builtFrom, recordsOf } from './support.js';

const { path, file } = folder();
const CSV = 'name,code,size\nKraków,PL,7\nOslo,NO,5\n';
const RECORDS = [
  { name: 'Kraków', code: 'PL', size: '7' },
  { name: 'Oslo', code: 'NO', size: '5' },
];

async function* fromOneBuffer(text) {
  const buffer = new Uint8Array(1);
  for (buffer[0] of Buffer.from(text)) yield buffer;
}

test.each([
  ['an array of paths', () => [file('a.csv', CSV)]],
  ['one path', () => file('a.csv', CSV)],
  ['a URL', () => [pathToFileURL(file('a.csv', CSV))]],
  ['a Node.js stream', () => createReadStream(file('a.csv', CSV))],
  ['a stream of text', () => Readable.from([CSV])],
  ['a web stream', () => new Blob([CSV]).stream()],
  ['a generator that uses its buffer again', () => fromOneBuffer(CSV)],
])('the input may be %s', async (_, inputs) => {
  expect((await recordsOf(inputs())).records).toEqual(RECORDS);
  expect(await builtFrom(inputs(), { key: 'code', value: ['name'], weight: 3 })).toEqual({
    entries: [
      ['NO', 'Oslo', 5],
      ['PL', 'Kraków', 7],
    ],
    warnings: [],
  });
});

test('every format gives objects', async () => {
  const inputs = [
    file('w.txt', 'one\n\ntwo\n'),
    file('j.json', '[{"a":1},[2,3],"x"]'),
    file('p.csv', '__proto__,b\n1\n'),
  ];
  const { records, warnings } = await recordsOf(inputs);
  expect(JSON.stringify(records)).toBe(
    '[{"key":"one"},{"key":"two"},{"a":1},{"1":2,"2":3},{"key":"x"},{"__proto__":"1","b":""}]',
  );
  expect(warnings).toEqual([expect.stringContaining('p.csv, line 2 has fewer cells')]);
});

test('a build writes the bytes that the command does', async () => {
  const input = file('b.txt', 'a|1\nA|2\n');
  await lookaside(['build', input, '-o', path('1'), ...'--no-header --delimiter | --fold case --value 2'.split(' ')]);
  const built = await buildFromFiles(path('2'), [input], { header: false, delimiter: '|', fold: ['case'], value: [2] });
  expect(readFileSync(path('2'))).toEqual(readFileSync(path('1')));
  expect(built).toEqual({ size: 2, bytes: readFileSync(path('2')).length });
});

test('the records before a faulty one come before its error', async () => {
  const seen = [];
  const reading = async () => {
    for await (const { k } of readRecords([file('f.csv', 'k,v\na,1\nb,2\nc,3,4\n')])) seen.push(k);
  };
  await expect(reading()).rejects.toMatchObject({ code: 'BAD_INPUT', message: expect.stringContaining('line 4') });
  expect(seen).toEqual(['a', 'b']);
});

test('a stream is ended by leaving the loop, and by an abort while it is silent', async () => {
  const left = new PassThrough();
  left.write('{"a":1}\n{"a":2}\n{"a":3}\n');
  for await (const _ of readRecords(left, { format: 'jsonl' })) break;
  await vi.waitFor(() => expect(left.destroyed).toBe(true));

  for (const silent of [new PassThrough(), new ReadableStream()]) {
    const signal = AbortSignal.timeout(20);
    await expect(recordsOf(silent, { signal })).rejects.toMatchObject({ name: 'TimeoutError' });
  }
  const signal = AbortSignal.timeout(20);
  await expect(buildFromFiles(path('never'), new PassThrough(), { signal })).rejects.toThrow(/timeout/);
  expect(existsSync(path('never'))).toBe(false);
});

test('a stream that fails before it is read fails the call, not the process', async () => {
  await expect(builtFrom(createReadStream(path('none')))).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test.each([
  [[], {}, TypeError, 'inputs'],
  [[7], {}, TypeError, 'a path'],
  [Readable.from([{}]), {}, TypeError, 'bytes or text'],
  [['a.csv'], { delimiter: ';;' }, RangeError, 'one ASCII character'],
  [['a.csv'], { header: 'no' }, TypeError, 'header'],
  [['a.csv'], { skip: -1 }, RangeError, 'skip'],
  [['a.csv'], { format: 'xml' }, RangeError, 'format'],
  [['a.csv'], { encoding: 'klingon' }, TypeError, 'unknown encoding'],
  [['a.csv'], { onWarning: true }, TypeError, 'onWarning'],
])('%j with %j is refused', async (inputs, options, kind, message) => {
  for (const call of [recordsOf, builtFrom]) {
    const error = await call(inputs instanceof Readable ? Readable.from([{}]) : inputs, options).catch(
      (error) => error,
    );
    expect([error instanceof kind, error.message]).toEqual([true, expect.stringContaining(message)]);
  }
});

test('a dictionary may not replace its input, and - is a file', async () => {
  await expect(buildFromFiles(file('own.csv', CSV), [path('own.csv')])).rejects.toThrow('would replace its input');
  await expect(recordsOf(['-'])).rejects.toMatchObject({ code: 'NOT_FOUND' });
});

test('an unknown option draws a process warning', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  await builtFrom([file('a.csv', CSV)], { delimeter: ';' });
  expect(warn.mock.calls.map(([message]) => message)).toEqual([expect.stringContaining("'delimiter'")]);
  warn.mockRestore();
});
