import { parse } from 'csv-parse/sync';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { build, open } from 'lookaside';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { folder, parseLines } from '../cli/run.js';
import { collect, range, sharedPool } from '../pool/support.js';
import { seeded } from '../support/random.js';
import { detailsOf, LookupModel } from './model.js';
import { enrichToText, onlyWorkers } from './support.js';

const RUNS = Number(process.env.LOOKASIDE_TEST_RUNS ?? 60);
const MATCHES = ['exact', 'fuzzy', 'prefix', 'similar'];
// So few that near misses and ties are common. A file has to escape some, and one letter comes in both Unicode forms.
const LETTERS = ['a', 'a', 'A', 'b', 'é', 'e\u0301', ' a', '"', ',', '1'];
const LANDS = ['x', 'X', 'é', 'x\x01'];
const FIELDS = ['n', 'tag'];

const { path, file } = folder();
const kinds = range(8).map((n) => ({
  name: `d${n}`,
  parts: 1 + (n & 1),
  fold: n & 2 ? ['case'] : [],
  objects: n >= 4,
}));
const pool = sharedPool({ dictionaries: Object.fromEntries(kinds.map(({ name }) => [name, path(name)])) });

const picker = (random) => (choices) => choices[random(choices.length)];
const wordOf = (random) =>
  Array.from({ length: 1 + random(4) }, () => picker(random)(LETTERS))
    .join('')
    .trim();

beforeAll(async () => {
  for (const [index, kind] of kinds.entries()) {
    const { name, parts, fold, objects } = kind;
    const random = seeded(index);
    const entries = range(60 * parts).map((n) => ({
      key: [picker(random)(LANDS), wordOf(random)].slice(-parts),
      value: objects ? { n, ...(n % 3 > 0 && { tag: `"${n}",` }) } : `v${n}`,
      weight: Number(random(4) === 0),
    }));
    const keyOf = (key) => (parts === 1 ? key[0] : key);
    const stored = entries.map((entry) => ({ ...entry, key: keyOf(entry.key) }));
    await build(path(name), stored, { fold, duplicates: 'first', wordIndex: true, shards: 1 + (index % 3) });
    kind.dictionary = open(path(name));
    kind.model = new LookupModel(entries, fold, (key, options) => kind.dictionary.similar(keyOf(key), options));
  }
});

afterAll(() => kinds.map(({ dictionary }) => dictionary.close()));

/** One or two lookups with any options, and records for them. With `nested`, those have paths, numbers and arrays. */
function scenario(seed, nested, count = 25) {
  const random = seeded(seed);
  const pick = picker(random);
  const kind = pick(kinds);
  const town = nested ? 'at.towns.0' : 'town';
  const lookups = range(1 + random(2)).map((n) => ({
    on: kind.parts === 1 ? town : ['land', town],
    as: `as${n}`,
    match: pick(MATCHES),
    maxEdits: pick([undefined, 1, 2]),
    minScore: pick([undefined, 0, 0.4, 1]),
    fields: kind.objects ? pick([undefined, ['tag'], ['tag', 'n']]) : undefined,
    default: pick([undefined, 'none', 0, ...(kind.objects ? [{ tag: 'none' }] : [])]),
    keep: pick([undefined, undefined, 'matched', 'missed']),
    ties: pick([undefined, 'miss']),
    limit: n === 0 ? pick([undefined, undefined, undefined, 2, 3, Infinity]) : 1,
    respell: pick([true, false]),
  }));
  const untidy = (text) => pick([text, text, text, text, text, text, ` ${text}`, `${text}\u00a0`, '', null]);
  const one = () => (nested && random(10) === 0 ? pick([1, 11]) : untidy(wordOf(random)));
  const land = () => untidy(pick(LANDS));
  const records = range(count).map((id) => {
    if (!nested) return { id: `${id}`, land: land(), town: one() };
    const items = range(random(4));
    const towns = [pick([one(), items.map(one)])];
    return { id, land: random(4) === 0 ? items.map(land) : land(), at: id > 0 && random(9) === 0 ? {} : { towns } };
  });
  return { kind, lookups, records, expected: kind.model.enrich(records, lookups), random };
}

/** A record as the cells of a table's row. */
function cellsOf(record, lookups, { objects }) {
  const added = lookups.flatMap((lookup) => {
    const value = record[lookup.as];
    const fields = (lookup.fields ?? FIELDS).map((name) => [
      `_${name}`,
      typeof value === 'object' ? value?.[name] : value,
    ]);
    const details = detailsOf(lookup).map((name) => [`_${name}`, record[`${lookup.as}_${name}`]]);
    return [...(objects ? fields : [['', value]]), ...details].map(([end, cell]) => [lookup.as + end, cell]);
  });
  const own = ['id', 'land', 'town'].map((name) => [name, record[name]]);
  return Object.fromEntries([...own, ...added].map(([name, cell]) => [name, String(cell ?? '')]));
}

function csvOf(records, random) {
  const cell = (text) => (/[",]/.test(text) || random(2) ? `"${text.replaceAll('"', '""')}"` : text);
  const rows = records.map((record) => Object.values(record).map((text) => cell(text ?? '')));
  return `id,land,town\n${rows.join('\n')}${random(2) ? '\n' : ''}`;
}

function parquetOf(records) {
  const column = (name) => ({ name, type: 'STRING', data: records.map((record) => record[name]) });
  return Buffer.from(parquetWriteBuffer({ columnData: ['id', 'land', 'town'].map(column), rowGroupSize: 200 }));
}

const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** Gives a scenario to the pool, and to `enrichFile` in each of the `formats`. */
async function check({ kind, lookups, records, expected, random }, formats, options) {
  const label = `${kind.name} ${JSON.stringify(lookups)}`;
  const named = lookups.map((lookup) => ({ ...lookup, dictionary: kind.name }));
  expect(await collect(pool().enrich(records, named)), label).toStrictEqual(expected.records);
  for (const format of formats) {
    const input = file(`input.${format}`, { csv: csvOf, jsonl: linesOf, parquet: parquetOf }[format](records, random));
    const opened = lookups.map((lookup) => ({ ...lookup, dictionary: kind.dictionary }));
    const { text, ...counts } = await enrichToText([input], opened, options);
    expect(counts, `${format} ${label}`).toEqual({ rows: records.length, lookups: expected.counts });
    expect(format === 'csv' ? parse(text, { columns: true }) : parseLines(text), `${format} ${label}`).toEqual(
      format === 'csv' ? expected.records.map((record) => cellsOf(record, lookups, kind)) : expected.records,
    );
  }
}

test('the pool, CSV, JSON Lines and Parquet all equal the model, for options in any combination', async () => {
  const scenarios = range(RUNS).map((seed) => scenario(seed, false));
  for (const each of scenarios) await check(each, ['csv', 'jsonl', 'parquet'], { threads: 1 });
  const tied = scenarios.flatMap(({ lookups, expected }) => lookups.filter((_, i) => expected.counts[i].ties > 0));
  expect(new Set(tied.map(({ match }) => match))).toEqual(new Set(MATCHES));
});

test('so do paths, numbers and arrays', async () => {
  for (const seed of range(RUNS)) await check(scenario(1000 + seed, true), ['jsonl'], { threads: 1 });
});

test('so do workers, over several batches and chunks', async () => {
  onlyWorkers();
  for (const seed of range(Math.ceil(RUNS / 30))) {
    await check(scenario(2000 + seed, false, 1200), ['csv', 'jsonl', 'parquet'], { threads: 2 });
  }
});
