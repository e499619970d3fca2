import { once } from 'node:events';
import fc from 'fast-check';
import { listTables, readTable, writeTable } from 'lookaside/ydb';
import { Status as Grpc, ServerError } from 'nice-grpc';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { failure } from '../support/errors.js';
import { collect, times } from './support/collect.js';
import { PAGE_ROWS, Refusal, Status, useYdb } from './support/ydb.js';

const ydb = useYdb();
const read = (path, options) => collect(readTable(ydb.driver, path, options));
const byId = (rows) => rows.toSorted((a, b) => a.id - b.id);
const cities = times(100, (id) => ({ id, name: `city ${id}` }));
let path;

beforeAll(async () => {
  // The second bound is a key of the table, and the last partition is empty.
  path = await ydb.create(`('id' Uint32, 'name' Utf8, PRIMARY KEY ('id')) WITH (PARTITION_AT_KEYS = (1, 30, 60, 500))`);
  await writeTable(ydb.driver, path, cities);
  ydb.requests = [];
});

/** Makes streams of `method` throw `error` whenever they have sent that many pages. */
function breakAfter(pages, error, method = 'streamReadTable') {
  ydb.hooks[method] = (sent) => {
    if (sent === pages) throw error;
  };
}

test('reads every row once, with a stream for each partition', async () => {
  expect(byId(await read(path))).toEqual(cities);
  expect(ydb.requestsTo('streamReadTable')).toHaveLength(5);
});

test('takes a path relative to the database, and reads anew on each pass', async () => {
  const rows = readTable(ydb.driver, path.slice(ydb.driver.database.length + 1));
  expect([(await collect(rows)).length, (await collect(rows)).length]).toEqual([100, 100]);
});

test('keeps as many streams open as parallelism says', async () => {
  let most = 0;
  const threeOpen = vi.waitUntil(() => ydb.streams >= 3, { timeout: 30_000, interval: 5 });
  ydb.hooks.streamReadTable = () => {
    most = Math.max(most, ydb.streams);
    return threeOpen;
  };
  await read(path, { parallelism: 3 });
  expect(most).toBe(3);
});

test('gives key order with a parallelism of 1', async () => {
  expect(await read(path, { parallelism: 1 })).toEqual(cities);
});

test('cancels its streams when the consumer leaves, even stalled ones', async () => {
  ydb.hooks.streamReadTable = (sent, signal) => sent > 0 && !signal.aborted && once(signal, 'abort');
  let count = 0;
  for await (const _ of readTable(ydb.driver, path)) if (++count === 1 + 3 * PAGE_ROWS) break;
  await vi.waitUntil(() => ydb.streams === 0, { timeout: 30_000, interval: 5 });
  expect(ydb.requestsTo('streamReadTable')).toHaveLength(4);
});

describe('resuming', () => {
  const statuses = 'ABORTED UNAVAILABLE BAD_SESSION SESSION_EXPIRED SESSION_BUSY UNDETERMINED TIMEOUT OVERLOADED';
  test.each([
    ...statuses.split(' ').map((name) => [name, new Refusal(Status[name], 'try again')]),
    ...['UNAVAILABLE', 'INTERNAL', 'ABORTED'].map((name) => [`gRPC ${name}`, new ServerError(Grpc[name], 'try again')]),
  ])('loses and doubles nothing after %s', async (_, error) => {
    breakAfter(4, error);
    expect(byId(await read(path))).toEqual(cities);
    expect(ydb.requestsTo('streamReadTable')).toHaveLength(8);
  });

  test('goes on for as long as each attempt makes progress, without the key among the columns', async () => {
    const single = await ydb.create(`('id' Uint32, 'name' Utf8, PRIMARY KEY ('id'))`);
    await writeTable(ydb.driver, single, cities);
    breakAfter(1, new Refusal(Status.BAD_SESSION, 'gone'));
    expect(await read(single, { columns: ['name'] })).toEqual(cities.map(({ name }) => ({ name })));
    expect(ydb.requestsTo('streamReadTable').length).toBeGreaterThan(10);
  });

  test('gives a composite key with NULLs once, wherever the streams break', async () => {
    const table = await ydb.create(
      `('id' Int32, 'b' Int64, 'a' Utf8, PRIMARY KEY ('a', 'b')) WITH (PARTITION_AT_KEYS = (("k"), ("m", 5)))`,
    );
    const keys = [null, '', 'k', 'm', 'ż'].flatMap((a) =>
      [null, ...times(12, (b) => BigInt(b - 2))].map((b) => ({ a, b })),
    );
    const rows = keys.map((key, id) => ({ id, ...key }));
    await writeTable(ydb.driver, table, rows.toReversed());
    const property = fc.asyncProperty(fc.array(fc.boolean(), { maxLength: 9, size: 'max' }), async (faults) => {
      const remaining = [...faults];
      ydb.hooks.streamReadTable = () => {
        if (remaining.pop()) throw new Refusal(Status.BAD_SESSION, 'gone');
      };
      expect(byId(await read(table))).toEqual(rows);
    });
    await fc.assert(property, { seed: 8, numRuns: 8 });
  });

  test('tells apart timestamps within one millisecond', async () => {
    const table = await ydb.create(`('at' Timestamp, 'id' Int32, PRIMARY KEY ('at'))`);
    ydb.hooks.bulkUpsert = ({ rows }) => {
      for (const [i, { items }] of rows.value.items.entries()) items[0].value.value = BigInt(i);
    };
    await writeTable(
      ydb.driver,
      table,
      times(20, (id) => ({ id, at: new Date(id) })),
    );
    breakAfter(1, new Refusal(Status.BAD_SESSION, 'gone'));
    expect(await read(table)).toEqual(times(20, (id) => ({ id, at: new Date(0) })));
  });

  test('keeps a U+FEFF at the start of a text, also in the key that a stream is resumed by', async () => {
    const rows = times(20, (id) => ({ id, name: `${id < 5 ? '' : '\ufeff'}${100 + id}` }));
    for (const [store, method] of Object.entries({ row: 'streamReadTable', column: 'executeQuery' })) {
      const table = ydb.newPath();
      await writeTable(ydb.driver, table, rows, { primaryKey: 'name', store });
      breakAfter(1, new Refusal(Status.BAD_SESSION, 'gone'), method);
      expect(await read(table)).toEqual(rows);
    }
  });
});

