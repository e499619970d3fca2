import { spawnSync } from 'node:child_process';
import { brotliCompressSync, crc32, gzipSync } from 'node:zlib';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { snappyCompress } from 'hyparquet-writer/src/snappy.js';
import { build } from 'lookaside';
import { enrichFile } from 'lookaside/files';
import { beforeAll, expect, test } from 'vitest';
import { addon } from '../../dist/addon.js';
import { ByteWriter } from '../../dist/values/byte-writer.js';
import { folder } from '../cli/run.js';
import { recordsOf } from '../files/support.js';
import { failure } from '../support/errors.js';
import { seeded } from '../support/random.js';
import { LINUX, limitedTo } from '../support/systems.js';
import { parquetOf, plainTexts, rawParquet, TEXT } from './parquet-files.js';

const { path, file } = folder();
const random = seeded(21);
const many = (length, make) => Array.from({ length }, (_, at) => make(at));
const recordsIn = async (bytes) => (await recordsOf(file('in.parquet', bytes))).records;
const toParquet = (bytes, keep) =>
  enrichFile(file('in.parquet', bytes), path('out.parquet'), [{ dictionary: path('a.dict'), on: 'k', keep }]);
const required = (name, element) => ({ name, repetition_type: 'REQUIRED', ...element });
const TWO_TEXTS = [{ name: 'root', num_children: 2 }, required('k', TEXT), required('v', TEXT)];

beforeAll(() => build(path('a.dict'), [['a', 1]]));

/** Each encoding of each type that has it. The values need every width, and their sums wrap round. */
function everyEncoding(rows) {
  const some = (make) => many(rows, (at) => (random(7) === 0 ? null : make(at)));
  const long = () =>
    BigInt.asIntN(64, (BigInt(random(2 ** 32)) << 32n) | BigInt(random(2 ** 32))) >> BigInt(random(64));
  const text = (at) => `${'ab'.repeat(random(4))}é${at % 40}`;
  const types = [
    [{ type: 'INT32' }, () => (random(2 ** 32) | 0) >> random(32), 'DELTA_BINARY_PACKED', 'BYTE_STREAM_SPLIT'],
    [{ type: 'INT64' }, long, 'BYTE_STREAM_SPLIT'],
    [{ type: 'INT64' }, () => long() >> 2n, 'DELTA_BINARY_PACKED'],
    [{ type: 'DOUBLE' }, () => random(1e6) / 7, 'BYTE_STREAM_SPLIT'],
    [TEXT, text, 'DELTA_LENGTH_BYTE_ARRAY', 'DELTA_BYTE_ARRAY'],
  ];
  const columns = types.flatMap(([element, make, ...encodings]) =>
    ['PLAIN', 'RLE_DICTIONARY', ...encodings].map((encoding) => [{ ...element, encoding }, some(make)]),
  );
  columns.push(...['PLAIN', 'RLE'].map((encoding) => [{ type: 'BOOLEAN', encoding }, some(() => random(3) > 0)]));
  return {
    k: [TEXT, some(() => 'ab'[random(2)])],
    ...Object.fromEntries(columns.map((column, at) => [`c${at}`, column])),
  };
}

test('every encoding is read, over pages and row groups of any size', async () => {
  const columns = everyEncoding(1500);
  const simple = (value) => (typeof value === 'bigint' && Number.isSafeInteger(Number(value)) ? Number(value) : value);
  const expected = many(1500, (row) =>
    Object.fromEntries(Object.entries(columns).map(([name, [, values]]) => [name, simple(values[row])])),
  );
  expect(await recordsIn(parquetOf(columns, { pageSize: 3000, rowGroupSize: 1300 }))).toEqual(expected);
});

test('an unsigned integer keeps its top bit, when its deltas are written as those of 64 bits', async () => {
  // Blocks of 128 in 4 miniblocks, and 2 values: 3,000,000,000, and one that is 2,999,999,999 less.
  const values = Buffer.from('8001040280f882ad16fdf782ad1600000000', 'hex');
  const schema = [{ name: 'root', num_children: 1 }, required('u', { type: 'INT32', converted_type: 'UINT_32' })];
  expect(await recordsIn(rawParquet(schema, 2, [{ path: ['u'], values, encoding: 5 }]))).toEqual([
    { u: 3e9 },
    { u: 1 },
  ]);
});

/** Eight literals, and then a match that runs into its own output. */
const LZ4_BLOCK = Buffer.from([0x8c, ...plainTexts('abcd'), 8, 0, 0x80, ...plainTexts('last')]);

test.each([
  ['GZIP', gzipSync],
  ['BROTLI', brotliCompressSync],
  ['LZ4_RAW', () => LZ4_BLOCK],
  ['LZ4', () => LZ4_BLOCK],
  ['LZ4', () => Buffer.from([0, 0, 0, 32, 0, 0, 0, LZ4_BLOCK.length, ...LZ4_BLOCK])],
])('%s is expanded', async (codec, compress) => {
  const texts = ['abcd', 'abcd', 'abcd', 'last'];
  const leaves = ['k', 'v'].map((name) => ({ path: [name], values: plainTexts(...texts) }));
  const bytes = rawParquet(TWO_TEXTS, 4, leaves, { codec, page: (plain) => ({ bytes: compress(plain) }) });
  expect(await recordsIn(bytes)).toEqual(texts.map((text) => ({ k: text, v: text })));
});

