import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { expandZstd, ZstdStream } from '../../dist/values/zstd.js';
import { folder } from '../cli/run.js';
import { LINUX, limitedTo } from '../support/systems.js';
import { zstd } from './packing.js';

const { path, file } = folder();

/** A frame with a window of 128 MiB: `text`, 40 MiB of line ends, and a match that reaches back to `text`. */
function farMatch(text) {
  const runs = Array(320).fill(2 ** 17);
  const offset = text.length + runs.length * 2 ** 17 + 3;
  const offsetCode = Math.floor(Math.log2(offset));
  // No literals and one sequence, whose three codes are each given as a run. The offset is its own bit stream.
  const block = Buffer.from([0, 1, 0x54, 0, offsetCode, text.length - 3, 0, 0, 0, 0]);
  block.writeUInt32LE(offset, 6);
  const frame = zstd(text, ...runs, block).fill(17 << 3, 5, 6);
  frame[frame.length - block.length - 3] |= 2 << 1;
  return frame;
}

test('a match reaches back beyond 32 MiB, in a stream and in a block', () => {
  const frame = farMatch('Oslo,Norway');
  const stream = new ZstdStream();
  const streamed = Buffer.concat([...stream.push(frame)]);
  stream.end();
  expect([streamed.length, streamed.subarray(-12).toString()]).toEqual([40 * 2 ** 20 + 22, '\nOslo,Norway']);
  expect(streamed.equals(expandZstd(frame, streamed.length))).toBe(true);
});

test('a block that does not give its size expands no further than the limit', () => {
  expect(() => expandZstd(zstd(1001), 1000)).toThrow('more than it claims');
  expect(expandZstd(zstd(1000), 1000)).toHaveLength(1000);
});

test.runIf(LINUX)('under a limit on the address space, the error names a remedy that works', () => {
  const input = file('a.csv.zst', zstd('k\na\n'));
  const [program, ...args] = [...limitedTo('as=8000000000'), process.execPath, 'dist/cli/main.js', 'build', input];
  const run = (NODE_OPTIONS) =>
    spawnSync(program, [...args, '-o', path('a')], {
      encoding: 'utf8',
      env: { ...process.env, NODE_OPTIONS },
    });
  const [, remedy] = /NODE_OPTIONS=([\w-]+)/.exec(run('').stderr);
  expect(run(remedy).status).toBe(0);
});
