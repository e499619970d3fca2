import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { mapReduce } from 'lookaside/jobs';
import { expect, test } from 'vitest';
import { parsePair } from '../../dist/cli/stream/protocol.js';
import { mrjobPython } from '../../scripts/tools/python-peers.js';
import { byBytes, collect, counting } from '../jobs/model.js';
import { scratch } from '../support/scratch.js';
import { inProject, install, runOnPool, sortedLines, TEXTS } from './spark/places.js';

const path = scratch();
const python = mrjobPython();
const env = { ...process.env, PATH: install(path('bin'), python), PYTHONDONTWRITEBYTECODE: '1', TMPDIR: path('.') };
const EXAMPLE = inProject('examples/places/on_mrjob.py');

const mrjob = (script, ...args) =>
  spawnSync(python, [script, '-r', 'local', '--no-conf', '--num-cores', '2', ...args], { env, encoding: 'utf8' });

/** Runs the example's script, with another module in place of its own. */
function runModule(source, lines) {
  writeFileSync(path('count-places.js'), source);
  writeFileSync(path('job.py'), readFileSync(EXAMPLE));
  writeFileSync(path('input'), lines.join('\n'));
  return mrjob(path('job.py'), path('input'));
}

test('the example prints what it does on the pool, and mrjob reads our counters', () => {
  const onPool = runOnPool(path('places.dict'));
  const { status, stdout, stderr } = mrjob(EXAMPLE, '--files', `${path('places.dict')}#places`, TEXTS);
  expect(status, stderr).toBe(0);
  expect(sortedLines(stdout)).toEqual(onPool);
  expect(stderr).toMatch(
    new RegExp(`Lookaside\n.*map input records=5\n.*reduce output records=${onPool.length}\n`, 's'),
  );
});

test('keys with tabs and line breaks come through several mappers and reducers', async () => {
  const source = `
    const endings = ['', '\\t', '\\tb', '\\n', '\\r', ' ', '"', '\\0', '🙂'];
    export const map = (line) => endings.map((ending) => [(line % 50) + ending, Number(line)]);
    export const reduce = (key, values) => [...values].reduce((a, b) => a + b);`;
  const lines = [...counting(5000, String)];
  const results = sortedLines(runModule(source, lines).stdout).map(parsePair);
  expect(results).toHaveLength(450);
  const onPool = await collect(mapReduce(lines, { worker: path('count-places.js') }));
  expect(results.sort((a, b) => byBytes(a[0], b[0]))).toEqual(onPool);
});

test('a failing task fails the job with our message', () => {
  const { status, stderr } = runModule(readFileSync(inProject('test/jobs/modules/scripted.js')), ['throw']);
  expect(status).toBe(1);
  expect(stderr).toContain("failed on record 1, 'throw': out of luck");
});