test('Snappy agrees with another library, both ways', () => {
  for (const length of [0, 1, 3, 4, 15, 17, 61, 300, 65_535, 65_537, 200_000]) {
    const plain = new Uint8Array(length);
    for (let at = 0; at < length; ) {
      const [run, distance] = [1 + random(2 ** random(10)), random(2) * random(Math.min(at, 2 ** random(17)) + 1)];
      for (const end = Math.min(at + run, length); at < end; at++)
        plain[at] = distance ? plain[at - distance] : random(256);
    }
    const [ours, theirs, out] = [new Uint8Array(length), new Uint8Array(length), new ByteWriter(0)];
    addon.compressSnappy(plain, out);
    snappyUncompress(out.written(), theirs);
    addon.expandSnappy(snappyCompress(plain), ours);
    expect([ours, theirs].map((bytes) => Buffer.compare(bytes, plain))).toEqual([0, 0]);
  }
});

test('a page that fails its checksum is CORRUPT, whether it is read, picked from or only copied', async () => {
  const leaves = ['a', 'price'].map((text, at) => ({ path: ['kv'[at]], values: plainTexts(text) }));
  const bytes = rawParquet(TWO_TEXTS, 1, leaves, { page: (plain) => ({ bytes: plain, field_4: crc32(plain) | 0 }) });
  expect(await recordsIn(bytes)).toEqual([{ k: 'a', v: 'price' }]);
  bytes.write('prize', bytes.indexOf('price'));
  const corrupt = failure('CORRUPT', /column "v" .* checksum/);
  await expect(recordsIn(bytes)).rejects.toEqual(corrupt);
  for (const keep of ['all', 'matched']) await expect(toParquet(bytes, keep)).rejects.toEqual(corrupt);
});

test('runs that never fill their page are refused', async () => {
  const schema = [{ name: 'root', num_children: 1 }, required('b', { type: 'BOOLEAN' })];
  // Runs of no length, and one whose length is negative in 32 bits.
  for (const runs of ['000000000000', 'ffffffff0f01']) {
    const leaves = [{ path: ['b'], values: Buffer.from(`06000000${runs}`, 'hex'), encoding: 3 }];
    await expect(recordsIn(rawParquet(schema, 100, leaves))).rejects.toEqual(failure('BAD_FORMAT', 'column "b"'));
  }
});

test('a file with any bytes changed is read or refused, and nothing else', async () => {
  const nested = [
    { name: 'root', num_children: 2 },
    required('k', TEXT),
    { name: 'items', converted_type: 'LIST', repetition_type: 'OPTIONAL', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', num_children: 2 },
    { name: 'at', type: 'INT64', converted_type: 'TIMESTAMP_MICROS', repetition_type: 'OPTIONAL' },
    required('name', TEXT),
  ];
  const items = many(40, () =>
    random(5) ? many(random(4), (at) => ({ at: at ? BigInt(at) : null, name: 'n' })) : null,
  );
  const columnData = [
    { name: 'k', data: many(40, () => 'ab'[random(2)]) },
    { name: 'items', data: items },
  ];
  const seeds = ['UNCOMPRESSED', 'SNAPPY'].flatMap((codec) => [
    parquetOf(everyEncoding(40), { codec, statistics: false }),
    Buffer.from(parquetWriteBuffer({ schema: nested, columnData, codec, pageSize: 60, statistics: false })),
  ]);
  const outcomes = new Set();
  for (let round = 0; round < 300; round++) {
    const bytes = Buffer.from(seeds[round % seeds.length]);
    for (let changes = 1 + random(2); changes > 0; changes--)
      bytes[5 + random(bytes.length - 5)] ^= random(2) ? 1 << random(8) : random(256);
    const work = round % 5 === 0 ? toParquet(bytes, round % 3 ? 'matched' : 'all') : recordsIn(bytes);
    outcomes.add(
      await work.then(
        () => 'read',
        (error) => (/has a field "k"|is encrypted/.test(error.message) ? 'read' : (error.code ?? error)),
      ),
    );
  }
  expect([...outcomes].sort()).toEqual(['BAD_FORMAT', 'read']);
});

test.runIf(LINUX)('Parquet needs no WebAssembly, so a limit on the address space does not stop it', async () => {
  const input = file('in.parquet', parquetOf({ k: [TEXT, ['a', 'b']] }));
  const [command, ...args] = [
    ...[
      ...limitedTo('as=8192000000'),
      process.execPath,
      '--import',
      'data:text/javascript,delete globalThis.WebAssembly',
    ],
    ...['dist/cli/main.js', 'enrich', input, '--dict', path('a.dict'), '--on', 'k', '-o', path('out.parquet')],
  ];
  expect(spawnSync(command, args).status).toBe(0);
  expect((await recordsOf(path('out.parquet'))).records).toEqual([
    { k: 'a', a: 1 },
    { k: 'b', a: null },
  ]);
});
