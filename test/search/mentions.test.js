import { describe, expect, test } from 'vitest';
import { built, keysOf } from '../support/dictionaries.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const mentioned = (dictionary, text, options) =>
  dictionary.extract(text, options).map(({ start, end }) => text.slice(start, end));

describe("the 'spacing' folding", () => {
  const places = (options) =>
    built(file(), ['New York', 'York', 'Newark', "L'Aquila"], { fold: ['spacing'], ...options });

  test.each(['New\nYork', 'New  York', 'New\r\n\u00a0York'])('finds a key in %j, at its true offsets', async (name) => {
    const dictionary = await places();
    const text = `🙂 \t to  ${name}  or L’Aquila`;
    expect(keysOf(dictionary.extract(text))).toEqual(['New York', "L'Aquila"]);
    expect(mentioned(dictionary, text)).toEqual([name, 'L’Aquila']);
    expect(mentioned(dictionary, Buffer.from(text)).map(String)).toEqual([name, 'L’Aquila']);
  });

  test('keeps the white space that ends a prefix', async () => {
    const dictionary = await places({ shards: 3 });
    expect(keysOf(dictionary.complete('New'))).toEqual(['New York', 'Newark']);
    expect(keysOf(dictionary.complete('New\t '))).toEqual(['New York']);
    expect(keysOf(dictionary.entries({ prefix: 'New\n' }))).toEqual(['New York']);
    expect(dictionary.longestPrefix(`New${' '.repeat(5000)}York City`).key).toBe('New York');
  });
});

test.each([
  ['去上海3天用Google和Go', ['上海', 'Go']],
  ['東京タワーへGo', ['東京', 'タワー', 'Go']],
  ['タワーGo ｶﾞ', ['タワー', 'Go']],
  // A mark stays with its letter.
  ['ไปไม้Goไม', ['Go', 'ไม']],
  // Korean is written with spaces.
  ['서울역 서울', ['서울']],
])("boundaries 'mixed' in %s", async (text, expected) => {
  const dictionary = await built(file(), ['上海', 'Go', '東京', 'タワー', 'ｶ', 'ไม', '서울']);
  expect(mentioned(dictionary, text, { boundaries: 'mixed' })).toEqual(expected);
});
