/** The types of `pool.enrich`: the lookups that it takes, and the records that it gives. */
import type { LookupOptions } from '../lookup/options.js';
import type { KeyIn, NameIn, OneOf, PoolDictionaries, ValueIn } from './dictionary-types.js';

/** One lookup that `enrich` makes for each record. */
export interface Lookup extends LookupOptions {
  /** The name of one of the pool's dictionaries. */
  dictionary: string;
}

/** The fields that take one of a few words. */
type Worded = 'match' | 'maxEdits' | 'keep' | 'ties' | 'model';

/** A `Lookup` as the compiler sees one that is written into a variable, where it takes each word for any string. */
export type LooseLookup = Omit<Lookup, Worded> & { [Field in Worded]?: Lookup[Field] | string };

/** The lookups `L`, if the words in them that the compiler does know are right, for the dictionaries `D`. */
export type ValidLookup<L extends LooseLookup, D> = L & { dictionary: OneOf<L['dictionary'], NameIn<D>> } & {
  [Field in Worded]?: OneOf<L[Field], Lookup[Field]>;
};

/** A record `T` with the fields that the lookups `L` add from the dictionaries `D`. */
export type Enriched<T, L extends LooseLookup, D = PoolDictionaries> = T & {
  [Each in L as NameOf<Each>]: string extends NameOf<Each>
    ? unknown
    : Added<T, Each, Chosen<ValueIn<D, Each['dictionary']>, Each>, Each extends { default: infer V } ? V : null>;
} & { [Each in L as DetailName<Each, 'key'>]: Added<T, Each, KeyOf<Each, D>, null> } & {
  [Each in L as DetailName<Each, 'distance' | 'score' | 'margin' | 'confidence' | 'rank'>]: Added<
    T,
    Each,
    number,
    null
  >;
} & { [Each in L as DetailName<Each, 'scores'>]: Added<T, Each, (number | null)[], null> };

type NameOf<L extends LooseLookup> = L extends { as: infer As extends string } ? As : L['dictionary'];

/** The names under which a lookup adds those of the details `Wanted` that it has. */
type DetailName<L extends LooseLookup, Wanted> = `${NameOf<L>}_${DetailsOf<L> & Wanted}`;

type DetailsOf<L> =
  | (L extends { match: 'fuzzy' | 'prefix' | 'similar' | 'link' } ? 'key' : never)
  | (L extends { match: 'fuzzy' } ? 'distance' : never)
  | (L extends { match: 'similar' } ? 'score' | 'margin' : never)
  | (L extends { match: 'link' } ? 'confidence' | (L extends { explain: true } ? 'scores' : never) : never)
  | (L extends { limit: 1 } ? never : L extends { limit: number } ? 'rank' : never);

/** A link on several fields tells all the parts of its key. */
type KeyOf<L extends LooseLookup, D> = L extends { match: 'link'; on: readonly [string, string, ...string[]] }
  ? LastPart<KeyIn<D, L['dictionary'], string>>[]
  : LastPart<KeyIn<D, L['dictionary'], string>>;

type LastPart<K> = K extends readonly (infer Part)[] ? Part : K;

/** What the lookup's `fields` leave of a value. Collected values are taken one by one. */
type Chosen<V, L> = L extends { fields: readonly (infer Name)[] }
  ? V extends Date | Uint8Array
    ? V
    : V extends readonly (infer Item)[]
      ? Item[] | Chosen<Item, L>[]
      : V extends object
        ? string extends Name
          ? Partial<V>
          : Pick<V, Name & keyof V>
        : V
  : V;

/** An added field that is `Hit` after a match and `Miss` otherwise. */
type Added<T, L extends LooseLookup, Hit, Miss> = ForField<
  FieldAt<T, L['on']>,
  Hit | Miss,
  L extends { keep: 'matched' } ? Hit : Hit | Miss,
  L extends { keep: 'matched' } ? never : Miss
>;

/** A field that holds an array is looked up item by item. One of an unknown type is taken to hold none. */
type ForField<Field, Item, One, Absent> = unknown extends Field
  ? One
  : Field extends readonly unknown[]
    ? Item[]
    : Field extends null | undefined
      ? Absent
      : One;

/** The type at a field's own name, or else at a path such as `address.city`. */
type FieldAt<T, Path> = T extends null | undefined
  ? undefined
  : Path extends keyof T
    ? T[Path]
    : Path extends `${infer Head extends keyof T & string}.${infer Rest}`
      ? FieldAt<T[Head], Rest>
      : unknown;
