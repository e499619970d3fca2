/** Enrichment picks keys out of JSON without parsing it. The model parses each line, and looks up what it finds. */
import fc from 'fast-check';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { fieldAt, keyText } from '../../dist/files/read/json/fields.js';
import { parseRecord } from '../../dist/files/read/json/parse.js';
import { folder } from '../cli/run.js';
import { enrichToText } from '../lookup/support.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';

const { path, file } = folder();
const KEYS = 'k1 é 😀 1 1.5 100 0 -2 1e-7 0.000001 true NaN 9007199254740993 a"b'.split(' ');
const dictionary = path('keys.dict');

beforeAll(async () => {
  await build(
    dictionary,
    KEYS.map((key) => [key, key]),
  );
  await build(
    path('pairs.dict'),
    KEYS.map((key, n) => [[key, 'k1'], { n }]),
  );
});

/** What enrichment makes of some lines. It throws if they are to be refused. */
function model(lines, on) {
  const found = (field) => KEYS.find((key) => key === keyText(field, on)) ?? null;
  return lines.map((line) => {
    const record = parseRecord(line.trim());
    if (!line.trim().startsWith('{') || Object.hasOwn(record, 'x')) throw new Error('refused');
    const field = fieldAt(record, on);
    const own = Object.keys(record).length === 0 ? '{' : `${line.trim().slice(0, -1)},`;
    return `${own}"x":${JSON.stringify(Array.isArray(field) ? field.map(found) : found(field))}}\n`;
  });
}

test('a line of JSON means what it would if it were parsed', async () => {
  const names = [
    'key',
    'key',
    'key',
    'k\\u0065y',
    'KEY',
    ' \u212aey\u00a0',
    'in',
    'in',
    'IN',
    'in.key',
    'é',
    'E\u0301',
    'y',
    'z',
  ];
  const name = fc.constantFrom(...[...names, ...names, '\\u0078'].map((each) => `"${each}"`));
  const words = [
    '"k1" "\\u006b1" "é" "a\\"b" "" "\\ud83d\\ude00" "\\ud83d" true null NaN ["k1",1] []',
    '1 1.0 1.5 1.50 1e2 -0 -2 0.000001 0.0000001 9007199254740993',
  ];
  const word = fc.constantFrom(...words.join(' ').split(' '));
  const blank = fc.constantFrom('', '', '', ' ', '\t');
  const objectOf = (value) =>
    fc
      .tuple(fc.array(fc.tuple(blank, name, blank, fc.constant(':'), blank, value, blank), { maxLength: 3 }), blank)
      .map(([members, end]) => `{${members.map((member) => member.join('')).join(',')}${end}}`);
  const around = fc.constantFrom('', '', '', ' ', '\ufeff', '\u00a0');
  const line = fc.tuple(around, objectOf(fc.oneof(word, word, objectOf(word))), around).map((parts) => parts.join(''));
  const tail = fc.constantFrom(...Array(20).fill('{}'), '{"key":"k1"} 1', '{"key":01}', '[]', '{"key":"k1"', '{NaN:1}');
  const agrees = async (some, last, end, on) => {
    const lines = ['{"key":"k1","in":{"key":1},"é":null}', ...some, last];
    const run = enrichToText([file('lines.jsonl', lines.join(end))], [{ dictionary, on, as: 'x' }], {
      format: 'jsonl',
    });
    const expected = await Promise.resolve()
      .then(() => model(lines, on).join(''))
      .catch(() => 'BAD_INPUT');
    expect(
      await run.then(
        ({ text }) => text,
        ({ code }) => code,
      ),
    ).toBe(expected);
  };
  const end = fc.constantFrom('\n', '\r\n', '\r', '\n \n');
  const on = fc.constantFrom('key', 'in.key', 'é');
  await fc.assert(fc.asyncProperty(fc.array(line, { maxLength: 6 }), tail, end, on, agrees), {
    seed: 16,
    numRuns: 100,
  });
});

const random = seeded(21);

