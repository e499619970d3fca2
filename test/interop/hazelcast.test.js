import { execFile } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Fields, GenericRecords, HazelcastJsonValue } from 'hazelcast-client';
import { build, open } from 'lookaside';
import { readCache, readMap, writeCache, writeMap } from 'lookaside/hazelcast';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { npmPackage } from '../../scripts/tools/peers.js';
import { collect, times } from '../connectors/support/collect.js';
import { failure } from '../support/errors.js';
import { scratch } from '../support/scratch.js';
import { connect, filled, planCluster } from './hazelcast/cluster.js';

// The tests follow one cluster through its life, in order: one member, two, one again, none.
const COUNT = 20_000;
const NEWEST_CLIENT = '5.7.0';
const UUID = '123e4567-e89b-12d3-a456-426614174000';
const temporary = scratch();
let cluster;
let client;
let first;
let second;

beforeAll(async () => {
  cluster = await planCluster(['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1']);
  first = await cluster.start();
  client = await connect(cluster);
  await first.ask(`fill large ${COUNT}`);
  await first.ask('samples');
});

afterAll(async () => {
  await client?.shutdown();
  await cluster?.stop();
});

const byKey = (pairs) => pairs.toSorted(([a], [b]) => (a < b ? -1 : 1));
const everything = byKey(times(COUNT, filled));
const readAll = async (name, from = client) => byKey(await collect(readMap(from, name)));

/** Reads part of a map, in batches much smaller than its partitions. Returns a function that reads the rest. */
async function beginReading(name, count = 500) {
  const iterator = readMap(client, name, { batchSize: 20 })[Symbol.asyncIterator]();
  const pairs = [];
  while (pairs.length < count) pairs.push((await iterator.next()).value);
  return async () => byKey([...pairs, ...(await collect(iterator))]);
}

test('a member that joins during a read loses and doubles nothing', async () => {
  const finish = await beginReading('large');
  second = await cluster.start();
  expect(await finish()).toEqual(everything);
  expect(await first.ask('settle')).toBe('2');
});

