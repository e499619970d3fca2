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
  await build(file('pairs'), keys(), { memoryBytes });
  const bytes = readFileSync(file('pairs'));
  expect(createHash('sha256').update(bytes).digest('hex')).toBe(
    'bbebede64d7693690c55f332ba5f8de28b4a44ccb34390025120cb1b97c22dad',
  );
});
