// Counts the places that texts mention. The pool, Spark and Hadoop Streaming all run this file as it is.
import { loader } from 'lookaside';

const places = loader.get('places');

/** @param {string} text */
export function* map(text) {
  for (const { key } of places.extract(text)) yield [key, 1];
}

/**
 * @param {string} _place
 * @param {Iterable<number>} counts
 */
export function reduce(_place, counts) {
  let total = 0;
  for (const count of counts) total += count;
  return total;
}

// A sum of sums is the sum, so each mapper can add up its own counts before they are sorted.
export const combine = reduce;
