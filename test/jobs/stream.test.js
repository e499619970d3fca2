import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'lookaside';
import { describe, expect, test } from 'vitest';
import { parsePair } from '../../dist/cli/stream/protocol.js';
import { stringifyTagged } from '../../dist/values/tagged-json.js';
import { scratch } from '../support/scratch.js';
import { counting, groupsOf, PADDING } from './model.js';

const path = scratch();
const fileOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const SCRIPTED = fileOf('modules/scripted.js');

function stream(args, input, options) {
  const command = [fileOf('../../dist/cli/main.js'), 'stream', ...args];
  return spawnSync(process.execPath, command, { input, encoding: 'utf8', maxBuffer: 1 << 30, ...options });
}

test('speaks key, tab, JSON, and counts on standard error', () => {
  expect(stream(['map', SCRIPTED], '\ufeffa b\r\nlog\n\nlinger\nżółć')).toMatchObject({
    status: 0,
    stdout: 'a b\t1\nlog\t1\n""\t1\nlinger\t1\nżółć\t1\n',
    stderr: 'logged\nreporter:counter:Lookaside,map input records,5\nreporter:counter:Lookaside,map output records,5\n',
  });
  expect(stream(['reduce', SCRIPTED], 'a\t1\n"a"\t1\nfirst\t{"i":7}\nfirst\t{"i":8}\nz\t1\n')).toMatchObject({
    status: 0,
    stdout: 'a\t2\nfirst\t7\nz\t1\n',
    stderr: expect.stringContaining('reporter:counter:Lookaside,reduce output records,3\n'),
  });
});

test.each(['gather.js', 'concatenate.cjs'])('any key and value survives %s and a sort by bytes', (name) => {
  const keys = [
    '',
    'a',
    'a\tb',
    'a\nb',
    'a\r',
    '"a"',
    '\\t',
    ' a',
    '{"$bytes":"/w=="}',
    '\0',
    '\ufeffa',
    '\u2028',
    '🙂',
  ];
  const values = [null, 'x\ny', 2n ** 70n, new Date(5), new Uint8Array([1]), { $date: 'no' }, -0, PADDING.repeat(400)];
  const records = values.map((value) => [...keys, new Uint8Array([255])].map((key) => [key, value]));
  const module = fileOf(`modules/${name}`);
  const mapped = stream(['map', module, '--json'], records.map(stringifyTagged).join('\n\n')).stdout;
  const keyOf = (line) => Buffer.from(line.slice(0, line.indexOf('\t')));
  const sorted = mapped
    .match(/[^\n]*\n/g)
    .sort((a, b) => keyOf(a).compare(keyOf(b)))
    .join('');
  const results = stream(['reduce', module], sorted).stdout.split('\n').slice(0, -1).map(parsePair);
  expect(groupsOf(results)).toEqual(groupsOf(groupsOf(records.flat())));
});

test('reduce streams a group that is larger than its heap', () => {
  const input = [...counting(100_000, (i) => `k\t{"i":${i},"text":"${PADDING}"}\n`)].join('');
  const env = { ...process.env, NODE_OPTIONS: '--max-old-space-size=24' };
  expect(stream(['reduce', SCRIPTED], input, { env }).stdout).toBe('k\t100000\n');
});

test('a shipped module finds the package, and a shipped dictionary, through links in a read-only folder', async () => {
  await build(path('cached'), [['k', 'found']]);
  copyFileSync(SCRIPTED, path('cached.mjs'));
  const cwd = path('task');
  mkdirSync(cwd);
  symlinkSync(path('cached'), `${cwd}/side`);
  symlinkSync(path('cached.mjs'), `${cwd}/job.mjs`);
  chmodSync(path('cached'), 0o444);
  chmodSync(cwd, 0o555);
  const { stdout } = stream(['map', 'job.mjs'], 'look up\n', { cwd });
  chmodSync(cwd, 0o755);
  expect(stdout).toBe('list\t"found"\n');
});

test.each([
  ['mjs', (names, from) => `import ${names} from '${from}';`, 'export const '],
  ['cjs', (names, from) => `const ${names} = require('${from}');`, 'exports.'],
])('%s modules find each other and the package where each is a link into a folder of its own', (type, use, give) => {
  const shipped = {
    [`job.${type}`]: `${use('{ a }', `./lib/a.${type}`)} ${give}map = (line) => [[line, a]];`,
    [`lib/a.${type}`]: `${use('{ b }', `../b.${type}`)} ${give}a = b;`,
    [`b.${type}`]: `${use('{ open }', 'lookaside')} ${give}b = typeof open;`,
    [`lost.${type}`]: use('{ c }', `./c.${type}`),
  };
  const cwd = path(`container-${type}`);
  mkdirSync(cwd);
  for (const [name, source] of Object.entries(shipped)) {
    const [cache, top] = [path(), name.split('/')[0]];
    mkdirSync(`${cache}/lib`, { recursive: true });
    writeFileSync(`${cache}/${name}`, source);
    symlinkSync(`${cache}/${top}`, `${cwd}/${top}`);
  }
  // `require` finds the package through this, and `import` does not.
  mkdirSync(`${cwd}/elsewhere`);
  symlinkSync(fileOf('../..'), `${cwd}/elsewhere/lookaside`);
  const env = { ...process.env, NODE_PATH: type === 'mjs' ? `${cwd}/elsewhere` : '' };
  expect(stream(['map', `job.${type}`], 'k\n', { cwd, env })).toMatchObject({ status: 0, stdout: 'k\t"function"\n' });
  expect(stream(['map', `lost.${type}`], '', { cwd, env }).stderr).toMatch(
    new RegExp(`Cannot find module .*c.${type}`),
  );
});

describe('exits with 1 and says why', () => {
  test.each([
    ['map', 'a\nthrow\n', /RangeError: out of luck\n +at .*scripted.js.*failed on record 2, 'throw': out of luck/s],
    ['map', 'no value\n', /record 1, 'no value': value is an instance of Set/],
    ['map', Buffer.from('a\n\xff\n', 'latin1'), /line 2 of standard input: it is not UTF-8/],
    ['reduce', 'a\t1\nb\n', /line 2 of standard input: 'b' has no tab/],
    ['reduce', 'a\t1\na\tone\n', /^error: Cannot read line 2 of standard input: 'one' is not valid JSON/],
    ['reduce', 'reduce swallows\t1\nreduce swallows\t\n', /line 2 of standard input/],
    ['reduce', 'reduce forgets\t1\n', /the key 'reduce forgets': the value is undefined/],
  ])('%s of %j', (phase, input, message) => {
    expect(stream([phase, SCRIPTED], input)).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });
});
