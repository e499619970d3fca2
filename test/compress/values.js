const WORDS = ['north', 'river', 'Saint ', 'upper ', '-on-Sea', 'ville', 'Łąka', '東京', '🙂', ' and the ', '\0'];

/** A text of some words. */
export const textOf = (random, words) => Array.from({ length: words }, () => WORDS[random(WORDS.length)]).join('');

/** Bytes that nothing can compress. */
export const noiseOf = (random, length) => new Uint8Array(length).map(() => random(256));

const MAKERS = [
  () => true,
  () => '',
  (random) => random(300),
  (random) => textOf(random, 1 + random(12)),
  // Equal bytes under two tags, and long values that differ only at their ends.
  (random) => `same ${random(3)} bytes`,
  (random) => new TextEncoder().encode(`same ${random(3)} bytes`),
  (random) => `${'long '.repeat(60 + random(2) * 900)}${random(3)}`,
  (random) => noiseOf(random, random(40)),
  (random) => ({ name: textOf(random, 3), at: random(1e6) / 1e3, zone: `Europe/${textOf(random, 1)}` }),
  (random) => [textOf(random, 2), { when: new Date(random(1e9)), big: BigInt(random(1e9)) }],
  (random) => ({ zero: -0, text: textOf(random, 4) }),
  (random) => new Float32Array(random(20)).map(() => random(3) / 2),
];

/** `count` values of every tag. About half are repeats. */
export function valuesOf(random, count) {
  const values = [];
  while (values.length < count) {
    const repeats = values.length > 0 && random(2) === 0;
    values.push(repeats ? values[random(values.length)] : MAKERS[random(MAKERS.length)](random));
  }
  return values;
}
