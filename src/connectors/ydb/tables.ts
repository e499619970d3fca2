import { posix } from 'node:path';
import { Entry_Type, ListDirectoryResultSchema } from '@ydbjs/api/scheme';
import { type ColumnMeta, DescribeTableResultSchema, StoreType } from '@ydbjs/api/table';
import type { Type, TypedValue } from '@ydbjs/api/value';
import type { Driver } from '@ydbjs/core';
import { show } from '../../arguments.js';
import { LookasideError } from '../../errors.js';
import { badInput, failure } from '../failure.js';
import type { Cell, Codec } from './codec.js';
import { codecOf } from './codecs.js';
import { Nodes } from './nodes.js';
import { inSession, resultOf } from './service.js';
import { isSchemeError } from './status.js';
import type { Store, TableInfo } from './types.js';

/** A column of an existing table. */
export interface Column {
  name: string;
  type: Type | undefined;
  nullable: boolean;
  codec: Codec;
  /** Whether it has a `DEFAULT`, or is `Serial`. A bulk upsert applies neither. */
  hasDefault: boolean;
  /** Its `DEFAULT`, if that is a literal. */
  literal: Cell | undefined;
}

/** An existing table. */
export interface Table {
  path: string;
  store: Store;
  columns: Column[];
  primaryKey: string[];
  /** The first key of each partition but the first. A column table, being partitioned by hash, has none. */
  bounds: TypedValue[];
}

/** The description of the table at `path`, or `undefined` if nothing is there. */
export async function describeTable(nodes: Nodes, path: string): Promise<Table | undefined> {
  try {
    const result = await nodes.retry((service) =>
      inSession(service, async (sessionId) => {
        const response = await service.describeTable({ sessionId, path, includeShardKeyBounds: true });
        return resultOf(response, DescribeTableResultSchema);
      }),
    );
    if (result.primaryKey.length === 0) throw badInput('that path is not a table');
    const columnar = result.storeType === StoreType.COLUMN || result.self?.type === Entry_Type.COLUMN_TABLE;
    return {
      path,
      store: columnar ? 'column' : 'row',
      columns: result.columns.map(toColumn),
      primaryKey: result.primaryKey,
      bounds: result.shardKeyBounds,
    };
  } catch (error) {
    if (isSchemeError(error)) return undefined;
    throw error;
  }
}

function toColumn({ name, type, notNull, defaultValue }: ColumnMeta): Column {
  // PostgreSQL types admit NULL without being wrapped in Optional.
  const admitsNull = type?.type.case === 'optionalType' || type?.type.case === 'pgType';
  return {
    name,
    type,
    nullable: admitsNull && !notNull,
    codec: codecOf(type),
    hasDefault: defaultValue.case !== undefined,
    literal: defaultValue.case === 'fromLiteral' ? defaultValue.value.value : undefined,
  };
}

/** The error for a column that `table` lacks. */
export function unknownColumn(table: Table, name: string): LookasideError {
  return badInput(`the table has no column ${show(name)}, only ${table.columns.map((c) => c.name).join(', ')}`);
}

/** The tables directly in `directory`, by name. */
export async function listDirectory(driver: Driver, directory: string): Promise<TableInfo[]> {
  try {
    const nodes = Nodes.of(driver);
    const { children } = await nodes.retry(async (service) =>
      resultOf(await service.listDirectory({ path: directory }), ListDirectoryResultSchema),
    );
    const entries = children.filter(({ type }) => type === Entry_Type.TABLE || type === Entry_Type.COLUMN_TABLE);

    const tables: TableInfo[] = [];
    for (const name of entries.map((entry) => entry.name).sort()) {
      const table = await describeTable(nodes, posix.join(directory, name));
      // It may have been dropped since the listing.
      if (!table) continue;
      const columns = table.columns.map(({ name, codec, nullable }) => ({ name, type: codec.name, nullable }));
      tables.push({ name, path: table.path, store: table.store, primaryKey: table.primaryKey, columns });
    }
    return tables;
  } catch (error) {
    const reason = isSchemeError(error)
      ? new LookasideError('NOT_FOUND', 'it does not exist', { cause: error })
      : error;
    throw failure(`list YDB directory '${directory}'`, reason);
  }
}
