import { listTables, readTable, writeTable } from 'lookaside/ydb';
import { expect, test } from 'vitest';
import { collect, times } from '../connectors/support/collect.js';
import { useYdb } from '../connectors/support/ydb.js';
import { failure } from '../support/errors.js';

const ydb = useYdb();
const rows = times(40, (id) => ({ id }));
const newTable = () => ydb.create(`('id' Int32, PRIMARY KEY ('id')) WITH (PARTITION_AT_KEYS = (10, 20))`);
const read = async (driver, path) => (await collect(readTable(driver, path))).sort((a, b) => a.id - b.id);

const oneDown = [2, 3, 4].flatMap((count) => times(count, (dead) => [count, [dead]]));

test.each([...oneDown, [3, [0, 1]], [4, [1, 3]], [4, [0, 1, 3]]])(
  'of %i nodes, with %j down, a retry reaches another',
  async (count, dead) => {
    const path = await newTable();
    const { driver, nodes } = await ydb.cluster(count);
    for (const i of dead) nodes[i].kill();
    expect(await writeTable(driver, path, rows, { batchSize: 10 })).toBe(40);
    expect(await read(driver, path)).toEqual(rows);
    expect(await listTables(driver, ydb.directory)).not.toEqual([]);
    // A session whose end went to a dead node is left to expire.
    ydb.sessions.clear();
  },
);

test.each([0, 1])('a read goes on when node %i of 2 dies under it', async (dead) => {
  const path = await newTable();
  const { driver, nodes } = await ydb.cluster(2);
  await writeTable(driver, path, rows);
  ydb.hooks.streamReadTable = (sent) => sent === 1 && nodes[dead].kill();
  expect(await read(driver, path)).toEqual(rows);
  ydb.sessions.clear();
});

test('with every node down, the attempts end', async () => {
  const path = await newTable();
  const { driver, nodes } = await ydb.cluster(2);
  for (const node of nodes) node.kill();
  await expect(read(driver, path)).rejects.toEqual(failure('IO', 'gave up after 10 attempts'));
});
