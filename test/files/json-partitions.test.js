import { mkdirSync } from 'node:fs';
import { build, open } from 'lookaside';
import { buildFromFiles } from 'lookaside/files';
import { expect, test } from 'vitest';
import { folder } from '../cli/run.js';
import { enrichToText } from '../lookup/support.js';

const { path, file } = folder();

const LINES = [
  ['{"id":"a"}', '{"id":"a","c":"PL","year":2024'],
  ['{"c":"DE","id":"b"}', '{"c":"DE","id":"b","year":2024'],
  ['{"id":"c"," C":null,"y\\u0065ar":1}', '{"id":"c"," C":null,"y\\u0065ar":1'],
  ['{"id":"d","in":{"c":1}} ', '{"id":"d","in":{"c":1},"c":"PL","year":2024'],
];

test.each([0, 1])('a partition is added to just the records that lack its field (first: %i)', async (first) => {
  const lines = [...LINES.slice(first), ...LINES.slice(0, first)];
  mkdirSync(path(`${first}/c=PL/year=2024`), { recursive: true });
  file(`${first}/c=PL/year=2024/part-0.jsonl`, lines.map(([line]) => `${line}\r\n\n`).join(''));
  await build(path('none.dict'), []);
  const { text } = await enrichToText([path(`${first}`)], [{ dictionary: path('none.dict'), on: 'c', as: 'x' }]);
  expect(text).toBe(lines.map(([, enriched]) => `${enriched},"x":null}\n`).join(''));

  await buildFromFiles(path(`${first}.dict`), [path(`${first}`)], { key: 'id', value: 'c' });
  const dictionary = open(path(`${first}.dict`));
  expect(dictionary.getMany(['a', 'b', 'c', 'd'])).toEqual(['PL', 'DE', null, 'PL']);
  dictionary.close();
});
