// What the YDB tests talk to: gRPC servers on loopback, made from the official service definitions, that record
// requests and inject faults. Behind them is the stand-in, or the real server that YDB_CONNECTION_STRING names.
import { randomUUID } from 'node:crypto';
import { create } from '@bufbuild/protobuf';
import { configureTextEncoding, getTextEncoding } from '@bufbuild/protobuf/wire';
import { anyPack, anyUnpack } from '@bufbuild/protobuf/wkt';
import { DiscoveryServiceDefinition, ListEndpointsResultSchema } from '@ydbjs/api/discovery';
import { StatusIds_StatusCode as Status } from '@ydbjs/api/operation';
import { QueryServiceDefinition } from '@ydbjs/api/query';
import { Entry_Type, ListDirectoryResultSchema, SchemeServiceDefinition } from '@ydbjs/api/scheme';
import { CreateSessionResultSchema, TableServiceDefinition } from '@ydbjs/api/table';
import { Driver } from '@ydbjs/core';
import { createServer, ServerError } from 'nice-grpc';
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { standIn } from './stand-in.js';
import { Refusal } from './stand-in-table.js';

export { Refusal, Status };

/** Streams are cut into pages this small, so that a small table has many places to break. */
export const PAGE_ROWS = 7;

const SERVICES = [
  TableServiceDefinition,
  SchemeServiceDefinition,
  { executeQuery: QueryServiceDefinition.executeQuery },
];

/** A real server keeps a U+FEFF at the start of a text. This changes nothing for the connector, in the same process. */
function keepingText(deserialize) {
  return (bytes) => {
    const usual = getTextEncoding();
    configureTextEncoding({ ...usual, decodeUtf8: (text) => Buffer.from(text).toString() });
    try {
      return deserialize(bytes);
    } finally {
      configureTextEncoding(usual);
    }
  };
}

/** Starts a node in front of `backend`. It tells a driver of the nodes in `endpoints`. */
async function startNode(ydb, backend, endpoints = []) {
  const server = createServer({ 'grpc.max_receive_message_length': 64_000_000 });
  for (const service of SERVICES) {
    const [methods, handlers] = [{}, {}];
    for (const [name, method] of Object.entries(service)) {
      if (!method.path || !(name in backend)) continue;
      methods[name] = { ...method, requestDeserialize: keepingText(method.requestDeserialize) };
      handlers[name] = (method.responseStream ? stream : unary)(ydb, backend, name);
    }
    server.add(methods, handlers);
  }
  const listEndpoints = async () => {
    const result = anyPack(ListEndpointsResultSchema, create(ListEndpointsResultSchema, { endpoints }));
    return { operation: { ready: true, status: Status.SUCCESS, result } };
  };
  server.add({ listEndpoints: DiscoveryServiceDefinition.listEndpoints }, { listEndpoints });
  return { port: await server.listen('127.0.0.1:0'), kill: () => server.forceShutdown() };
}

/** Connects with anonymous credentials, which are the driver's default, and to that one address only. */
async function connect(connectionString) {
  const driver = new Driver(connectionString, { 'ydb.sdk.enable_discovery': false });
  await driver.ready();
  return driver;
}

/**
 * Serves a database to the calling file's tests. `hooks[method]` runs before each answer and, with the number of pages
 * sent so far, before each page and the end of a stream; `hooks.answered` runs after a unary method has taken effect,
 * and `hooks.opened` gets a stream's request. Each may wait, or throw a `Refusal` or a gRPC `ServerError`.
 */
