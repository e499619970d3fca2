import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { build, createPool, open } from 'lookaside';
import { buildFromFiles, enrichFile, readRecords } from 'lookaside/files';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { entriesOf, folder, lookaside } from '../cli/run.js';
import { failure } from '../support/errors.js';
import { dirtied, people } from './people.js';

const { path, file } = folder();
const KEY = ['given', 'family', 'born', 'street'];
const ON = ['first', 'last', 'dob', 'address'];
const everyone = people(700);
const keys = everyone.slice(0, 500);
const rows = dirtied(everyone.slice(300));

const csv = (names, table) => [names, ...table].map((row) => `${row.join()}\n`).join('');
const objects = (names, table) =>
  table.map((row) => Object.fromEntries(names.flatMap((name, at) => (row[at] === '' ? [] : [[name, row[at]]]))));
const jsonLines = (names, table) => `${objects(names, table).map(JSON.stringify).join('\n')}\n`;
const lookup = (options) => [{ dictionary: path('register.dict'), on: ON, as: 'p', match: 'link', ...options }];

async function all(records) {
  const list = [];
  for await (const record of records) list.push(record);
  return list;
}

let register;
let learnt;
beforeAll(async () => {
  await build(
    path('register.dict'),
    keys.map((key, id) => [key, { id: `${id}` }]),
    { link: true },
  );
  register = open(path('register.dict'));
  learnt = register.learn(rows);
  file(
    'register.csv',
    csv(
      ['id', ...KEY],
      keys.map((key, id) => [id, ...key]),
    ),
  );
  file('rows.csv', csv(ON, rows));
  file('rows.jsonl', jsonLines(ON, rows));
});
afterAll(() => register.close());

/** What a lookup with `explain` should add to each row. */
const expected = (model, minConfidence = 0.5) =>
  rows.map((row) => {
    const [{ value = null, key = null, confidence = null, scores = null } = {}] = register.link(row, {
      model,
      minConfidence,
    });
    return { p: value, p_key: key, p_confidence: confidence, p_scores: scores };
  });

describe('enrichFile', () => {
  test('learns from its input, whatever the formats, and adds what link gives', async () => {
    await enrichFile([path('rows.csv')], path('rows.parquet'), [{ dictionary: file('x.csv', 'k,v\n'), on: 'first' }]);
    for (const [input, output] of [
      ['rows.jsonl', 'out.jsonl'],
      ['rows.csv', 'out.parquet'],
      ['rows.parquet', 'out.jsonl'],
    ]) {
      const result = await enrichFile([path(input)], path(output), lookup({ explain: true }));
      expect(result.lookups[0].model).toEqual(learnt);
      expect(await all(readRecords([path(output)]))).toMatchObject(expected(learnt));
    }
  });

  test('gives the fields of a collected value a column each, from a table as from a dictionary', async () => {
    await enrichFile([path('rows.csv')], path('out.csv'), lookup({ dictionary: path('register.csv'), key: KEY }));
    const asCells = ({ p, p_key, p_confidence }) => ({
      p_id: p?.id ?? '',
      p_key: p_key ? JSON.stringify(p_key) : '',
      p_confidence: `${p_confidence ?? ''}`,
    });
    const cells = expected(learnt).map(asCells);
    expect(await all(readRecords([path('out.csv')]))).toMatchObject(cells);
  });

  test('takes a model, its path, or none', async () => {
    const model = register.learn(rows.slice(0, 100));
    const saved = file('model.json', JSON.stringify(model));
    for (const [given, meant] of [
      [model, model],
      [saved, model],
      ['none', 'none'],
    ]) {
      await enrichFile(
        [path('rows.jsonl')],
        path('out.jsonl'),
        lookup({ model: given, explain: true, minConfidence: 0.1 }),
      );
      expect(await all(readRecords([path('out.jsonl')]))).toMatchObject(expected(meant, 0.1));
    }
  });

  test.each([
    ['{', 'is not a saved model'],
    ['{"version":1}', 'is not a saved model'],
    [() => JSON.stringify({ ...learnt, parts: learnt.parts.slice(2) }), 'keys of 2 parts'],
  ])('refuses the model %s', async (text, message) => {
    const model = file('bad.json', typeof text === 'string' ? text : text());
    await expect(enrichFile([path('rows.csv')], path('no.csv'), lookup({ model }))).rejects.toThrow(
      failure('BAD_INPUT', message),
    );
  });

  test('samples a file throughout, and a stream at its start, however that is cut', async () => {
    // Keys that share nothing with the register cost next to no time.
    const filler = Array.from({ length: 10_000 }, (_, n) => ['', '', '', `q${'x'.repeat(n % 9)}`]);
    const text = csv(ON, [...filler, ...rows]);
    const modelOf = async (input, threads) =>
      (await enrichFile(input, path(`${threads}.csv`), lookup(), { threads })).lookups[0].model;
    const whole = register.learn([...filler, ...rows]);
    expect(await modelOf([file('sorted.csv', text)], 1)).toEqual(whole);
    expect(await modelOf([path('sorted.csv')], 2)).toEqual(whole);
    expect(readFileSync(path('2.csv'))).toEqual(readFileSync(path('1.csv')));
    expect(await modelOf(Readable.from(text.match(/.{1,7001}/gsu)), 1)).toEqual(register.learn(filler));
    expect(readFileSync(path('1.csv'), 'utf8').split('\n')).toHaveLength(text.split('\n').length);
  });

  test('names the line of a bad row once, from a file and from a stream', async () => {
    const text = `${csv(ON, rows)}a,b,c,d,e\n`;
    for (const input of [[file('bad.csv', text)], Readable.from([text])]) {
      await expect(enrichFile(input, path('no.csv'), lookup())).rejects.toThrow(/402/);
    }
  });

  test('misses a row that has no part at all', async () => {
    const { lookups } = await enrichFile(
      [file('blank.csv', csv(ON, [keys[0], ['', '', '', '']]))],
      path('out.csv'),
      lookup(),
    );
    expect(lookups).toMatchObject([{ matched: 1, missed: 1, model: { sampled: 1 } }]);
  });

  test('has a model for an input with no rows', async () => {
    const { lookups } = await enrichFile([file('empty.csv', `${ON}\n`)], path('out.csv'), lookup());
    expect(lookups[0].model).toMatchObject({ sampled: 0 });
  });
});

