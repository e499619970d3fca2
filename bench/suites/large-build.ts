/** Whether a build's memory stays within its budget at ten times the usual size. */
import { rmSync } from 'node:fs';
import { open } from '../../dist/index.js';
import { lookaside, writeLines } from '../command.js';
import { keyOf, seeded, textOf } from '../data.js';
import { checkSame, figure, heading, report, SCALE, workFolder } from '../harness.js';

const COUNT = 100_000_000 * SCALE;
const file = workFolder();
const random = seeded(6);

heading(`A large build: ${figure(COUNT)} keys with 40-byte strings`);
writeLines(file('users.tsv'), 'key\tvalue', COUNT, (n) => `${keyOf(n)}\t${textOf(n)}`);
for (const kind of ['hash', 'fst']) {
  const run = await lookaside('build', file('users.tsv'), '-o', file(kind), '--value', 'value', '--kind', kind);
  const built = open(file(kind));
  const sample = Array.from({ length: 10_000 }, () => random(COUNT));
  checkSame('the build and its input', [built.size, built.getMany(sample.map(keyOf))], [COUNT, sample.map(textOf)]);
  built.close();
  rmSync(file(kind));
  report({ measure: `\`lookaside build\`, ${kind}`, unit: 's', ours: run.seconds });
  report({
    measure: `\`lookaside build\`, ${kind}, peak memory`,
    unit: 'MB',
    ours: run.resident,
    peer: 'the budget plus 170 MB',
    theirs: 2 ** 28 / 1e6 + 170,
    atMost: 1,
  });
}
