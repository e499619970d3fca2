// A YDB database in memory: the methods of its services that the connector and its tests call.
import { posix } from 'node:path';
import { create } from '@bufbuild/protobuf';
import { anyPack } from '@bufbuild/protobuf/wkt';
import { StatusIds_StatusCode as Status } from '@ydbjs/api/operation';
import { ExecMode } from '@ydbjs/api/query';
import { Entry_Type, ListDirectoryResultSchema } from '@ydbjs/api/scheme';
import {
  CreateSessionResultSchema,
  DescribeTableResultSchema,
  ExecuteScanQueryRequest_Mode,
  StoreType,
} from '@ydbjs/api/table';
import { compareKeys, demand, optional, StandInTable, typeName } from './stand-in-table.js';
import { parseCreateTable, parseSelect } from './yql.js';

const declaredType = ({ type, notNull }) => (notNull ? type : optional(type));
const entryType = (table) => (table.columnar ? Entry_Type.COLUMN_TABLE : Entry_Type.TABLE);
const success = (schema, result) => ({
  operation: { ready: true, status: Status.SUCCESS, result: schema && anyPack(schema, create(schema, result)) },
});

/** Makes the methods of an empty database. A `Refusal` that one throws stands for an answer with that status. */
export function standIn(database) {
  const tables = new Map();
  const directories = new Set([database]);
  const sessions = new Set();
  let sessionCount = 0;

  const checkSession = (id) => demand(sessions.has(id), Status.BAD_SESSION, 'Session not found');
  const tableAt = (path) => {
    demand(tables.has(path), Status.SCHEME_ERROR, 'Path not found');
    return tables.get(path);
  };

  const select = (text, parameters) => {
    const { path, columns, declared, compared, after, order, limit } = parseSelect(text);
    const table = tableAt(path);
    const byKey = [order, compared ?? order].every((names) => String(names) === String(table.primaryKey));
    demand(byKey, Status.UNSUPPORTED, 'The stand-in compares only whole keys');
    const last = after?.map((name) => {
      demand(typeName(declared.get(name)) === typeName(parameters[name].type), Status.BAD_REQUEST, 'Type mismatch');
      return parameters[name].value;
    });
    const all = table.select(columns, (key) => !last || compareKeys(key, last) > 0, true, declaredType);
    return { ...all, rows: all.rows.slice(0, limit) };
  };

  return {
    createSession() {
      const sessionId = `session-${sessionCount++}`;
      sessions.add(sessionId);
      return success(CreateSessionResultSchema, { sessionId });
    },

    deleteSession({ sessionId }) {
      checkSession(sessionId);
      sessions.delete(sessionId);
      return success();
    },

    executeSchemeQuery({ sessionId, yqlText }) {
      checkSession(sessionId);
      const { path, ...definition } = parseCreateTable(yqlText);
      demand(path.startsWith(`${database}/`) && !tables.has(path), Status.SCHEME_ERROR, `Cannot create ${path}`);
      const names = path.split('/').slice(1);
      demand(names.length <= 32 && names.every(({ length }) => length <= 255), Status.SCHEME_ERROR, 'Too long a path');
      tables.set(path, new StandInTable(definition));
      for (let up = posix.dirname(path); !directories.has(up); up = posix.dirname(up)) directories.add(up);
      return success();
    },

    describeTable({ sessionId, path, includeShardKeyBounds }) {
      checkSession(sessionId);
      if (directories.has(path)) return success(DescribeTableResultSchema, { self: { type: Entry_Type.DIRECTORY } });
      const table = tableAt(path);
      return success(DescribeTableResultSchema, {
        self: { name: posix.basename(path), type: entryType(table) },
        columns: table.columns.map((column) => ({ ...column, type: declaredType(column) })),
        primaryKey: table.primaryKey,
        shardKeyBounds: includeShardKeyBounds ? table.bounds : [],
        storeType: table.columnar ? StoreType.COLUMN : StoreType.UNSPECIFIED,
      });
    },

    bulkUpsert({ table, rows }) {
      tableAt(table).upsert(rows);
      return success();
    },

    *streamReadTable({ sessionId, path, columns, keyRange, ordered }) {
      checkSession(sessionId);
      const table = tableAt(path);
      demand(!table.columnar, Status.SCHEME_ERROR, 'A column table has no key ranges');
      const tests = [keyRange.fromBound, keyRange.toBound].filter((bound) => bound.case).map(boundTest(table));
      const keep = (key) => tests.every((test) => test(key));
      // This method reports even NOT NULL columns as Optional.
      const resultSet = table.select(columns, keep, ordered, ({ type }) => optional(type));
      yield { status: Status.SUCCESS, result: { resultSet } };
    },

    *streamExecuteScanQuery({ query, parameters, mode }) {
      demand(mode === ExecuteScanQueryRequest_Mode.EXEC, Status.BAD_REQUEST, 'Unexpected mode');
      yield { status: Status.SUCCESS, result: { resultSet: select(query.query.value, parameters) } };
      // A scan may end with a part that has no rows, only statistics.
      yield { status: Status.SUCCESS, result: {} };
    },

    *executeQuery({ execMode, query, parameters }) {
      demand(execMode === ExecMode.EXECUTE, Status.BAD_REQUEST, 'Unexpected mode');
      yield { status: Status.SUCCESS, resultSet: select(query.value.text, parameters) };
      yield { status: Status.SUCCESS };
    },

    dropTable({ path }) {
      tableAt(path);
      tables.delete(path);
      return success();
    },

    listDirectory({ path }) {
      if (!directories.has(path)) return { operation: { ready: true, status: Status.SCHEME_ERROR } };
      const children = [...directories, ...tables.keys()]
        .filter((child) => posix.dirname(child) === path)
        .map((child) => ({
          name: posix.basename(child),
          type: tables.has(child) ? entryType(tables.get(child)) : Entry_Type.DIRECTORY,
        }));
      return success(ListDirectoryResultSchema, { children });
    },

    removeDirectory({ path }) {
      directories.delete(path);
      return success();
    },
  };
}

/** Checks one bound of a key range, and turns it into a test of keys. */
function boundTest(table) {
  const signs = { greater: [1], greaterOrEqual: [0, 1], less: [-1], lessOrEqual: [-1, 0] };
  return ({ case: relation, value: { type, value } }) => {
    const elements = type.type.case === 'tupleType' ? type.type.value.elements : [];
    const fits = table.primaryKey.every(
      (name, i) =>
        elements[i]?.type.case === 'optionalType' && typeName(elements[i]) === typeName(table.column(name).type),
    );
    demand(fits, Status.SCHEME_ERROR, 'Failed to parse range key tuple');
    return (key) => signs[relation].includes(compareKeys(key, value.items));
  };
}