describe('a column table', () => {
  const rows = times(30, (i) => ({ order: `k${Math.floor(i / 10)}`, id: BigInt(i), size: i }));
  const sizes = rows.map(({ size }) => ({ size }));
  let table;

  beforeAll(async () => {
    table = ydb.newPath();
    await writeTable(ydb.driver, table, rows.toReversed(), { primaryKey: ['order', 'id'], store: 'column' });
  });

  test('is read by queries of a bounded number of rows', async () => {
    ydb.hooks.opened = (_, { query }) => {
      query.value.text = query.value.text.replace(/LIMIT \d+;$/, 'LIMIT 12;');
    };
    expect(await read(table, { columns: ['size'] })).toEqual(sizes);
    expect(ydb.requestsTo('executeQuery')).toHaveLength(4);
  });

  test('is resumed too', async () => {
    breakAfter(2, new Refusal(Status.TIMEOUT, 'too long'), 'executeQuery');
    expect(await read(table, { columns: ['size'] })).toEqual(sizes);
    expect(ydb.requestsTo('streamExecuteScanQuery')).toEqual([]);
  });

  test('is read and resumed by scan queries where the server has no query service', async () => {
    breakAfter(0, new ServerError(Grpc.UNIMPLEMENTED, 'unknown service'), 'executeQuery');
    breakAfter(2, new Refusal(Status.TIMEOUT, 'too long'), 'streamExecuteScanQuery');
    expect(await read(table, { columns: ['size'] })).toEqual(sizes);
    expect(ydb.requestsTo('streamExecuteScanQuery')).toHaveLength(3);
  });
});

describe('failures', () => {
  test('a final status names the table, the cause and the rows read', async () => {
    breakAfter(2, new Refusal(Status.UNAUTHORIZED, 'access revoked'));
    const message = `'${path}': YDB answered UNAUTHORIZED: access revoked. ${1 + 2 * PAGE_ROWS} rows had been read`;
    await expect(read(path, { parallelism: 1 })).rejects.toEqual(failure('IO', message));
    expect(ydb.requestsTo('streamReadTable')).toHaveLength(2);
  });

  test('retries end', async () => {
    breakAfter(0, new Refusal(Status.BAD_SESSION, 'gone'));
    await expect(read(path, { parallelism: 1 })).rejects.toEqual(failure('IO', /after 10 attempts.*BAD_SESSION/));
    expect(ydb.requestsTo('streamReadTable')).toHaveLength(10);
  });

  test('a missing table, a missing column and a directory are told apart', async () => {
    await expect(read(`${path}x`)).rejects.toEqual(failure('NOT_FOUND', `${path}x`));
    await expect(read(path, { columns: ['nam'] })).rejects.toEqual(failure('BAD_INPUT', "'nam', only id, name"));
    await expect(read(ydb.root)).rejects.toEqual(failure('BAD_INPUT', 'not a table'));
  });

  test('wrong arguments throw at once', () => {
    expect(() => readTable({}, path)).toThrow(TypeError);
    expect(() => readTable(ydb.driver, '')).toThrow(TypeError);
    expect(() => readTable(ydb.driver, path, { columns: 'id' })).toThrow(TypeError);
    expect(() => readTable(ydb.driver, path, { columns: [] })).toThrow(RangeError);
    expect(() => readTable(ydb.driver, path, { parallelism: 0 })).toThrow(RangeError);
  });
});

describe('listTables', () => {
  test('gives the tables of one directory with their columns', async () => {
    const directory = `${ydb.root}/listed`;
    await ydb.create(`('k' Utf8 NOT NULL, 'price' Decimal(22,9), PRIMARY KEY ('k'))`, `${directory}/b`);
    await ydb.create(`('k' Int64 NOT NULL, PRIMARY KEY ('k')) WITH (STORE = COLUMN)`, `${directory}/a`);
    await ydb.create(`('k' Utf8, PRIMARY KEY ('k'))`, `${directory}/deeper/c`);
    const table = (name, store, columns) => ({ name, path: `${directory}/${name}`, store, primaryKey: ['k'], columns });
    expect(await listTables(ydb.driver, `${ydb.directory}/listed/`)).toEqual([
      table('a', 'column', [{ name: 'k', type: 'Int64', nullable: false }]),
      table('b', 'row', [
        { name: 'k', type: 'Utf8', nullable: false },
        { name: 'price', type: 'Decimal(22,9)', nullable: true },
      ]),
    ]);
  });

  test('names a missing directory', async () => {
    await expect(listTables(ydb.driver, `${ydb.root}/none`)).rejects.toEqual(failure('NOT_FOUND', `${ydb.root}/none`));
  });
});
