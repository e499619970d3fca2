import { parquetWriteBuffer } from 'hyparquet-writer';
import { buildFromFiles } from 'lookaside/files';
import { expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from '../cli/run.js';

const { path, file } = folder();

async function entries(name, content, options) {
  const target = path();
  await buildFromFiles(target, file(name, content), options);
  return entriesOf(target);
}

const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const RECORDS = [
  { name: 'Ida Finch', aka: ['Ida Rowan', ' I. Finch ', 'Ida Finch', ''], id: '1' },
  { name: 'Tom Reed', aka: null, id: '2' },
];
const list = (name) => [
  { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
  { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
  text('element'),
];
const text = (name) => ({ name, repetition_type: 'OPTIONAL', type: 'BYTE_ARRAY', converted_type: 'UTF8' });
const parquet = parquetWriteBuffer({
  schema: [{ name: 'root', num_children: 3 }, text('name'), ...list('aka'), text('id')],
  columnData: ['name', 'aka', 'id'].map((name) => ({ name, data: RECORDS.map((record) => record[name]) })),
});

test.each([
  ['a.csv', 'name,aka,id\nIda Finch,Ida Rowan; I. Finch;Ida Finch;,1\nTom Reed,,2\n', { aliasSeparator: ';' }],
  ['b.csv', 'name,aka,id\nIda Finch,"[""Ida Rowan"", ""I. Finch""]",1\nTom Reed,[],2\n', {}],
  ['c.csv', 'name,aka,id,old\nIda Finch,Ida Rowan,1,I. Finch\nTom Reed,,2,Tom Reed\n', { alias: ['aka', 4] }],
  ['a.jsonl', lines(RECORDS), {}],
  [
    'b.jsonl',
    lines([
      { name: 'Tom Reed', id: '2' },
      { ...RECORDS[0], aka: 'Ida Rowan|I. Finch' },
    ]),
    { aliasSeparator: '|' },
  ],
  ['a.parquet', Buffer.from(parquet), {}],
])('each name in %s is a key with the value of its row, once', async (name, content, options) => {
  const expected = [...['I. Finch', 'Ida Finch', 'Ida Rowan'].map((key) => [key, '1']), ['Tom Reed', '2']];
  const given = { alias: 'aka', duplicates: 'collect', ...options };
  expect(await entries(name, content, given)).toEqual(expected.map(([key, id]) => [key, [{ id }]]));
  expect(await entries(name, content, { ...given, value: 'id' })).toEqual(expected.map(([key, id]) => [key, [id]]));
});

test.each([
  ['own.csv', 'id,names\n1,Ida;Idie\n'],
  ['own.jsonl', lines([{ id: '1', names: ['Ida', 'Idie'] }])],
])("the key's own column in %s may be the list", async (name, content) => {
  const found = await entries(name, content, { key: 'names', alias: 'names', aliasSeparator: ';', value: 'id' });
  expect(found).toEqual(['Ida', 'Idie'].map((key) => [key, '1']));
});

test.each([
  ['parts.csv', 'name,city,brand,size\nOsprey Ltd,Hull,Salty,5\n'],
  ['parts.jsonl', lines([{ name: 'Osprey Ltd', city: 'Hull', brand: 'Salty', size: 5 }])],
])('an alias in %s says which part it stands for', async (name, content) => {
  const build = (alias) => entries(name, content, { key: ['name', 'city'], weight: 'size', alias });
  expect(await build('name=brand')).toEqual(['Osprey Ltd', 'Salty'].map((part) => [[part, 'Hull'], true, 5]));
  await expect(build('brand')).rejects.toThrow(/which part.*name=trading_as/);
  await expect(build('size=brand')).rejects.toThrow(/"size", which is no part/);
  await expect(build('name=trade')).rejects.toThrow(/"trade"/);
});

test('the commands take aliases, and link counts a row once under its best name', async () => {
  const table = file('people.csv', 'id,name,aka\n1,Ida Finch,Ida Rowan;Ida M Finch\n2,Tom Reed,\n');
  const flags = ['--key', 'name', '--alias', 'aka', '--alias-separator', ';'];
  expect((await lookaside(['build', table, '-o', path('people.dict'), ...flags])).err).toMatch(
    /4 entries.*from 2 rows/,
  );
  for (const match of ['exact', 'link']) {
    const args = ['enrich', '--dict', table, ...flags, '--value', 'id', '--on', 'k', '--match', match];
    expect((await lookaside(args, 'k\nIda Rowan\nIda Finch\n')).out).toMatch(/\nIda Rowan,1.*\nIda Finch,1/);
  }
  expect((await lookaside(['build', table, '-o', path(), '--alias-separator', ';'])).err).toContain('needs --alias');
});

test('a list as the key is refused, with the remedy', async () => {
  await expect(entries('list.jsonl', lines([{ names: ['a', 'b'] }]), {})).rejects.toThrow("`alias: 'names'`");
});

test('an alias that another row has too is a duplicate, with both lines', async () => {
  await expect(entries('twice.csv', 'k,aka,v\na,b,1\nb,,2\n', { alias: 'aka' })).rejects.toThrow(/line 2.*line 3/);
});
