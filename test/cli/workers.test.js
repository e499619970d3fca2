import { parse } from 'csv-parse/sync';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { onlyWorkers } from '../lookup/support.js';
import { folder, lookaside, parseLines } from './run.js';

// Fuzzy lookups go to workers in chunks of 16 KiB, so these inputs cross many chunks.
const ROWS = Array.from({ length: 6000 }, (_, i) => ({ note: `a,"b"\r\n${'é\n'.repeat(i % 7)}`, k: `key${i}` }));
const CSV = `note,k\r\n${ROWS.map(({ note, k }) => `"${note.replaceAll('"', '""')}",${k}\r\n`).join('')}`;
const LAST_LINE = CSV.split('\n').length;

const { path, file } = folder();
const enrich = (input, threads, stdin) =>
  lookaside(
    ['enrich', input, '--dict', path('d'), '--on', 'k', '--match', 'fuzzy', '--max-edits', '0', '--threads', threads],
    stdin,
  );

beforeAll(() =>
  build(
    path('d'),
    ROWS.filter((_, i) => i % 3 > 0).map(({ k }) => [k, k.toUpperCase()]),
  ),
);

test('workers give every row in order, as one thread does, from a file or a pipe', async () => {
  const alone = await enrich(file('a.csv', CSV), '1');
  onlyWorkers();
  const expected = ROWS.map(({ note, k }, i) => (i % 3 ? [note, k, k.toUpperCase(), k, '0'] : [note, k, '', '', '']));
  expect(parse(alone.out).slice(1)).toEqual(expected);
  expect(await enrich(path('a.csv'), '3')).toEqual(alone);
  expect(await enrich('-', '2', CSV)).toEqual(alone);
});

test('so they do for a JSON array', async () => {
  onlyWorkers();
  const { out } = await enrich(file('a.json', JSON.stringify(ROWS, null, 1)), '2');
  expect(parseLines(out).map(({ note, d }) => [note, d])).toEqual(
    ROWS.map(({ note, k }, i) => [note, i % 3 ? k.toUpperCase() : null]),
  );
});

test.each([
  ['a warning from a worker', 'short\r\n', 0, 'has fewer cells'],
  ['a fault in a worker, ahead of a later bad byte', 'a,b,c\r\n\xff\r\n', 1, 'the row has 3 cells'],
  ['a bad byte', 'caf\xe9,1\r\n', 1, 'the byte 0xE9'],
])('%s has its line', async (_, tail, status, message) => {
  onlyWorkers();
  const result = await enrich(file('late.csv', Buffer.concat([Buffer.from(CSV), Buffer.from(tail, 'latin1')])), '2');
  expect(result.status).toBe(status);
  expect(result.err).toMatch(new RegExp(`late.csv, line ${LAST_LINE}:? ${message}`));
});
