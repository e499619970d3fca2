// The types of a pool's dictionaries reach its results, and a wrong name does not compile.
import { createPool, open } from 'lookaside';
import { hashJoin, sideInput } from 'lookaside/jobs';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(value).is<T>()` compiles only if `value` has exactly the type `T`. */
declare function typeOf<A>(value: A): { is<B>(...wrong: Same<A, B> extends true ? [] : [never]): void };

interface City {
  country: string;
  population: number;
}
declare const orders: { town: string; stops: string[]; route?: { stops: string[] }; code: string }[];

const cities = open<City>('cities.dict');
const towns = open<number, string[]>('towns.dict');
const raw = open<string>('raw.dict', { keys: 'bytes' });
const pool = createPool({ dictionaries: { cities, towns, raw, streets: 'streets.dict' }, watch: true });

for await (const order of pool.enrich(orders, [
  { dictionary: 'cities', on: 'town' },
  { dictionary: 'cities', on: 'town', as: 'near', match: 'fuzzy', limit: 3 },
  { dictionary: 'cities', on: 'town', as: 'like', match: 'similar', fields: ['country'] },
  { dictionary: 'cities', on: 'town', as: 'sure', match: 'prefix', keep: 'matched' },
  { dictionary: 'cities', on: 'stops', as: 'visited', match: 'fuzzy' },
  { dictionary: 'cities', on: 'route.stops', as: 'passed' },
  { dictionary: 'cities', on: 'stops.0', as: 'first' },
  { dictionary: 'towns', on: ['code', 'town'], match: 'fuzzy', default: 'none' },
  { dictionary: 'raw', on: 'town', match: 'prefix' },
  { dictionary: 'streets', on: 'town' },
])) {
  typeOf(order.town).is<string>();
  typeOf(order.cities).is<City | null>();
  typeOf(order.near_key).is<string | null>();
  typeOf(order.near_distance).is<number | null>();
  typeOf(order.near_rank).is<number | null>();
  typeOf(order.like).is<Pick<City, 'country'> | null>();
  typeOf(order.like_score).is<number | null>();
  typeOf(order.like_margin).is<number | null>();
  typeOf(order.sure).is<City>();
  typeOf(order.sure_key).is<string>();
  typeOf(order.visited).is<(City | null)[]>();
  typeOf(order.visited_key).is<(string | null)[]>();
  typeOf(order.passed).is<(City | null)[] | null>();
  typeOf(order.first).is<City | null>();
  typeOf(order.towns).is<number | 'none'>();
  typeOf(order.towns_key).is<string | null>();
  typeOf(order.raw_key).is<Uint8Array | null>();
  typeOf(order.streets).is<unknown>();
  // @ts-expect-error: an exact lookup adds no key
  order.cities_key;
}

// Lookups in a variable, whose strings the compiler forgets.
const lookups = [{ dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy', maxEdits: 'auto', keep: 'all' }];
for await (const order of pool.enrich(orders, lookups, { signal: AbortSignal.timeout(5) })) {
  typeOf(order.city_key).is<unknown>();
}

typeOf(await pool.dictionary('cities').get('Kraków')).is<City | undefined>();
typeOf(await pool.dictionary('streets').get('Długa')).is<unknown>();
const [town] = await pool.dictionary('towns').fuzzy(['PL', 'krakwo'], { limit: 1, signal: AbortSignal.timeout(5) });
typeOf([town.key, town.value] as const).is<readonly [string[], number]>();
typeOf((await pool.dictionary('cities').similar('Old Kraków', { minScore: 0.5 }))[0].score).is<number>();

// @ts-expect-error: no such dictionary
pool.dictionary('citys');
// @ts-expect-error: no such dictionary
pool.reload('citys');
// @ts-expect-error: no such dictionary
pool.enrich(orders, [{ dictionary: 'citys', on: 'town' }]);
// @ts-expect-error: no such dictionary, after one that is there
pool.enrich(orders, [{ dictionary: 'cities', on: 'town' }, { dictionary: 'citys', on: 'town' }]);
// @ts-expect-error: no such match
pool.enrich(orders, [{ dictionary: 'cities', on: 'town', match: 'fuzy' }]);

declare const pairs: [string, Date][];
for await (const [, row] of hashJoin(pairs, cities, { how: 'left' })) typeOf(row[1]).is<City | undefined>();
const visits = await sideInput<number, string[]>([[['PL', 'Kraków'], 1]], { duplicates: 'collect' });
for await (const [key, [, count]] of hashJoin([] as [string[], Date][], visits)) {
  typeOf(key).is<string[]>();
  typeOf(count).is<number>();
}
