import { Datetime, Date as Day, Timestamp, Uuid } from '@ydbjs/value/primitive';
import { readTable, writeTable } from 'lookaside/ydb';
import { expect, test } from 'vitest';
import { failure } from '../support/errors.js';
import { collect } from './support/collect.js';
import { useYdb } from './support/ydb.js';

const ydb = useYdb();
const UUID = '6e73b41c-4ede-4d08-9cfb-b7462d9e498b';
const date = (text) => new Date(text);
const tableOf = (type) => ydb.create(`('id' Int32, 'cell' ${type}, PRIMARY KEY ('id'))`);

async function roundTrip(path, cells) {
  await writeTable(
    ydb.driver,
    path,
    cells.map((cell, id) => ({ id, cell })),
  );
  return (await collect(readTable(ydb.driver, path))).map((row) => row.cell);
}

/** The cell that goes over the wire for `value`. */
async function sent(type, value) {
  await writeTable(ydb.driver, await tableOf(type), [{ id: 0, cell: value }]);
  return ydb.requestsTo('bulkUpsert').at(-1).rows.value.items[0].items[1];
}

test.each([
  ['Bool', [true, false], [1]],
  ['Int8', [-128, 127], [128, 0.5, '1']],
  ['Uint8', [0, 255], [-1, 256]],
  ['Int16', [-32768, 32767], [-32769]],
  ['Uint16', [65535], [65536]],
  ['Int32', [-(2 ** 31), 2 ** 31 - 1], [2 ** 31]],
  ['Uint32', [2 ** 32 - 1], [2 ** 32]],
  ['Int64', [-(2n ** 63n), 2n ** 53n + 1n], [2n ** 63n, 2 ** 53]],
  ['Uint64', [0n, 2n ** 64n - 1n], [-1n]],
  ['Float', [1.5], [1e39]],
  ['Double', [0.1, -1e300], [2n ** 53n + 1n, '1']],
  ['Utf8', ['', 'x🙂\0'], ['\ud83d', 1]],
  ['String', [new Uint8Array(), Uint8Array.of(0, 255)], [1]],
  ['Json', ['text', 0, false, 1e20, { id: 2n ** 64n, list: [null] }], [Number.NaN, new Map()]],
  ['JsonDocument', [{ a: [1] }], []],
  ['Uuid', [UUID, '00000000-0000-0000-0000-000000000000'], ['6e73b41c']],
  ['Date', [date(0), date('2105-12-31')], [date(-1), date('2106-01-01'), '2020-01-01']],
  ['Datetime', [date('2105-12-31T23:59:59Z')], [date(Number.NaN)]],
  ['Timestamp', [date('2105-12-31T23:59:59.999Z')], [date('2106-01-01')]],
  ['Date32', [date('1410-07-15')], [date(8e15)]],
  ['Datetime64', [date(-1000)], []],
  ['Timestamp64', [date(-1)], []],
  ['Interval', [-5n], [2n ** 62n]],
  ['Interval64', [2n ** 62n], []],
  ['Decimal(22,9)', ['-0.000000001', '9999999999999.999999999', 'inf', '-inf', 'nan'], ['0.0000000001', 1e13, 'one']],
  ['Decimal(35,0)', [`-${'9'.repeat(35)}`], ['0.5']],
])('%s holds its values and refuses others', async (type, good, bad) => {
  const path = await tableOf(type);
  expect(await roundTrip(path, [...good, null])).toEqual([...good, null]);
  for (const cell of bad) await expect(roundTrip(path, [cell])).rejects.toEqual(failure('BAD_INPUT', 'cannot hold'));
});

test.each([
  ['Int64', [7], [7n]],
  ['Int32', [7n], [7]],
  ['String', ['ż'], [Uint8Array.of(0xc5, 0xbc)]],
  ['Date32', [date('1969-12-31T23:00Z')], [date('1969-12-31')]],
  ['Decimal(22,9)', [1.5, 1e-7, 3n, '2.50000000000'], ['1.500000000', '0.000000100', '3.000000000', '2.500000000']],
])('%s takes values of a neighbouring type', async (type, given, stored) => {
  expect(await roundTrip(await tableOf(type), given)).toEqual(stored);
});

// A round trip would not show a mistake made in both directions.
test.each([
  ['Uuid', Uuid, UUID],
  ['Date', Day, date('2024-02-29')],
  ['Datetime', Datetime, date('2024-02-29T01:02:03Z')],
  ['Timestamp', Timestamp, date('2024-02-29T01:02:03.004Z')],
])('%s travels as the official SDK sends it', async (type, Official, value) => {
  const { value: carried, high128 } = new Official(value).encode();
  expect(await sent(type, value)).toMatchObject({ value: carried, high128 });
});

test("Decimal travels in two's complement", async () => {
  const expected = { value: { case: 'low128', value: 2n ** 64n - 1_500_000_000n }, high128: 2n ** 64n - 1n };
  expect(await sent('Decimal(22,9)', '-1.5')).toMatchObject(expected);
});
