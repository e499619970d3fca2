// Made-up people, and rows about them with errors.
import { misspell, seeded } from '../support/random.js';

const SYLLABLES = 'ba ke li mo nu ra se ti vo za dor fen gil hum pat'.split(' ');

/** `count` keys of four parts: two names, a date and a street. Some names are much commoner than others. */
export function people(count, seed = 1) {
  const random = seeded(seed);
  const name = (kinds) => {
    const n = random(1 + random(kinds)) + SYLLABLES.length ** 2;
    return [...n.toString(SYLLABLES.length)].map((digit) => SYLLABLES[Number.parseInt(digit, 15)]).join('');
  };
  const date = () => new Date(-random(20_000) * 86_400_000).toISOString().slice(0, 10);
  return Array.from({ length: count }, () => [name(300), name(3000), date(), `${1 + random(99)} ${name(3000)} road`]);
}

/** The keys as rows, in which a fifth of the parts have a typo and a tenth are empty. */
export function dirtied(keys, seed = 2) {
  const random = seeded(seed);
  const dirty = (part, draw) => (draw === 0 ? '' : draw <= 2 ? misspell(part, 1, random) : part);
  return keys.map((key) => key.map((part) => dirty(part, random(10))));
}

/** Entries whose values are their places. */
export const numbered = (keys) => keys.map((key, n) => [key, n]);