test('pool.enrich has the starting weights unless it is given a model', async () => {
  const pool = createPool({ dictionaries: { register }, threads: 1 });
  onTestFinished(() => pool.close());
  const enrich = (model) => pool.enrich(objects(ON, rows), lookup({ dictionary: 'register', explain: true, model }));
  expect(await all(enrich())).toMatchObject(expected('none'));
  expect(await all(enrich(learnt))).toMatchObject(expected(learnt));
  expect(() => enrich({ ...learnt, parts: learnt.parts.slice(1) })).toThrow(failure('BAD_INPUT', 'keys of 3 parts'));
});

test('a build from files keeps the rows that have any part of the key', async () => {
  const table = [
    ['Ada', '', '1'],
    ['', 'Quill', '2'],
    ['', '', '3'],
    ['Ada', '', '4'],
  ];
  const names = ['given', 'family', 'id'];
  const json = file('t.jsonl', jsonLines(names, table));
  await enrichFile([json], path('t.parquet'), [{ dictionary: file('x.csv', 'k,v\n'), on: 'id' }]);
  for (const input of [file('t.csv', csv(names, table)), json, path('t.parquet')]) {
    await buildFromFiles(path('t.dict'), [input], { key: ['given', 'family'], value: 'id', link: true });
    expect(entriesOf(path('t.dict'))).toEqual([
      [['', 'Quill'], ['2']],
      [
        ['Ada', ''],
        ['1', '4'],
      ],
    ]);
  }
});

describe('the command', () => {
  const enrich = (input, ...flags) =>
    lookaside(['enrich', input, '--dict', path('register.csv'), '--key', `${KEY}`, '--on', `${ON}`, ...flags]);

  test('sums a run up, and saves its model', async () => {
    const { out, err } = await enrich(path('rows.csv'), '--match', 'link', '--save-model', path('saved.json'));
    const sure = expected(learnt, 0.9).filter(({ p }) => p).length;
    expect(err).toContain(`Confidence: ${sure} at 0.9 or more, `);
    expect(err).toMatch(/About \d+ match(es)? may be wrong/);
    expect(err).toMatch(/each column counted: first \d+%, last \d+%, dob \d+%, address \d+%/);
    expect(err).not.toMatch('no row');
    expect(JSON.parse(readFileSync(path('saved.json'), 'utf8'))).toEqual(learnt);
    expect((await enrich(path('rows.csv'), '--match', 'link', '--model', path('saved.json'))).out).toBe(out);
  });

  test('says so where no row has a match', async () => {
    const { err } = await enrich(file('strangers.csv', csv(ON, rows.slice(200))), '--match', 'link');
    expect(err).toMatch(/no row (seems to have|has) a match/i);
  });

  test('tells of entries that fit equally well', async () => {
    const table = file('smiths.csv', 'name,id\nJohn Smith,1\nJohn Smith,2\n');
    const args = [
      'enrich',
      file('smith.csv', 'name\nJohn Smith\n'),
      '--dict',
      table,
      '--on',
      'name',
      '--match',
      'link',
    ];
    const { err } = await lookaside(args);
    expect(err).toContain('1 row missed because several entries fit equally well');
    expect(err).not.toMatch(/no row/i);
    const { out } = await lookaside([...args, '--limit', '2', '--min-confidence', '0.1']);
    expect(out).toMatch(/\nJohn Smith,1,John Smith,0\.49\d*,1\nJohn Smith,2,John Smith,0\.49\d*,2\n$/);
  });

  test('points from similar on several columns to link', async () => {
    expect((await enrich(path('rows.csv'), '--match', 'similar')).err).toContain('--match link');
  });

  test.each([
    [['--explain'], '--explain needs --match link'],
    [['--match', 'link', '--save-model', path('rows.csv')], '--save-model would replace'],
  ])('refuses %j', async (flags, message) => {
    expect(await enrich(path('rows.csv'), ...flags)).toMatchObject({
      status: 2,
      err: expect.stringContaining(message),
    });
  });
});
