/** What the compiler can know of a pool's dictionaries: their names, and the types of their keys and values. */
import type { Path } from '../dictionary/open.js';
import type { AnyKey, Dictionary } from '../dictionary/types.js';

/** By name: paths, which a pool opens at once, or open dictionaries, which stay yours to close. */
export type PoolDictionaries = Readonly<Record<string, Path | Dictionary<unknown, AnyKey>>>;

/**
 * Accepts `Given` if it is among `Choices`, or if its value is not known before run time, as for a plain `string`. The
 * test picks a member, because no type parameter can be passed where a conditional type is expected.
 */
export type OneOf<Given, Choices> = { unknown: unknown; literal: Choices }[Given extends string
  ? Record<never, never> extends Record<Given, true>
    ? 'unknown'
    : 'literal'
  : 'unknown'];

/** The names among the dictionaries `D`. */
export type NameIn<D> = `${keyof D & (string | number)}`;

/** Accepts `Name` unless the compiler knows that the dictionaries `D` lack it. */
export type ValidName<Name, D> = NameIn<D> | (Name & OneOf<Name, never>);

/** The type of the values of the dictionary `Name`: known if it was given open, and with a type. */
export type ValueIn<D, Name> = Name extends keyof D
  ? [D[Name]] extends [Dictionary<infer V, AnyKey>]
    ? V
    : unknown
  : unknown;

/** The type of the keys of the dictionary `Name`, or `Otherwise` if it was given as a path. */
export type KeyIn<D, Name, Otherwise extends AnyKey> = Name extends keyof D
  ? [D[Name]] extends [Dictionary<unknown, infer K>]
    ? K
    : Otherwise
  : Otherwise;
