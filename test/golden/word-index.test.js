import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { expect, onTestFinished, test } from 'vitest';
import { WordModel } from '../support/word-model.js';
import { GOLDEN } from './word-index.js';

const TEXTS = ['Quill, Ada', 'sons lodz', 'york ne', '東京', 'Ltd Oak3', 'ltd e', '66', ''];

test.each(GOLDEN)('the word index of %s answers as a scan does', async (name, entries, { fold }) => {
  const dictionary = open(fileURLToPath(new URL(`../fixtures/word-index/${name}`, import.meta.url)));
  onTestFinished(() => dictionary.close());
  await dictionary.verify();
  const model = new WordModel(entries, fold);
  const inParts = Array.isArray(entries[0].key);
  // A reader that knows no word index skips it, so it needs no newer version.
  expect(dictionary.info).toMatchObject({ wordIndex: true, version: inParts ? 2 : 1 });
  for (const query of inParts ? TEXTS.map((text) => ['US', text]) : TEXTS) {
    expect(dictionary.similar(query)).toStrictEqual(model.similar(query));
    expect(dictionary.completeWords(query)).toStrictEqual(model.completeWords(query));
  }
});
