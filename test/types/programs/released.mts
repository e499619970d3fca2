// Every line of this compiles against version 1.0.0, and must go on compiling.
import { createPool, type Dictionary, type Enriched, type Key, type Lookup, loader, open } from 'lookaside';
import type { MapOptions, Pool, PoolDictionary, PoolOptions } from 'lookaside';
import { groupSort, hashJoin, type MapReduceOptions, mapReduce, type Pair, sideInput } from 'lookaside/jobs';

interface City {
  population: number;
}
interface Order {
  town: string;
}
declare const orders: Order[];
declare const name: string;

const cities = open<City>('cities.dict');
const pool = createPool({ dictionaries: { cities, streets: 'streets.dict' } });

// A pool whose names are known is still a `Pool`.
const plain: Pool = pool;
const pools: Pool[] = [pool, createPool({ dictionaries: {} })];
let current = createPool({ dictionaries: { a: 'a.dict' } });
current = createPool({ dictionaries: { b: 'b.dict' } });
const made: ReturnType<typeof createPool> = pool;
class Service {
  pool?: Pool;
  async start(options: PoolOptions) {
    this.pool = createPool(options);
    await this.pool.reload('anything');
    return this.pool.dictionary<City>('anything').get('Kraków');
  }
}
const byName: Record<string, string> = {};
createPool({ dictionaries: byName }).dictionary('anything');
interface MoreOptions extends PoolOptions {
  more: number;
}

// Names that are known only at run time.
await pool.reload(name);
pool.dictionary(name);
pool.dictionary(`streets${Math.random()}` as `streets${number}`);
const byGenericName = <Name extends string>(each: Name) => pool.dictionary(each).get('a');

// Types that are given, or that follow from where the result goes.
const given: City | undefined = await pool.dictionary<City>('streets').get('a');
const text: string | undefined = await plain.dictionary<string>('streets').get('a');
const bytes: Uint8Array | undefined = (await pool.dictionary<City, Uint8Array>('streets').longestPrefix('a'))?.key;
const assigned: PoolDictionary<City> = pool.dictionary('streets');
const generic = <V, K extends Key>(from: Pool): PoolDictionary<V, K> => from.dictionary<V, K>(name);
const keys: string[] = (await pool.dictionary('streets').complete('a', { limit: 3 })).map(({ key }) => key);
const several = await Promise.all(['a', 'b'].map(assigned.get));
const prefixes = await Promise.all(['a', 'b'].map(assigned.longestPrefix));

// Lookups, however they are typed.
const declared: Lookup[] = [{ dictionary: 'cities', on: 'town' }];
const field: string = declared[0].dictionary;
const widened = [{ dictionary: 'cities', on: 'town' }];
for await (const order of pool.enrich(orders, declared)) console.log(order.town.length, order.whatever);
for await (const order of pool.enrich(orders, widened)) console.log(order.cities as City);
for await (const order of pool.enrich(orders, [{ dictionary: name, on: name, as: 'city' }])) console.log(order.city);
for await (const order of pool.enrich(orders, [{ dictionary: 'cities', on: 'town', as: name }])) order.other as Date;
pool.enrich<Order, Lookup>(orders, declared);
pool.enrich(orders, []);
function enrichAny<T extends object, L extends Lookup>(from: Pool, records: T[], lookups: L[]) {
  const stream: AsyncIterable<Enriched<T, L>> = from.enrich(records, lookups);
  const same: AsyncIterable<T> = pool.enrich(records, lookups);
  return [stream, same];
}
const fuzzy = { dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy' } as const;
const results: Enriched<Order, typeof fuzzy>[] = [];
for await (const order of pool.enrich(orders, [fuzzy])) {
  const found: [string | null, number | null, City] = [order.city_key, order.city_distance, order.city as City];
  results.push(order);
}
async function* keysOf<T extends { town: string }>(records: T[]): AsyncIterable<string | null> {
  for await (const record of pool.enrich(records, [fuzzy])) yield record.city_key;
}
for await (const order of pool.enrich([] as Record<string, any>[], [fuzzy])) order.city_key?.toUpperCase();
for await (const order of pool.enrich([] as Record<string, unknown>[], [fuzzy])) order.city_key?.toUpperCase();
for await (const order of pool.enrich([] as any[], [fuzzy])) order.city_key?.toUpperCase();

const options: MapOptions = { task: 'count', signal: AbortSignal.timeout(5) };
for await (const count of pool.map<number>(orders, options)) count.toFixed();

// Jobs.
const side: Dictionary<City> = await sideInput<City>([['Kraków', { population: 1 }]]);
const pairs: Pair<string, Order>[] = [];
for await (const [key, [order, city]] of hashJoin(groupSort(pairs), side)) key + order.town + city.population;
hashJoin<string, Order, City, 'left'>(pairs, loader.get<City>('cities'), { how: 'left' });
const anyPair: Pair = pairs[0];
const anyKey: Key = anyPair[0];
const job: MapReduceOptions = { worker: 'job.js', dictionaries: { cities }, threads: 2, memoryBytes: 1 << 24 };
for await (const [key, count] of mapReduce<number>(orders, job)) key.repeat(count);
