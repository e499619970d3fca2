/** `groupSort` beside GNU sort, and `hashJoin` beside a loop over lmdb. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { hashJoin, sideInput } from '../../dist/jobs/index.js';
import { fresh, keyOf, pairs, seeded, textOf } from '../data.js';
import { checkSame, figure, heading, race, report, SCALE, seconds, workFolder } from '../harness.js';
import { MEMORY_MIB, mix, readings } from '../jobs/sorting.js';
import { loadLmdb } from '../peers/lmdb.js';
import { preload } from '../system.js';

const file = workFolder();
const tmpDir = file('.');

async function raceSorts(count: number): Promise<void> {
  // Times of one width let sort compare whole lines as bytes, which is its fastest way.
  let lines = '';
  for (const [sensor, time] of readings(count)) {
    lines += `${sensor}\t${String(time).padStart(10, '0')}\n`;
    if (lines.length > 1 << 20) {
      appendFileSync(file('readings'), lines);
      lines = '';
    }
  }
  appendFileSync(file('readings'), lines);
  const flags = ['-S', `${MEMORY_MIB}M`, '-T', tmpDir, '-o', file('sorted'), file('readings')];
  const theirs = await seconds(() => execFileSync('sort', flags, { env: { ...process.env, LC_ALL: 'C' } }));

  // In a process of its own, so that the peak is the sort's alone.
  const script = fileURLToPath(new URL('../jobs/sorting.ts', import.meta.url));
  const output = execFileSync(process.execPath, ['--import', 'tsx', script, String(count), tmpDir]);
  const ours = JSON.parse(output.toString()) as { seconds: number; peakBytes: number; digest: number };
  checkSame('groupSort and sort', ours.digest, await digestOf(file('sorted')));

  const measure = `\`groupSort\` and a fold, ${figure(count)} pairs, half in one group`;
  report({ measure, unit: 's', ours: ours.seconds, peer: 'GNU `sort`, with no fold', theirs, atMost: 3 });
  report({
    measure: 'Its peak memory',
    unit: 'MB',
    ours: ours.peakBytes / 1e6,
    peer: 'the budget and 170 MB',
    theirs: (MEMORY_MIB << 20) / 1e6 + 170,
    atMost: 1,
  });
}

async function digestOf(path: string): Promise<number> {
  let digest = 0;
  let sum = 0;
  let last: string | undefined;
  const lines = createInterface({ input: createReadStream(path) }).on('line', (line) => {
    const sensor = line.slice(0, -11);
    if (sensor !== (last ?? sensor)) [digest, sum] = [mix(digest, sum), 0];
    last = sensor;
    sum = mix(sum, Number(line.slice(-10)));
  });
  await new Promise((resolve) => lines.once('close', resolve));
  return mix(digest, sum);
}

async function raceJoins(size: number, count: number): Promise<void> {
  const side = await sideInput<string>(pairs(size, textOf), { tmpDir });
  const lmdb = await loadLmdb(file('lmdb.mdb'), pairs(size, textOf), 'strings');
  const random = seeded(1);
  // One key in ten is missing.
  const keys = fresh(Array.from({ length: count }, () => keyOf(random(size / 0.9))));
  const left = keys.map((key, row): [string, number] => [key, row]);
  const digest = (sum: number, row: number, text: string): number => mix(mix(sum, row), text.charCodeAt(39));
  await side.warm();
  preload(file('lmdb.mdb'));
  const time = await race(count, {
    async ours() {
      let sum = 0;
      for await (const [, [row, text]] of hashJoin(left, side)) sum = digest(sum, row, text);
      return sum;
    },
    lmdb() {
      let sum = 0;
      for (const [key, row] of left) {
        const text = lmdb.get(key);
        if (text !== undefined) sum = digest(sum, row, text);
      }
      return sum;
    },
  });
  const measure = `\`hashJoin\` with ${figure(size)} keys, for each pair`;
  report({ measure, unit: 'ns', ours: time.ours, peer: 'a loop over lmdb', theirs: time.lmdb, atLeast: 3 });
  side.close();
  await lmdb.close();
}

heading(`Jobs: sorts in ${MEMORY_MIB} MiB, and joins`);
await raceSorts(20_000_000 * SCALE);
await raceJoins(10_000_000 * SCALE, 1_000_000 * SCALE);
