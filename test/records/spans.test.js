import { expect, test } from 'vitest';
import { isJson, valueOfToken } from '../../dist/files/read/json/parse.js';
import { Tape } from '../../dist/files/read/json/tape.js';
import { misspell, seeded } from '../support/random.js';

const random = seeded(16);

function tapeOf(text) {
  const tape = new Tape(Buffer.from(text));
  return tape.next() && tape.isJson() ? tape : undefined;
}

/** Whether V8 takes the text, once Python's words are numbers. */
function parses(text) {
  try {
    JSON.parse(text.replace(/(?<![\w.+-])(NaN|-?Infinity)(?![\w.])/g, '0'));
    return true;
  } catch {
    return false;
  }
}

test('the tape takes just the lines that V8 parses', () => {
  const sound = [
    '{"a":[1,-0.5e+3,true,null],"é\\n":{"b":"x\\u00e9\\"y and more"}}',
    '[NaN, -Infinity,\t{ },[ ],10]',
    '"\\\\"',
  ];
  const differing = [];
  for (let round = 0; round < 20_000; round++) {
    const text = misspell(sound[random(3)], random(3), random, [...'{}[]",:\\u0-+.eEn \t\x01\x7fé']);
    if ((tapeOf(text) !== undefined) !== parses(text) || isJson(text) !== parses(text)) differing.push(text);
  }
  expect(differing).toEqual([]);
  const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
  expect([256, 257].map((depth) => [tapeOf(nested(depth)) !== undefined, isJson(nested(depth))])).toEqual([
    [true, true],
    [false, false],
  ]);
});

test('a number is read to the very same double', () => {
  const digits = (most) => Array.from({ length: 1 + random(most) }, () => random(10)).join('');
  const texts = Array.from({ length: 10_000 }, () => {
    return `${['', '-'][random(2)]}${BigInt(digits(17))}${['', `.${digits(15)}`][random(2)]}`;
  });
  const read = texts.map(tapeOf).map((tape) => valueOfToken(tape, tape.root));
  const isLong = (text) => !text.includes('.') && !Number.isSafeInteger(Number(text));
  expect(read).toEqual(texts.map((text) => (isLong(text) ? BigInt(text) : JSON.parse(text))));
});

test('lines of any length and any line end come in turn', () => {
  const lines = Array.from(
    { length: 60 },
    () => `[${'1,'.repeat(random(2) ? random(9) : random(9000))}${['1]', ''][random(2)]}`,
  );
  const tape = new Tape(Buffer.from(lines.map((line) => line + ['\n', '\r\n', '\r'][random(3)]).join('')));
  const read = [];
  while (tape.next()) read.push([tape.text(tape.root), tape.isJson()]);
  expect(read).toEqual(lines.map((line) => [line, parses(line)]));
});
