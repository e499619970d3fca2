import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { build } from 'lookaside';
import { expect, test } from 'vitest';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();

/** Pairs of words with some millions of states, so that the register forgets endings and meets them again. */
function* keys() {
  const random = seeded(16);
  const letter = () => 'abcdefghijklmnopqrstuvwxyzé'[random(27)];
  const words = Array.from({ length: 300_000 }, () => Array.from({ length: 1 + random(24) }, letter).join(''));
  for (let n = 0; n < 500_000; n++) yield [`${words[random(words.length)]} ${words[random(words.length)]}`, 'x'];
}

test.each([2 ** 24, 2 ** 28])('large automata have the bytes of format version 1, in %i bytes', async (memoryBytes) => {
  await build(file('pairs'), keys(), { memoryBytes, hashIndex: false });
  const bytes = readFileSync(file('pairs'));
  // Not the header or the last section, which says more about the values than it first did.
  const sections = bytes.subarray(512, bytes.lastIndexOf('{"fields"'));
  expect(createHash('sha256').update(sections).digest('hex')).toBe(
    'f97270c9d925da127ed01f1a8ce2fe7c5787ba8fdf0e7e5583a6bf5226dbdc6d',
  );
});
