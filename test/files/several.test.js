import { mkdirSync, readFileSync } from 'node:fs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { beforeAll, expect, test } from 'vitest';
import { folder, lookaside } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { workbook } from './packing.js';

const { path, file } = folder();
const LOOKUPS = [{ dictionary: path('cc.dict'), on: 'town' }];
const enrich = (...args) => lookaside(['enrich', ...args, '--dict', path('cc.dict')]);
beforeAll(() => build(path('cc.dict'), Object.entries({ Oslo: 'NO', Łódź: 'PL', Pipe: '5" \\' })));

async function enriched(contents, options) {
  const inputs = Object.entries(contents).map(([name, content]) => file(name, content));
  const warnings = [];
  await enrichFile(inputs, path('out'), LOOKUPS, { onWarning: (text) => warnings.push(text), ...options });
  return { text: readFileSync(path('out'), 'utf8'), warnings };
}

test('later tables take the columns and the dialect of the first', async () => {
  const tables = {
    'empty.csv': '',
    'a.csv': 'id,town,note\n1,Oslo,"as is"',
    'b.csv': 'ID,Town,note\n2,Łódź,x\n',
    'c.csv': 'note,town,id\n"y, z",Oslo,3\n',
    'd.tsv': 'town\tid\r\nRome\t4,5\r\n',
    'e.xlsx': workbook({
      A: [
        ['id', 'town'],
        ['007', 'Oslo'],
      ],
    }),
  };
  expect(await enriched(tables)).toEqual({
    text: 'id,town,note,cc\n1,Oslo,"as is",NO\n2,Łódź,x,PL\n3,Oslo,"y, z",NO\n"4,5",Rome,,\n007,Oslo,,NO\n',
    warnings: [],
  });
});

test.each([1, 2])('faults and odd rows name their own file and line, with %i threads', async (threads) => {
  const rows = '1,Oslo\n'.repeat(100_000);
  const tables = { 'a.csv': `id,town\n${rows}2\n`, 'b.csv': `id,town\n3\n${rows}` };
  const { text, warnings } = await enriched(tables, { threads });
  expect(text.split('\n')).toHaveLength(200_004);
  expect(warnings).toEqual([expect.stringContaining('a.csv, line 100002 '), expect.stringContaining('b.csv, line 2 ')]);
  for (const last of ['4,5,6\n', Buffer.from([0xc3, 0xa9, 0xff, 0x0a])]) {
    const faulty = {
      ...tables,
      'c.csv': Buffer.concat([Buffer.from(`id,town\n${rows}`), Buffer.from(last)]),
      'd.csv': 'id,town\n',
    };
    await expect(enriched(faulty, { threads })).rejects.toEqual(failure('BAD_INPUT', 'c.csv, line 100002:'));
  }
});

test.each([
  [{ 'a.csv': 'town\nOslo\n', 'b.csv': 'town,id\nOslo,1\n' }, /b.csv has columns that .*a.csv lacks: "id"/],
  [{ 'a.csv': 'town\nOslo\n', 'b.jsonl': '{"town":"Oslo"}\n' }, /a.csv is a table and .*b.jsonl is not/],
])('inputs that no one output suits are refused (%#)', async (contents, message) => {
  await expect(enriched(contents)).rejects.toEqual(failure('BAD_INPUT', message));
});

test('the command takes folders and files, and prints their partitions', async () => {
  mkdirSync(path('set/day=1'), { recursive: true });
  file('set/day=1/part-0.json', '{"town":"Oslo"}\n');
  file('set/_SUCCESS', '');
  const { out, err } = await enrich(path('set'), file('more.json', '{"data":[{"town":"Rome"}]}'), '--on', '1');
  expect(out).toBe('{"town":"Oslo","day":1,"cc":"NO"}\n{"town":"Rome","cc":null}\n');
  expect(err).toContain('2 rows, 1 matched');
});

test('a workbook is answered in CSV, with a mark for Excel if it is not ASCII', async () => {
  const { text } = await enriched({ 'a.xlsx': workbook({ A: [['Orders'], ['id', 'town'], ['007', 'Łódź']] }) });
  expect(text).toBe('\ufeffOrders,\nid,town,cc\n007,Łódź,PL\n');
});

test('added cells are escaped as the input is, and its comments go', async () => {
  const { text } = await enriched(
    { 'a.csv': '# note\nv,town\n"\\"",Pipe # x\n' },
    { escape: 'backslash', comment: '#' },
  );
  expect(text).toBe('v,town,cc\n"\\"",Pipe,"5\\" \\\\"\n');
});

test.each([
  ['Oslo,a\nLyon,b\n', ['--on', '1'], true],
  ['Oslo\nLyon\n', [], true],
  ['town\nOslo\n', [], false],
])('a first row that may be data: %j with %j', async (text, flags, warned) => {
  expect((await enrich(file('a.csv', text), ...flags)).err.includes('--no-header')).toBe(warned);
});

test('a table with a header and no rows still adds its columns', async () => {
  const none = (name) => ({ name, type: 'STRING', data: [] });
  const parquet = Buffer.from(parquetWriteBuffer({ columnData: ['town', 'cc', 'size'].map(none) }));
  for (const table of [file('none.csv', 'town,cc,size\n'), file('none.parquet', parquet)]) {
    const { out } = await lookaside(['enrich', '--dict', table, '--on', 'town'], 'id,town\n1,Oslo\n');
    expect(out).toBe('id,town,none_cc,none_size\n1,Oslo,,\n');
  }
});
