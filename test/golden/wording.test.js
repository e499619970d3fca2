import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { addon } from '../../dist/addon.js';
import { foldBits } from '../../dist/dictionary/codes.js';
import { keysOf } from '../support/dictionaries.js';

async function golden(name) {
  const dictionary = open(fileURLToPath(new URL(`../fixtures/version-3/${name}`, import.meta.url)));
  onTestFinished(() => dictionary.close());
  await dictionary.verify();
  expect(dictionary.info.version).toBe(3);
  return dictionary;
}

test.each(['synonyms.dict', 'words.dict'])('%s keeps its synonyms', async (name) => {
  expect((await golden(name)).similar('Osprey Salt Limited')[0]).toMatchObject({ key: 'Osprey Salt Ltd', score: 1 });
});

test('words.dict keeps the words of its keys, and their scripts', async () => {
  const dictionary = await golden('words.dict');
  expect(keysOf(dictionary.completeWords('elk bl'))).toEqual(['Blue-Elk Co.', 'BlueElk Co']);
  expect(keysOf(dictionary.completeWords('orlov pa'))).toEqual(['Павел Орлов']);
  expect(keysOf(dictionary.link('Muhammad Ali', { minConfidence: 0.5 }))).toEqual(['محمد علي']);
});

// They decide where a key is stored, so a change to the tables or the rules needs a new format version.
test('the foldings make of every character, and of each pair in a script, what they did', () => {
  const range = (first, last) => Array.from({ length: last - first + 1 }, (_, n) => String.fromCodePoint(first + n));
  const pairs = (chars) => chars.flatMap((first) => chars.map((second) => first + second));
  const blocks = [range(0x391, 0x3ce), range(0x531, 0x586), range(0x900, 0x94d), range(0x3041, 0x30fc)];
  const text = [...range(1, 0xd7ff), ...range(0xe000, 0x1ffff), ...blocks.flatMap(pairs)].join(' ');
  const digestOf = (fold) =>
    createHash('sha256')
      .update(addon.foldText(text, foldBits([fold])))
      .digest('hex');
  expect(['width', 'script', 'punctuation'].map((fold) => digestOf(fold).slice(0, 12))).toEqual([
    '730d90608e62',
    'f5ff80f31c13',
    '8c816909f07f',
  ]);
});
