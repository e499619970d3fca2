import type { Duplicates, Fold, Ranges } from './types.js';

/** In the order of their bits in a header. */
export const FOLDS: readonly Fold[] = ['case', 'accents', 'spacing', 'width', 'script', 'punctuation', 'zeros'];

/** In the order of their numbers in a header. */
export const DUPLICATES: readonly Duplicates[] = ['error', 'first', 'last', 'collect'];

/** In the order of their numbers in a header, which start at 1. */
export const RANGES: readonly Ranges[] = ['ip', 'number', 'date'];

/** In the order of `Boundaries` in native/search/queries.h. */
export const BOUNDARIES = ['word', 'none', 'mixed'] as const;

/** The header's bits for these foldings. */
export function foldBits(fold: readonly Fold[]): number {
  return fold.reduce((bits, name) => bits | (1 << FOLDS.indexOf(name)), 0);
}

/** The foldings that a header's bits stand for. */
export function foldNames(bits: number): Fold[] {
  return FOLDS.filter((_, bit) => bits & (1 << bit));
}