describe('readMap', () => {
  test('asks for a few batches at a time, and no more once the consumer leaves', async () => {
    const requests = vi.spyOn(await client.getMap('large'), 'encodeInvokeOnPartition');
    for await (const _ of readMap(client, 'large', { batchSize: 10 })) break;
    const pages = await Promise.all(requests.mock.results.map(({ value }) => value));
    requests.mockRestore();
    expect(pages).toHaveLength(5);
    // A member finishes the hash bucket that it is in.
    for (const { page } of pages) expect(page.length).toBeLessThan(20);
  });

  test('takes a batch size beyond what a member could allocate', async () => {
    expect(await collect(readMap(client, 'java-keys', { batchSize: 2 ** 40 }))).toHaveLength(8);
  });

  test('gives keys of every Java type as text', async () => {
    expect(Object.fromEntries(await readAll('java-keys'))).toEqual({
      7: 'Integer',
      8: 'Short',
      '9007199254740993': 'Long',
      1.5: 'Double',
      true: 'Boolean',
      [UUID]: 'UUID',
      Łódź: 'String',
      '{"capital":null,"name":"Hel","population":3,"position":null}': 'Place',
    });
  });

  test.each(['EAGER', 'NO_DESERIALIZATION'])('gives values written by Java intact, with JSON %s', async (policy) => {
    const fresh = await connect(cluster, { serialization: { jsonStringDeserializationPolicy: policy } });
    const pairs = await readAll('java-values', fresh).finally(() => fresh.shutdown());
    const warsaw = { name: 'Warsaw', population: 2n, position: null, capital: null };
    const inner = { sign: -2, classId: 2 };
    expect(Object.fromEntries(pairs)).toStrictEqual({
      long: 2n ** 53n + 1n,
      'least long': -(2n ** 63n),
      longs: [-1n, 2n ** 63n - 1n],
      integer: 7,
      'big integer': -(2n ** 100n),
      decimal: '12345678901234567890.10',
      uuid: UUID,
      day: '2024-02-29',
      date: new Date(1700000000123),
      bytes: Buffer.of(0, 255),
      list: ['a', 2n],
      json: { id: 2n ** 53n + 1n, tags: ['ż', null], ['__proto__']: 1 },
      compact: { name: 'Poland', population: 2n ** 60n, position: [52, 19.5], capital: warsaw },
      byte: -1,
      map: { a: [-3], 7: 2n ** 60n, ['__proto__']: 1 },
      tally: { counts: { a: 1, b: 2 }, places: { '-1': warsaw }, none: null, sign: -1 },
      portable: {
        sign: -2,
        classId: 1,
        höhe: [2n ** 60n],
        label: null,
        day: '2024-02-29',
        inner,
        all: [inner, inner],
      },
      'inner json': [2n ** 53n + 1n],
    });
  });

  test("gives Java's collections as arrays and its maps as objects, and leaves the client as it was", async () => {
    const { SimpleEntry, Optional, ...others } = Object.fromEntries(await readAll('java-collections'));
    expect([SimpleEntry, Optional, Object.keys(others).length]).toEqual([['a', 1], 1, 17]);
    for (const [type, value] of Object.entries(others)) expect(value, type).toEqual(/Map$/.test(type) ? { a: 1 } : [1]);
    await expect((await client.getMap('java-collections')).get('HashMap')).rejects.toThrow('no suitable deserializer');
  });

  test('refuses a value of which a part would be lost', async () => {
    await expect(readAll('java-raw')).rejects.toEqual(failure('UNSUPPORTED', /'raw'.*factory 5 has raw data/));
    await expect(readAll('java-clash')).rejects.toEqual(failure('UNSUPPORTED', /'clash'.*two keys .* '1'/));
  });

  test('names an entry that only Java can read, or that is broken JSON', async () => {
    await expect(readAll('java-only')).rejects.toEqual(failure('UNSUPPORTED', "'java-only': the value of 'locale'"));
    await writeMap(client, 'broken', [['k', new HazelcastJsonValue('{')]]);
    await expect(readAll('broken')).rejects.toEqual(failure('UNSUPPORTED', "'broken': the value of 'k'"));
  });

  test('reads an empty map, and one that the members keep as objects', async () => {
    expect(await readAll('empty')).toEqual([]);
    await first.ask('fill objects 1000');
    expect(await readAll('objects')).toEqual(byKey(times(1000, filled)));
  });

  test('gives lasting entries once while the map grows fourfold under it', async () => {
    await first.ask(`fill growing ${COUNT}`);
    const finish = await beginReading('growing');
    await first.ask(`fill growing ${4 * COUNT}`);
    const pairs = await finish();
    expect(pairs.filter(([key]) => Number(key.slice(4)) < COUNT)).toEqual(everything);
    expect(new Map(pairs).size).toBe(pairs.length);
  });

  test('does not take entries removed meanwhile for a failure', async () => {
    const finish = await beginReading('growing');
    await (await client.getMap('growing')).clear();
    expect((await finish()).length).toBeLessThan(1000);
  });
});

