import { posix } from 'node:path';
import { listTables, readTable, writeTable } from 'lookaside/ydb';
import { Status as Grpc, ServerError } from 'nice-grpc';
import { describe, expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { collect, times } from './support/collect.js';
import { Refusal, Status, useYdb } from './support/ydb.js';

const ydb = useYdb();
const write = (path, rows, options) => writeTable(ydb.driver, path, rows, options);
const read = (path, options) => collect(readTable(ydb.driver, path, options));
const numbered = (count) => times(count, (id) => ({ id, name: `n${id}` }));
const newTable = () => ydb.create(`('id' Int32 NOT NULL, 'name' Utf8, 'note' Utf8, PRIMARY KEY ('id'))`);
const batchSizes = () => ydb.requestsTo('bulkUpsert').map(({ rows }) => rows.value.items.length);

/** Writes to a new table in a directory of its own, and returns the table's description and its columns' types. */
async function create(rows, options) {
  const path = `${ydb.newPath()}/new`;
  await write(path, rows, options);
  const [table] = await listTables(ydb.driver, posix.dirname(path));
  return { ...table, types: Object.fromEntries(table.columns.map(({ name, type }) => [name, type])) };
}

describe('an existing table', () => {
  test('gets batches of 1,000, or of batchSize', async () => {
    const path = await newTable();
    expect(await write(path, numbered(1001))).toBe(1001);
    expect(await write(path, numbered(5), { batchSize: 2 })).toBe(5);
    expect(batchSizes()).toEqual([1000, 1, 2, 2, 1]);
  });

  test('gets smaller batches of large rows, and none that no request could carry', async () => {
    const path = await newTable();
    await write(
      path,
      times(3, (id) => ({ id, name: 'ż'.repeat(800_000) })),
    );
    expect(batchSizes()).toEqual([2, 1]);
    await expect(write(path, [{ id: 0, name: 'x'.repeat(64e6) }])).rejects.toEqual(failure('LIMIT', 'row 1'));
  });

  test.each([1, 1000])('keeps what a row leaves out and the last of a key, in batches of %i', async (batchSize) => {
    const path = await newTable();
    await write(
      path,
      times(3, (id) => ({ id, name: 'old', note: 'old' })),
    );
    const changes = [
      { id: 0, name: 'first' },
      { id: 1, name: undefined, note: null },
      { id: 2, name: 'first' },
      { id: 0, note: 'new' },
      { id: 2, name: 'last' },
    ];
    expect(await write(path, changes, { batchSize })).toBe(5);
    expect(await read(path)).toEqual([
      { id: 0, name: 'first', note: 'new' },
      { id: 1, name: 'old', note: null },
      { id: 2, name: 'last', note: 'old' },
    ]);
  });

  test('must have the primary key that is named', async () => {
    await expect(write(await newTable(), [], { primaryKey: 'name' })).rejects.toEqual(failure('BAD_INPUT', 'is (id)'));
  });
});

describe("the server's limits", () => {
  const MB = 1 << 20;
  const definition = `('id' Utf8 NOT NULL, 'name' Utf8, 'note' String, PRIMARY KEY ('id'))`;

  test.each([
    ['a key', '', (bytes) => ({ id: 'k'.repeat(bytes) }), MB, 'its key takes 1048577 bytes'],
    ['a cell', '', (bytes) => ({ id: 'k', note: Buffer.alloc(bytes) }), 16 * MB, "its field 'note' takes"],
    [
      'a row of a column table',
      'WITH (STORE = COLUMN)',
      (bytes) => ({ id: 'k', name: 'x'.repeat(4 * MB - 31), note: Buffer.alloc(bytes) }),
      4 * MB,
      '8 MB in a row',
    ],
  ])('%s may reach its limit, and beyond it names its row', async (_, storage, rowOf, most, cause) => {
    const path = await ydb.create(`${definition} ${storage}`);
    expect(await write(path, [{ id: 'small' }, rowOf(most)])).toBe(2);
    const refusal = failure('LIMIT', new RegExp(`row 2 to .*${cause}`));
    await expect(write(path, [{ id: 'small' }, rowOf(most + 1)])).rejects.toEqual(refusal);
  });

  test('too many columns fail with what the server says', async () => {
    const row = Object.fromEntries(times(201, (i) => [`c${i}`, i]));
    await expect(write(ydb.newPath(), [row])).rejects.toEqual(failure('IO', 'Too many columns'));
  });
});

describe('a column with a default', () => {
  const columns = `'n' Int32 DEFAULT 7, 'name' Utf8`;

  test('is named when the server refuses a row without it', async () => {
    const path = await ydb.create(`('id' Int32, ${columns}, PRIMARY KEY ('id'))`);
    expect(await write(path, [{ id: 1, n: 2 }])).toBe(1);
    await expect(write(path, [{ id: 1, name: 'a' }])).rejects.toEqual(failure('BAD_INPUT', "field 'n', whose default"));
    expect(await read(path)).toEqual([{ id: 1, n: 2, name: null }]);
  });

  test('gets it in a row that is known to be new', async () => {
    const path = await ydb.create(`('_lookaside_key' Utf8, ${columns}, PRIMARY KEY ('_lookaside_key'))`);
    await write(path, [{ name: 'a' }]);
    expect(await read(path, { columns: ['n', 'name'] })).toEqual([{ n: 7, name: 'a' }]);
  });
});

describe('a missing table', () => {
  test('gets types that hold the rows', async () => {
    const row = { id: 1n, text: 'ż', count: 2, on: true, huge: 2n ** 63n, at: new Date(5), born: new Date(-5) };
    Object.assign(row, { raw: Uint8Array.of(0, 255), city: { id: 2n ** 60n, tags: ['a'] }, mixed: 'one' });
    const rows = [row, { ...row, id: 2n, count: 2.5, text: null, mixed: 1 }];
    const { path, types, primaryKey, store } = await create(rows, { primaryKey: 'id' });
    expect(Object.values(types).join(' ')).toBe('Int64 Utf8 Double Bool Uint64 Timestamp Timestamp64 String Json Json');
    expect({ primaryKey, store }).toEqual({ primaryKey: ['id'], store: 'row' });
    expect(await read(path)).toEqual(rows);
  });

  test('is not decided by the first batch, nor spoilt by a long run of nulls', async () => {
    const rows = times(1001, (id) => ({ id, late: id === 999 ? 'x' : null, later: id === 1000 ? 'y' : null }));
    const { path, types } = await create(rows, { primaryKey: 'id', batchSize: 600 });
    expect(types).toEqual({ id: 'Int64', late: 'Utf8', later: 'Json' });
    expect((await read(path)).at(-1)).toEqual({ id: 1000n, late: null, later: 'y' });
  });

  test('gets a generated key, which keeps equal rows apart and survives a lost answer', async () => {
    let lost = 0;
    ydb.hooks.answered = (method) => {
      if (method === 'bulkUpsert' && lost++ === 0) throw new ServerError(Grpc.UNAVAILABLE, 'connection lost');
    };
    const { path, primaryKey } = await create([{ word: 'a' }, { word: 'a' }]);
    await write(path, [{ word: 'a' }]);
    expect(primaryKey).toEqual(['_lookaside_key']);
    expect(batchSizes()).toEqual([2, 2, 1]);
    expect(await read(path, { columns: ['word'] })).toEqual(times(3, () => ({ word: 'a' })));
  });

  test('can be a column table, which gets every column and no Bool', async () => {
    const { path, store, types } = await create([{ id: 'a', on: true }, { id: 'b' }], {
      primaryKey: 'id',
      store: 'column',
    });
    expect({ store, types }).toEqual({ store: 'column', types: { id: 'Utf8', on: 'Uint8' } });
    expect(await read(path)).toEqual([
      { id: 'a', on: 1 },
      { id: 'b', on: null },
    ]);
  });

  test('has every name quoted', async () => {
    const row = JSON.parse('{ "select": "a", "unit-price": 1, "__proto__": "own" }');
    const [back] = await read((await create([row], { primaryKey: 'select' })).path);
    expect(Object.entries(back)).toEqual(Object.entries(row));

    const path = ydb.newPath();
    await expect(write(path, [{ 'a` Utf8, `b\\': 1 }])).rejects.toEqual(failure('IO', 'a` Utf8, `b\\'));
    await expect(read(path)).rejects.toEqual(failure('NOT_FOUND'));
  });

  test('may be created by another writer meanwhile', async () => {
    const path = ydb.newPath();
    ydb.hooks.executeSchemeQuery = () => ydb.create(`('id' Int32, 'name' Utf8, PRIMARY KEY ('id'))`, path);
    await write(path, numbered(2), { primaryKey: 'id' });
    expect(await read(path)).toEqual(numbered(2));
  });

  test('is not created for no rows, without autocreate, or for rows that no table fits', async () => {
    const path = ydb.newPath();
    expect(await write(path, [])).toBe(0);
    await expect(write(path, numbered(1), { autocreate: false })).rejects.toEqual(failure('NOT_FOUND', path));
    await expect(write(path, [{ id: 1.5 }], { primaryKey: 'id' })).rejects.toEqual(failure('BAD_INPUT', "column 'id'"));
    await expect(write(path, [{ id: 1 }], { primaryKey: 'di' })).rejects.toEqual(failure('BAD_INPUT', "column 'di'"));
    await expect(write(path, [{ at: new Date() }, { at: 1 }])).rejects.toEqual(failure('BAD_INPUT', "field 'at'"));
    await expect(write(path, [{ a: 1 }, ['k', 'v']])).rejects.toEqual(failure('BAD_INPUT', 'row 2'));
    expect(ydb.requestsTo('executeSchemeQuery')).toEqual([]);
  });

  test('closes the source if it cannot be created', async () => {
    ydb.hooks.executeSchemeQuery = () => Promise.reject(new Refusal(Status.UNAUTHORIZED, 'read only'));
    const rows = (function* () {
      for (;;) yield { a: 1 };
    })();
    await expect(write(ydb.newPath(), rows)).rejects.toEqual(failure('IO', 'read only. 0 rows were written'));
    expect(rows.next().done).toBe(true);
  });
});

describe('failures', () => {
  test('a final status names the table and how much was written', async () => {
    const path = await newTable();
    ydb.hooks.bulkUpsert = () => batchSizes().length === 3 && Promise.reject(new Refusal(Status.BAD_REQUEST, 'no'));
    const message = `'${path}': YDB answered BAD_REQUEST: no. 20 rows were written`;
    await expect(write(path, numbered(50), { batchSize: 10 })).rejects.toEqual(failure('IO', message));
    expect(await read(path)).toHaveLength(20);
  });

  test.each([
    [{ id: 'x' }, "the column 'id' (Int32 NOT NULL) cannot hold 'x'"],
    [{ id: null }, "the column 'id' (Int32 NOT NULL) cannot hold null"],
    [{ name: 'x' }, "it lacks the field 'id'"],
    [{ id: 1, nam: 'x' }, "the table has no column 'nam', only id, name, note"],
    [null, 'a row must be an object with a field for each column, not null'],
  ])('%j is refused with its row', async (row, cause) => {
    const path = await newTable();
    const message = `row 4 to YDB table '${path}': ${cause}. 2 rows were written`;
    await expect(write(path, [...numbered(3), row], { batchSize: 2 })).rejects.toEqual(failure('BAD_INPUT', message));
    expect(await read(path)).toHaveLength(2);
  });

  test('wrong arguments are refused', async () => {
    await expect(write('t', 'rows')).rejects.toThrow(TypeError);
    await expect(write('t', [], { store: 'columns' })).rejects.toThrow(RangeError);
    await expect(write('t', [], { primaryKey: ['a', 'a'] })).rejects.toThrow(RangeError);
    await expect(write('t', [], { batchSize: 0 })).rejects.toThrow(RangeError);
    await expect(write('t', [], { autocreate: 'no' })).rejects.toThrow(TypeError);
  });
});