test('so does a line that differs from the last only in its scalars', async () => {
  const scalar = () => ['"k1"', '"k1"', '"\\u00e9"', '""', '1.5', '1.50', '100', 'null', 'true', 'NaN'][random(10)];
  const shapes = [
    '{"key":_,"in":{"key":_}}',
    ' {"n":[1],"in":_, "key" : _ } ',
    '{"kez":_,"in":{"key":_}}',
    '{"in.key":_}',
  ];
  const lines = Array.from({ length: 3000 }, (_, n) => shapes[(n >> 3) % 4].replaceAll('_', scalar));
  const run = (on, last) =>
    enrichToText(
      [file('alike.jsonl', `${[...lines, last, '{}'.padEnd(20)].join('\n')}\n`)],
      [{ dictionary, on, as: 'x' }],
    );
  for (const on of ['key', 'in.key'])
    expect((await run(on, '{}')).text).toBe(model([...lines, '{}', '{}'], on).join(''));
  lines.push('{"key":1}');
  for (const last of ['{"key":1.}', '{"key":"\\x"}', '{"key":1}}', '{"key":nul}']) {
    await expect(run('key', last)).rejects.toEqual(failure('BAD_INPUT', /line 3002: .* is not JSON/));
  }
});

const ITEMS = ['"k1"', '"k2"', ' 1.50', 'null', '"\\u00e9"', '9007199254740993', '"nothing like it"', '" k1"', '""'];
const items = Array.from({ length: 2500 }, () => ITEMS[random(ITEMS.length)]);

test.each([
  [[{ on: 'keys' }]],
  [
    [
      { on: 'KEYS', default: { none: true }, keep: 'matched' },
      { on: 'keys.1200', as: 'y' },
    ],
  ],
  [
    [
      { on: 'keys', match: 'fuzzy', maxEdits: 2, limit: 3 },
      { on: 'id', as: 'y' },
      { on: 'none', as: 'z' },
    ],
  ],
  [[{ on: 'keys', keep: 'missed' }]],
  [
    [
      { on: ['keys', 'id'], dictionary: path('pairs.dict'), fields: ['n'] },
      { on: ['keys', 'twin'], dictionary: path('pairs.dict'), as: 'y' },
    ],
  ],
])('a long array gives what a short one does: %j', async (lookups) => {
  // Only their blanks make these arrays long.
  const run = async (blanks) => {
    const record = `{"id":"k1","keys":[${blanks}${items}],"twin":[${items.toReversed()}],"none":[${blanks}]}\n`;
    const input = file('long.jsonl', `{"id":1,"keys":["k1"]}\n${record}{"id":"é"}\n${record}`);
    const warnings = [];
    const all = lookups.map((lookup) => ({ dictionary, as: 'x', ...lookup }));
    const result = await enrichToText([input], all, { onWarning: (warning) => warnings.push(warning) });
    return { ...result, text: result.text.replaceAll(blanks, ''), warnings };
  };
  expect(await run(' '.repeat(70_000))).toEqual(await run(''));
});

test.each([
  ['{"a":[LONG],"b":[1]}', ['a', 'b'], /line 2: .*different lengths, 40000 in 'a' and 1 in 'b'/],
  ['{"a":[1,[LONG]]}', ['a', 'b'], /line 2: "a" holds several values/],
  ['{"a":{"in":[LONG]}}', ['a', 'b'], /line 2: "a" holds several values.* "a.in"\./],
  ['{"a":[LONG],"x":1}', ['a', 'b'], /line 2: .*already has a field "x"/],
  ['{"a":[LONG]}', ['a', 'c'], /No record .* "c". The first has "b"/],
])('a long array is refused as a short one is: %s', async (record, on, message) => {
  const input = file('refused.jsonl', `{"b":1}\n${record.replace('LONG', Array(40_000).fill(1))}\n`);
  await expect(enrichToText([input], [{ dictionary: path('pairs.dict'), on, as: 'x' }])).rejects.toEqual(
    failure('BAD_INPUT', message),
  );
});