export function useYdb() {
  const ydb = { hooks: {}, requests: [], sessions: new Set(), streams: 0, directory: `lookaside-${randomUUID()}` };
  let node;
  let real;
  let backend;
  let tableCount = 0;

  beforeAll(async () => {
    real = process.env.YDB_CONNECTION_STRING ? await connect(process.env.YDB_CONNECTION_STRING) : undefined;
    const database = real?.database ?? '/local';
    backend = real ? Object.assign({}, ...SERVICES.map((service) => real.createClient(service))) : standIn(database);
    ydb.root = `${database}/${ydb.directory}`;
    node = await startNode(ydb, backend);
    ydb.connectionString = `grpc://127.0.0.1:${node.port}${database}`;
    ydb.driver = await connect(ydb.connectionString);
  });

  afterEach(() => {
    const leaked = [...ydb.sessions];
    Object.assign(ydb, { hooks: {}, requests: [], sessions: new Set() });
    expect(leaked, 'sessions left open').toEqual([]);
  });

  afterAll(async () => {
    await withSession(backend, (sessionId) => removeTree(backend, sessionId, ydb.root));
    for (const driver of [ydb.driver, real]) driver?.close();
    node.kill();
  });

  return Object.assign(ydb, {
    /** A full path that nothing has yet. */
    newPath: () => `${ydb.root}/table${tableCount++}`,

    /** Creates a table from what follows its name in CREATE TABLE, with ' for backticks, and returns its path. */
    async create(definition, path = ydb.newPath()) {
      const yqlText = `CREATE TABLE \`${path}\` ${definition.replaceAll("'", '`')};`;
      const { operation } = await withSession(backend, (sessionId) =>
        backend.executeSchemeQuery({ sessionId, yqlText }),
      );
      expect(operation.status).toBe(Status.SUCCESS);
      return path;
    },

    /** Starts `count` more nodes of the database for this test, and a driver that has discovered them. */
    async cluster(count) {
      const [nodes, endpoints] = [[], []];
      while (nodes.length < count) {
        nodes.push(await startNode(ydb, backend, endpoints));
        endpoints.push({ address: '127.0.0.1', port: nodes.at(-1).port, nodeId: nodes.length });
      }
      const driver = new Driver(`grpc://127.0.0.1:${nodes[0].port}${ydb.driver.database}`);
      onTestFinished(() => {
        driver.close();
        for (const each of nodes) each.kill();
      });
      await driver.ready();
      return { driver, nodes };
    },

    /** The requests that `method` has had in this test. */
    requestsTo: (method) => ydb.requests.filter(([name]) => name === method).map(([, request]) => request),
  });
}

function unary(ydb, backend, name) {
  return async (request) => {
    ydb.requests.push([name, request]);
    try {
      await ydb.hooks[name]?.(request);
      const response = await backend[name](request);
      if (name === 'createSession') ydb.sessions.add(sessionOf(response));
      if (name === 'deleteSession') ydb.sessions.delete(request.sessionId);
      await ydb.hooks.answered?.(name);
      return response;
    } catch (error) {
      return { operation: { ready: true, ...outcomeOf(error) } };
    }
  };
}

function stream(ydb, backend, name) {
  return async function* (request, { signal }) {
    ydb.requests.push([name, request]);
    ydb.streams++;
    let pages = 0;
    try {
      ydb.hooks.opened?.(name, request);
      for await (const response of backend[name](request, { signal })) {
        const { columns, rows = [] } = (response.result ?? response).resultSet ?? {};
        if (rows.length === 0) yield response;
        for (let i = 0; i < rows.length; i += PAGE_ROWS) {
          await ydb.hooks[name]?.(pages++, signal);
          const page = { resultSet: { columns, rows: rows.slice(i, i + PAGE_ROWS) } };
          yield { status: response.status, ...(response.result ? { result: page } : page) };
        }
      }
      await ydb.hooks[name]?.(pages, signal);
    } catch (error) {
      yield outcomeOf(error);
    } finally {
      ydb.streams--;
    }
  };
}

function outcomeOf(error) {
  if (error instanceof ServerError) throw error;
  return {
    status: error instanceof Refusal ? error.status : Status.GENERIC_ERROR,
    issues: [{ message: error.message }],
  };
}

const sessionOf = ({ operation }) => anyUnpack(operation.result, CreateSessionResultSchema).sessionId;

async function withSession(backend, work) {
  const sessionId = sessionOf(await backend.createSession({}));
  try {
    return await work(sessionId);
  } finally {
    await backend.deleteSession({ sessionId });
  }
}

async function removeTree(backend, sessionId, directory) {
  const { operation } = await backend.listDirectory({ path: directory });
  if (operation.status === Status.SCHEME_ERROR) return;
  for (const { name, type } of anyUnpack(operation.result, ListDirectoryResultSchema).children) {
    const path = `${directory}/${name}`;
    await (type === Entry_Type.DIRECTORY
      ? removeTree(backend, sessionId, path)
      : backend.dropTable({ sessionId, path }));
  }
  await backend.removeDirectory({ path: directory });
}
