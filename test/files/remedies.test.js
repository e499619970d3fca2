import { expect, test } from 'vitest';
import { forCode, forCommand, option } from '../../dist/remedies.js';
import { folder, lookaside } from '../cli/run.js';
import { builtFrom } from './support.js';

const { path, file } = folder();

test.each([
  [['maxEdits'], '`maxEdits`', '--max-edits'],
  [['memoryBytes'], '`memoryBytes`', '--memory'],
  [['header', false], '`header: false`', '--no-header'],
  [['ragged', true], '`ragged: true`', '--ragged'],
  [['delimiter', '\t'], "`delimiter: '\\t'`", '--delimiter tab'],
  [['delimiter', '|'], "`delimiter: '|'`", "--delimiter '|'"],
  [['sheet', "Bob's"], "`sheet: 'Bob\\'s'`", "--sheet 'Bob'\\''s'"],
  [['fold', ['case', 'accents']], "`fold: ['case', 'accents']`", '--fold case,accents'],
])('%j is %s, or %s', (given, inCode, inCommand) => {
  expect([forCode(option(...given)), forCommand(option(...given))]).toEqual([inCode, inCommand]);
});

test.each([
  ['k,v\na,1,2\n', {}, [], '`ragged: true`', '--ragged'],
  [
    'k,v\na,1\na,2\n',
    {},
    [],
    "Set duplicates to 'first', 'last' or 'collect'",
    'Pass --duplicates first, last or collect',
  ],
  ['k\na\n', { kind: 'sparkey' }, ['--kind', 'sparkey'], "with kind 'fst' or 'hash'", 'with --kind fst or hash'],
  ['1,2\n3,4\n', {}, [], '`header: false`', '--no-header'],
])('the remedy for %j is an option in code and a flag in the command', async (text, options, flags, inCode, flag) => {
  const input = file('a.csv', text);
  const told = await builtFrom([input], options).then(
    ({ warnings }) => warnings.join(),
    (error) => error.stack,
  );
  const { err } = await lookaside(['build', input, '-o', path('a'), ...flags]);
  expect(told).toContain(inCode);
  expect(told).not.toContain(flag);
  expect(err).toContain(flag);
  expect(told + err).not.toMatch(/[^\P{Cc}\n]/u);
});

test('a key that reads like a remedy is shown as it is', async () => {
  const { err } = await lookaside(['build', '-o', path('a')], '{"k":"Set fold to []","v":1}\n{"k":"Set fold to []"}\n');
  expect(err).toContain("the key 'Set fold to []'");
});