describe('writeMap', () => {
  test('puts batches of batchSize, and the last value of a key', async () => {
    const putAll = vi.spyOn(await client.getMap('batched'), 'putAll');
    expect(await writeMap(client, 'batched', times(2001, filled))).toBe(2001);
    expect(
      await writeMap(
        client,
        'batched',
        times(5, (n) => ['key-0', n]),
        { batchSize: 3 },
      ),
    ).toBe(5);
    expect(putAll.mock.calls.map(([batch]) => batch.length)).toEqual([1000, 1000, 1, 3, 2]);
    expect(await readAll('batched')).toEqual(byKey(times(2001, filled).with(0, ['key-0', 4])));
  });

  test('stores values that come back equal, as the types that Java expects', async () => {
    const samples = {
      a: [2n ** 53n + 1n, 'Long'],
      b: [2n ** 63n, 'BigInteger'],
      c: [0, 'Double'],
      d: ['', 'String'],
      e: [false, 'Boolean'],
      f: [new Date(-1), 'Date'],
      g: [['x', 'y'], 'String[]'],
      h: [[1n, 2n], 'long[]'],
      i: [[1, 'two', null], 'HazelcastJsonValue'],
      j: [[], 'HazelcastJsonValue'],
      k: [{ id: 2n ** 60n, constructor: 1e20 }, 'HazelcastJsonValue'],
    };
    const pairs = Object.entries(samples).map(([key, [value]]) => [key, value]);
    await writeMap(client, 'typed', pairs);
    expect(await readAll('typed')).toEqual(pairs);
    const classes = Object.entries(samples).map(([key, [, type]]) => `${key}=${type}`);
    expect(await first.ask('classes typed')).toBe(`{${classes.join(', ')}}`);

    await writeMap(client, 'bytes', [[Uint8Array.of(9, 255).subarray(1), Uint8Array.of(1)]]);
    expect(await readAll('bytes')).toEqual([[Buffer.of(255), Buffer.of(1)]]);
  });

  test("leaves an object to the user's own serializers", async () => {
    class Point {
      factoryId = 1;
      classId = 1;
      x = 3;
      writePortable = (writer) => writer.writeInt('x', this.x);
      readPortable = (reader) => Object.assign(this, { x: reader.readInt('x') });
    }
    const globalSerializer = { id: 9, write: (output) => output.writeInt(0), read: () => new Set(['global']) };
    const custom = await connect(cluster, {
      serialization: { portableFactories: { 1: () => new Point() }, globalSerializer },
    });
    try {
      await writeMap(custom, 'custom', Object.entries({ plain: {}, point: Object.assign(new Point(), { x: 4 }) }));
      expect(Object.fromEntries(await readAll('custom', custom))).toEqual({ plain: ['global'], point: { x: 4 } });
    } finally {
      await custom.shutdown();
    }
  });

  test.each([
    [['k', null]],
    [[undefined, 1]],
    [['\ud83d', 1]],
    [['k', new Map()]],
    [['k', { x: Number.NaN }]],
    ['key'],
  ])('refuses %j, with its row and how much was written', async (pair) => {
    const writing = writeMap(client, 'refused', [...times(3, filled), pair], { batchSize: 2 });
    await expect(writing).rejects.toEqual(failure('BAD_INPUT', /row 4 to Hazelcast map 'refused': .* 2 rows were/));
    expect(await readAll('refused')).toHaveLength(2);
  });

  test('says how much was written when the client shuts down', async () => {
    const doomed = await connect(cluster);
    const map = await client.getMap('cut');
    async function* pairs() {
      yield* times(10, filled);
      await vi.waitUntil(async () => (await map.size()) === 10, { timeout: 60_000 });
      await doomed.shutdown();
      yield filled(10);
    }
    const writing = writeMap(doomed, 'cut', pairs(), { batchSize: 5 });
    await expect(writing).rejects.toEqual(failure('IO', /Hazelcast map 'cut': .* (5|10) rows were written/));
  });
});

describe('caches', () => {
  const readWhole = async (name, options) => byKey(await collect(readCache(client, name, options)));

  test('readCache gives what readMap gives for the same entries', async () => {
    // By default a cache evicts beyond 10,000 entries.
    await first.ask('fill medium 5000');
    await first.ask('create-cache medium medium');
    expect(await readWhole('medium', { batchSize: 5 })).toEqual(byKey(times(5000, filled)));
    await first.ask('create-cache values java-values');
    expect(await readWhole('values')).toEqual(await readAll('java-values'));
  });

  test('writeCache puts what Java then finds, and the last value of a key', async () => {
    await first.ask('create-cache written empty');
    const pairs = [...times(2500, filled), ['long', 1n], ['long', 2n ** 60n], ['object', { a: [1] }]];
    expect(await writeCache(client, 'written', pairs)).toBe(2503);
    expect(await readWhole('written')).toEqual(byKey([...new Map(pairs)]));
    expect(await first.ask('from-cache written long')).toBe(`Long ${2n ** 60n}`);
    expect(await first.ask('from-cache written object')).toBe('HazelcastJsonValue {"a":[1]}');
  });

  test('writeCache tells the cluster a new Compact schema, in a cache that is only declared', async () => {
    const record = GenericRecords.compact('Unseen', { size: Fields.INT32 }, { size: 3 });
    await writeCache(client, 'declared', [['k', record]]);
    expect(await readWhole('declared')).toEqual([['k', { size: 3 }]]);
  });

  test('a cache that does not exist is named, even where a map has its name', async () => {
    const missing = failure('NOT_FOUND', "Hazelcast cache 'java-keys': it does not exist");
    await expect(readWhole('java-keys')).rejects.toEqual(missing);
    await expect(writeCache(client, 'java-keys', [['k', 1]])).rejects.toEqual(missing);
  });

  test('what a member without JCache answers gets its remedy', async () => {
    const answer = new Error("Service with name 'hz:impl:cacheService' not found!");
    const invoke = vi.spyOn(client.getInvocationService(), 'invokeOnPartition').mockRejectedValueOnce(answer);
    await expect(readWhole('declared')).rejects.toEqual(failure('UNSUPPORTED', 'javax.cache:cache-api'));
    invoke.mockRestore();
  });
});

