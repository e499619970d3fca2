import { build, createPool, type ErrorCode, LookasideError, type Match, open } from 'lookaside';
import { buildFromFiles, readRecords } from 'lookaside/files';
import { groupSort } from 'lookaside/jobs';

interface City {
  population: number;
}

const entries: [string, City][] = [
  ['Kraków', { population: 755050 }],
  ['Łódź', { population: 768755 }],
];
await build('cities.dict', groupSort(entries), { fold: ['case', 'accents'] });
using cities = open<City>('cities.dict');
const matches: Match<City>[] = cities.fuzzy('krakwo');
// @ts-expect-error: a key may be missing, so its value cannot be used unchecked
const population: number = cities.get('Kraków').population;

await buildFromFiles('countries.dict', ['cities.csv'], { key: 'name', value: ['country'], kind: 'hash' });
using countries = open<string>('countries.dict');
for await (const { name, country } of readRecords<{ name: string; country: string }>(['cities.csv'])) {
  if (countries.get(name) !== country) throw new Error(`${name} is not in ${country}`);
}

await using pool = createPool({ dictionaries: { cities }, threads: 2 });
const lookups = [{ dictionary: 'cities', on: 'town', as: 'city', match: 'fuzzy' }] as const;
const enriched: { town: string; city_key: string | null }[] = [];
for await (const order of pool.enrich([{ town: 'lodzz' }], lookups)) enriched.push(order);

let missing: ErrorCode | undefined;
try {
  open('missing.dict');
} catch (error) {
  if (error instanceof LookasideError) missing = error.code;
}
console.log(JSON.stringify({ population, fuzzy: matches.map((match) => match.key), enriched, missing }));
