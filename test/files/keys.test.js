import { readFileSync } from 'node:fs';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { describe, expect, test } from 'vitest';
import { entriesOf, folder, lookaside } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { builtFrom } from './support.js';

const { path, file } = folder();
const build = (input, flags, output = 'out') => lookaside(['build', input, '-o', path(output), ...flags.split(' ')]);

function answers(keys) {
  const dictionary = open(path('out'));
  const values = dictionary.getMany(keys);
  dictionary.close();
  return values;
}

describe('a key of several parts', () => {
  const REGIONS = {
    'r.csv': 'country,code,name\nDE,01,Nord\nFR,02,Aisne\n',
    'r.jsonl': '{"country":"DE","code":"01","name":"Nord"}\n{"country":"FR","code":"02","name":"Aisne"}\n',
  };
  const cases = ['--key country --key code', '--key country,code', '--key 1,2'].flatMap((flags) =>
    Object.keys(REGIONS).map((name) => [flags, name]),
  );

  test.each(cases)('is made by %s from %s', async (flags, name) => {
    await build(file(name, REGIONS[name]), `${flags} --value name`);
    expect(
      answers([
        ['DE', '01'],
        ['FR', '02'],
        ['DE', '02'],
      ]),
    ).toEqual(['Nord', 'Aisne', undefined]);
  });

  test.each([
    ['w.csv', 'a,b,"a,b"\n1,2,3\n'],
    ['w.json', '{"a":"1","b":"2","a,b":"3"}'],
  ])('gives way in %s to a column of that whole name', async (name, text) => {
    expect((await builtFrom(file(name, text), { key: 'a,b' })).entries).toEqual([['3', { a: '1', b: '2' }]]);
  });

  test('has each part tidied, and is left out if it lacks one', async () => {
    const input = file('t.csv', 'a,b,v\n x ,"say ""hi""",1\nx,,2\ny\u00a0,é,3\n');
    const { entries, warnings } = await builtFrom(input, { key: ['a', 'b'] });
    expect(entries).toEqual([
      [['x', 'say "hi"'], { v: '1' }],
      [['y', 'é'], { v: '3' }],
    ]);
    expect(warnings).toContainEqual(expect.stringContaining('line 3 has no key'));
  });
});

describe('ranges', () => {
  test.each([
    ['n.csv', 'from,to,v\n1,9,a\n5,6,b\n20,,c\n'],
    ['n.csv', 'from,to,v\n 1 ,"9 ",a\n5,6,b\n20,,c\n'],
    ['n.json', '[{"from":1,"to":9,"v":"a"},{"from":5,"to":6,"v":"b"},{"from":20,"to":null,"v":"c"}]'],
  ])('end where %s says (%#)', async (name, text) => {
    await build(file(name, text), '--ranges number --to to');
    expect(answers([5, 7, 10, 99]).map((value) => value?.v)).toEqual(['b', 'a', undefined, 'c']);
  });

  test('end with the whole of a day in Parquet, and with the instant of a timestamp', async () => {
    const data = [new Date('2024-01-31')];
    const columns = {
      from: { type: 'INT32', converted_type: 'DATE' },
      day: { type: 'INT32', converted_type: 'DATE' },
      instant: { type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' },
    };
    const elements = Object.entries(columns).map(([name, type]) => ({ name, repetition_type: 'REQUIRED', ...type }));
    const schema = [{ name: 'root', num_children: 3 }, ...elements];
    file(
      'd.parquet',
      Buffer.from(parquetWriteBuffer({ schema, columnData: elements.map(({ name }) => ({ name, data })) })),
    );
    for (const [to, found] of [
      ['day', true],
      ['instant', false],
    ]) {
      await buildFromFiles(path('out'), path('d.parquet'), { ranges: 'date', to });
      expect(answers(['2024-01-31T12:00Z'])[0] !== undefined).toBe(found);
    }
  });

  test.each([
    [{ to: 'to' }, expect.objectContaining({ name: 'TypeError', message: '`to` needs `ranges`' })],
    [{ to: 'to', ranges: 'number' }, failure('BAD_INPUT', 'bad.csv, line 3')],
  ])('with %j are refused', async (options, error) => {
    await expect(builtFrom(file('bad.csv', 'from,to\n1,2\n4,3\n'), options)).rejects.toEqual(error);
  });

  test('may be a table given to enrich', async () => {
    const table = file('rates.csv', 'cc,from,rate\nPL,2024-01-01,4\nPL,2024-02-01,5\n');
    const flags = '--key cc --key from --ranges date --value rate --on cc,day'.split(' ');
    const { out } = await lookaside(['enrich', '--dict', table, ...flags], 'cc,day\nPL,2024-01-31\nNO,2024-03-01\n');
    expect(out).toBe('cc,day,rates\nPL,2024-01-31,4\nNO,2024-03-01,\n');
  });
});

test.each([
  ['{"a":"x","b":"y","v":1}', '--key a,b', ''],
  ['{"a":"x","b":1,"c":12345678901234567890}\n{"a":"x","b":"0.5","c":null}', '--key a,b --to c', ' --ranges number'],
])('a dump of %s is restored exactly', async (text, flags, ranges) => {
  await build(file('in.jsonl', text), flags + ranges);
  const dump = file('dump.jsonl', (await lookaside(['dump', path('out')])).out);
  await build(dump, `--format dump${ranges}`, 'again');
  expect(entriesOf(path('again'))).toHaveLength(text.split('\n').length);
  expect(readFileSync(path('again'))).toEqual(readFileSync(path('out')));
  if (ranges) expect((await build(dump, '--format dump')).err).toMatch(/line \d: .* --ranges/);
});