test('the newest client that the peer range admits reads and writes the same', async () => {
  // A copy of the package, beside that client.
  for (const name of ['package.json', 'dist']) {
    cpSync(new URL(`../../${name}`, import.meta.url), temporary(`node_modules/lookaside/${name}`), { recursive: true });
  }
  symlinkSync(npmPackage('hazelcast-client', NEWEST_CLIENT), temporary('node_modules/hazelcast-client'));
  const require = createRequire(temporary('main.js'));
  const connector = require('lookaside/hazelcast');
  const newest = await connect(cluster, {}, require('hazelcast-client').Client);
  try {
    const expected = await readAll('java-values');
    expect(byKey(await collect(connector.readMap(newest, 'java-values')))).toEqual(expected);
    await first.ask('create-cache newest empty');
    const pairs = [...times(600, filled), ['long', 2n ** 60n]];
    for (const kind of ['Map', 'Cache']) {
      await connector[`write${kind}`](newest, 'newest', pairs);
      expect(byKey(await collect(connector[`read${kind}`](newest, 'newest')))).toEqual(byKey(pairs));
    }
  } finally {
    await newest.shutdown();
  }
});

test('Long and JSON values arrive in a dictionary intact', async () => {
  const path = temporary();
  await build(path, readMap(client, 'java-values'));
  const dictionary = open(path);
  const { bytes, ...others } = Object.fromEntries(await readAll('java-values'));
  expect(dictionary.get('long')).toBe(2n ** 53n + 1n);
  expect(dictionary.get('json').id).toBe(2n ** 53n + 1n);
  expect([...dictionary.get('bytes')]).toEqual([...bytes]);
  expect(dictionary.getMany(Object.keys(others))).toEqual(Object.values(others));
  dictionary.close();
});

test('the example runs', async () => {
  const example = fileURLToPath(new URL('../../examples/hazelcast.js', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [example, cluster.addresses[0], cluster.name]);
  expect(stdout).toContain('Snapshot of 3 cities\nWrote 3 orders\n');
  expect((await readAll('example-orders')).map(([id, order]) => [id, order.city_key, order.city])).toEqual([
    ['A-1', 'Kraków', { country: 'PL' }],
    ['A-2', 'Zürich', { country: 'CH' }],
    ['A-3', null, null],
  ]);
});

test('wrong arguments are refused', async () => {
  expect(() => readMap({}, 'large')).toThrow(TypeError);
  expect(() => readMap(client, '')).toThrow(TypeError);
  expect(() => readMap(client, 'large', { batchSize: 0 })).toThrow(RangeError);
  await expect(writeMap(client, 'large', 7)).rejects.toThrow(TypeError);
});

test('when a member is killed, reads and writes go on, unless entries died with it', async () => {
  await first.ask(`fill no-backups ${COUNT}`);
  await first.ask('settle');
  const [finishBackedUp, finishExposed] = [await beginReading('large'), await beginReading('no-backups')];
  function* pairs() {
    yield* times(2000, filled);
    // The second batch has only just been sent.
    second.kill();
    yield* times(2000, (n) => filled(2000 + n));
  }
  const [backedUp, written] = await Promise.all([
    finishBackedUp(),
    writeMap(client, 'meanwhile', pairs()),
    writeCache(client, 'written', times(4000, filled), { batchSize: 200 }),
    expect(finishExposed()).rejects.toEqual(failure('IO', `'no-backups': it had ${COUNT} entries, but a member left`)),
  ]);
  expect(backedUp).toEqual(everything);
  expect(written).toBe(4000);
  expect(await collect(readCache(client, 'written'))).toHaveLength(4002);
  expect(await readAll('meanwhile')).toEqual(byKey(times(4000, filled)));
});

test('when the last member is killed, the build fails and leaves the old dictionary', async () => {
  const path = temporary();
  await build(path, [['old', 1]]);
  const connectionStrategy = { connectionRetry: { clusterConnectTimeoutMillis: 2000 } };
  const impatient = await connect(cluster, { connectionStrategy });
  async function* pairs() {
    let count = 0;
    for await (const pair of readMap(impatient, 'large')) {
      if (++count === 1000) await first.kill();
      yield pair;
    }
  }
  const building = build(path, pairs()).finally(() => impatient.shutdown());
  await expect(building).rejects.toEqual(failure('IO', /Hazelcast map 'large': .* \d{4} entries had been read/));
  const dictionary = open(path);
  expect([dictionary.size, dictionary.get('old')]).toEqual([1, 1]);
  dictionary.close();
});
