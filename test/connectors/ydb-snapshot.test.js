import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build, open } from 'lookaside';
import { readTable, writeTable } from 'lookaside/ydb';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { collect, times } from './support/collect.js';
import { Refusal, Status, useYdb } from './support/ydb.js';

const ydb = useYdb();
const temporary = scratch();

async function* entries(table) {
  for await (const row of readTable(ydb.driver, table)) yield [row.name, row];
}

test('rows arrive in a dictionary intact, and a failed read leaves the old one', async () => {
  const table = ydb.newPath();
  const fields = { id: 2n ** 53n + 1n, at: new Date(1), raw: Uint8Array.of(255), json: { n: 2n ** 60n }, none: null };
  const rows = times(20, (n) => ({ name: `n${n}`, ...fields }));
  await writeTable(ydb.driver, table, rows, { primaryKey: 'name' });
  const path = temporary('snapshot.dict');
  await build(path, entries(table));

  ydb.hooks.streamReadTable = (sent) => sent === 2 && Promise.reject(new Refusal(Status.INTERNAL_ERROR, 'broken'));
  await expect(build(path, entries(table))).rejects.toEqual(failure('IO', table));

  const dictionary = open(path);
  expect(dictionary.getMany(rows.map((row) => row.name))).toEqual(rows);
  dictionary.close();
  expect(readdirSync(temporary('.'))).toEqual(['snapshot.dict']);
});

test('the example runs', async () => {
  const example = fileURLToPath(new URL('../../examples/ydb.js', import.meta.url));
  const directory = `${ydb.directory}/example`;
  const { stdout } = await promisify(execFile)(process.execPath, [example, ydb.connectionString, directory]);
  expect(stdout).toContain('Snapshot of 3 cities\nWrote 3 orders\ncities: name Utf8, country Utf8\n');
  expect(await collect(readTable(ydb.driver, `${directory}/enriched`))).toEqual([
    { id: 1n, town: 'krakwo', country: 'PL', country_key: 'Kraków', country_distance: 1 },
    { id: 2n, town: 'ZURICH', country: 'CH', country_key: 'Zürich', country_distance: 0 },
    { id: 3n, town: 'Atlantis', country: null, country_key: null, country_distance: null },
  ]);
});
