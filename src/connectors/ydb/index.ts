// The modules that import YDB's packages are loaded on first use. Imported here, a missing package would fail the
// linking of this module, before it could say what to install.
import { posix } from 'node:path';
import type { Driver } from '@ydbjs/core';
import {
  checkBoolean,
  checkChoice,
  checkInteger,
  checkName,
  checkSource,
  optionsChecker,
  type Source,
  show,
  wrongType,
} from '../../arguments.js';
import { BATCH_SIZE } from '../batches.js';
import { checkPeers } from '../peers.js';
import type { ReadTableOptions, TableInfo, WriteTableOptions } from './types.js';

export type * from './types.js';

checkPeers('lookaside/ydb', {
  '@ydbjs/core': '@ydbjs/core',
  '@ydbjs/api': '@ydbjs/api/table',
  '@bufbuild/protobuf': '@bufbuild/protobuf',
});

const checkReadOptions = optionsChecker<ReadTableOptions>('readTable', { columns: true, parallelism: true });
const checkWriteOptions = optionsChecker<WriteTableOptions>('writeTable', {
  primaryKey: true,
  autocreate: true,
  store: true,
  batchSize: true,
});

/**
 * The rows of the table at `path` (full, or relative to the driver's database), as objects that `build` accepts as
 * values. Partitions are read side by side, so there is no overall order. A stream that breaks is resumed with no row
 * lost or doubled. Each pass over the result reads the table anew.
 *
 * @example
 * for await (const city of readTable(driver, 'geo/cities', { columns: ['name', 'population'] })) console.log(city);
 */
export function readTable<Row = Record<string, unknown>>(
  driver: Driver,
  path: string,
  options: ReadTableOptions = {},
): AsyncIterable<Row> {
  const table = locate(driver, checkName('path', path));
  const { columns, parallelism = 4 } = checkReadOptions(options);
  const chosen = columns === undefined ? undefined : checkColumns('columns', columns);
  checkInteger('parallelism', parallelism, 1, Infinity);
  return {
    async *[Symbol.asyncIterator]() {
      const { readPages } = await import('./read.js');
      for await (const page of readPages(driver, table, chosen, parallelism)) for (const row of page) yield row as Row;
    },
  };
}

/**
 * Upserts `rows`, objects with a field for each column, into the table at `path`, and resolves to the number written.
 * A missing table is created. It is no transaction: a failure says how many were written.
 */
export async function writeTable(
  driver: Driver,
  path: string,
  rows: Source<object>,
  options: WriteTableOptions = {},
): Promise<number> {
  const table = locate(driver, checkName('path', path));
  checkSource('rows', rows);
  const { primaryKey, autocreate = true, store = 'row', batchSize = BATCH_SIZE } = checkWriteOptions(options);
  const key = typeof primaryKey === 'string' ? [primaryKey] : primaryKey;
  const settings = {
    primaryKey: key === undefined ? undefined : checkColumns('primaryKey', key),
    autocreate: checkBoolean('autocreate', autocreate),
    store: checkChoice('store', store, ['row', 'column']),
    batchSize: checkInteger('batchSize', batchSize, 1),
  };
  const { writeRows } = await import('./write.js');
  return writeRows(driver, table, rows, settings);
}

/** The tables directly in `directory` (by default the database itself), sorted by name, with their columns. */
export async function listTables(driver: Driver, directory = ''): Promise<TableInfo[]> {
  if (typeof directory !== 'string') throw wrongType('directory', 'a string', directory);
  const path = locate(driver, directory);
  const { listDirectory } = await import('./tables.js');
  return listDirectory(driver, path);
}

/** Checks `driver`, and returns the full form of `path`. */
function locate(driver: Driver, path: string): string {
  if (typeof driver?.createClient !== 'function') throw wrongType('driver', 'a Driver from @ydbjs/core', driver);
  return posix.resolve('/', driver.database, path);
}

function checkColumns(name: string, columns: readonly string[]): string[] {
  if (!Array.isArray(columns)) throw wrongType(name, 'an array of column names', columns);
  if (columns.length > 0 && new Set(columns).size === columns.length) {
    return Array.from(columns, (column) => checkName(`Each of ${name}`, column));
  }
  throw new RangeError(`${name} must name at least one column, and none twice, not ${show(columns)}`);
}
