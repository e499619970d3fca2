import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { build } from 'lookaside';
import { beforeAll, expect, test } from 'vitest';
import { read } from '../records/read.js';
import { failure } from '../support/errors.js';
import { runScript } from '../support/process.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const dictionary = file();
const MEGABYTE = 1 << 20;

beforeAll(() => build(dictionary, Object.entries({ ab: 'one', abc: { n: 2 }, 7: 'seven' })));

/** An array that has the items of `pattern` so many times over. */
const repeated = (pattern, times) => `[${`${pattern},`.repeat(times).slice(0, -1)}]`;

/** Enriches one record under a heap of 32 MB, and expects the `lines`. Returns how far that raised the peak of memory. */
function enrich(record, lookups, lines) {
  writeFileSync(file('long.jsonl'), `${record}\n`);
  const { digest, grown, result } = runScript(
    `import { createHash } from 'node:crypto';
    import { Writable } from 'node:stream';
    import { enrichFile } from 'lookaside/files';
    const hash = createHash('sha1');
    const output = new Writable({ write: (bytes, _, done) => done(null, hash.update(bytes)) });
    const before = process.memoryUsage.rss();
    const result = await enrichFile([process.argv[1]], output, JSON.parse(process.argv[2]), { threads: 2 });
    const grown = 1024 * process.resourceUsage().maxRSS - before;
    console.log(JSON.stringify({ digest: hash.digest('hex'), grown, result }));`,
    [file('long.jsonl'), JSON.stringify(lookups.map((lookup) => ({ dictionary, ...lookup })))],
    { env: { ...process.env, NODE_OPTIONS: '--max-old-space-size=32' } },
  );
  expect(digest).toBe(lines.reduce((hash, line) => hash.update(line), createHash('sha1')).digest('hex'));
  expect(result.lookups).toEqual(lookups.map(() => ({ matched: 1, missed: 0, ties: expect.any(Number) })));
  return grown;
}

test('15 million keys in one record take no more memory than a few copies of its text', () => {
  const own = `{"keys":${repeated('"ab",7,0', 5_000_000)}`;
  const lines = [own, ',"x":', repeated('"one","seven",null', 5_000_000), '}\n'];
  expect(enrich(`${own}}`, [{ on: 'keys', as: 'x' }], lines)).toBeLessThan(3 * own.length + 150 * MEGABYTE);
});

test('nor do several lookups with details and copies', () => {
  const all = (pattern) => repeated(pattern, 100_000);
  const own = `{"id":7,"keys":${all('"ab","far off"')}`;
  const copy = (value, key, distance, rank) =>
    `${own},"x":${all(`${value},null`)},"x_key":${all(`"${key}",null`)},"x_distance":${all(`${distance},null`)},` +
    `"x_rank":${all(`${rank},null`)},"y":${all('"one",0')},"z":"seven"}\n`;
  const lookups = [
    { on: 'KEYS', as: 'x', match: 'fuzzy', maxEdits: 1, limit: 3, keep: 'matched' },
    { on: 'keys', as: 'y', default: 0 },
    { on: 'id', as: 'z' },
  ];
  const lines = [copy('"one"', 'ab', 0, 1), copy('{"n":2}', 'abc', 1, 2)];
  expect(enrich(`${own}}`, lookups, lines)).toBeLessThan(150 * MEGABYTE);
});

test('a string outside the records may be longer than a record', async () => {
  const piece = Buffer.alloc(1 << 20, 'some text \\n ');
  const pieces = [
    Buffer.from('{"blob":"'),
    ...Array(70).fill(piece.subarray(0, 13 * 80_000)),
    Buffer.from('","data":[{"id":1}]}'),
  ];
  expect((await read(Readable.from(pieces), { records: 'data' })).rows).toEqual([{ id: 1 }]);
});

test('a long string does not count against the records after it, and too long a one is refused', async () => {
  const piece = Buffer.alloc(1 << 20, 'x');
  const record = (megabytes) => [Buffer.from('{"a":"'), ...Array(megabytes).fill(piece), Buffer.from('"},')];
  const array = (...sizes) => Readable.from([Buffer.from('['), ...sizes.flatMap(record), Buffer.from(']')]);
  expect((await read(array(40, 30))).rows.map(({ a }) => a.length >> 20)).toEqual([40, 30]);
  await expect(read(array(1, 140))).rejects.toEqual(failure('LIMIT', /record 2: .* 64 MiB/));
});
