import { merge, open } from 'lookaside';
import { describe, expect, onTestFinished, test } from 'vitest';
import { built } from '../support/dictionaries.js';
import { seeded } from '../support/random.js';
import { scratch } from '../support/scratch.js';

const file = scratch();
const RUNS = Number(process.env.LOOKASIDE_TEST_RUNS ?? 25);
const VERSION_4 = 0xffffn << 32n;
const DAY = 86_400_000n;
const NO_END = 1n << 200n;

const pick = (random, choices) => choices[random(choices.length)];
const dotted = (place) => [24n, 16n, 8n, 0n].map((shift) => (place >> shift) & 255n).join('.');
const colons = (place) => place.toString(16).padStart(32, '0').match(/.{4}/g).join(':');
const shortest = (place) => new URL(`http://[${colons(place)}]`).hostname.slice(1, -1);
const isoDay = (place) => new Date(Number(place)).toISOString().slice(0, -14);

function thousandths(place) {
  const digits = (place < 0n ? -place : place).toString().padStart(4, '0');
  return `${place < 0n ? '-' : ''}${digits.slice(0, -3)}.${digits.slice(-3)}`;
}

// The model knows only bigints on a line. Each kind says where on it to look, and how its places may be spelled.
const LINES = {
  ip: {
    centres: [
      0n,
      VERSION_4,
      VERSION_4 + 0x0a000100n,
      VERSION_4 + (1n << 32n),
      1n << 64n,
      0x20010db8n << 96n,
      1n << 128n,
    ],
    steps: [1n, 1n, 256n, 1n << 70n],
    holds: (place) => place >= 0n && place < 1n << 128n,
    spellings: (place) => [
      colons(place).toUpperCase(),
      shortest(place),
      ...(place >> 32n === 0n ? [] : [place, `${place}`]),
      ...(place >> 32n === 0xffffn ? [dotted(place), `::ffff:${dotted(place)}`, Number(place - VERSION_4)] : []),
    ],
    withoutTo(start, key, random) {
      const free = BigInt(pick(random, [0, 0, 1, 3, 8, 31, 32, 63, 64, 65, 128]));
      if (free === 0n) return { key, start, end: start };
      const block =
        start >> 32n === 0xffffn && free <= 32n
          ? `${dotted(start)}/${32n - free}`
          : `${shortest(start)}/${128n - free}`;
      return { key: block, start: (start >> free) << free, end: start | ((1n << free) - 1n) };
    },
  },
  number: {
    centres: [0n, 1000n, -100_000n, 1000n << 53n, -(1000n << 64n), 10n ** 43n],
    steps: [1n, 10n, 1000n],
    holds: () => true,
    spellings: (place) => [
      thousandths(place),
      `${thousandths(place)}00`,
      `${place}e-3`,
      `${place}0E-04`,
      ...(place % 1000n === 0n ? [place / 1000n] : []),
      ...(place % 1000n === 0n && BigInt(Number(place / 1000n)) === place / 1000n ? [Number(place / 1000n)] : []),
      ...(place > -1e9 && place < 1e9 ? [Number(thousandths(place))] : []),
    ],
  },
  date: {
    centres: [0n, 19_782n * DAY, -719_468n * DAY, 2_932_897n * DAY],
    steps: [1n, DAY, DAY, DAY / 2n],
    holds: () => true,
    spellings: (place) => [
      new Date(Number(place)),
      new Date(Number(place)).toISOString(),
      new Date(Number(place) + 19_800_000).toISOString().replace('T', ' ').replace('Z', '+05:30'),
    ],
    // The line is of milliseconds, and a day goes on for a `fraction` beyond the start of its last one.
    wholeDay: (place) => (place % DAY === 0n ? { to: isoDay(place), end: place + DAY - 1n, fraction: 1 } : undefined),
  },
};

function scenario(ranges, random) {
  const line = LINES[ranges];
  const place = () => {
    const found = pick(random, line.centres) + BigInt(random(13) - 6) * pick(random, line.steps);
    return line.holds(found) ? found : place();
  };
  const spell = (at) => pick(random, line.spellings(at));
  const count = pick(random, [0, 0, 1, 2]);
  const leading = () => Array.from({ length: count }, () => pick(random, ['', 'a', 'A', 'a\0', 'customer-1']));
  const keyOf = (parts, last) => (count === 0 ? last : [...parts, last]);

  const rows = Array.from({ length: 1 + random(pick(random, [4, 40, 400])) }, (_, value) => {
    const [start, end] = [place(), place()].sort((a, b) => (a < b ? -1 : 1));
    const open = line.withoutTo?.(start, spell(start), random) ?? { end: NO_END };
    const closed = (random(2) && line.wholeDay?.(end)) || { to: spell(end), end };
    const { key, to, ...ends } = { key: spell(start), start, fraction: 0, ...(random(4) === 0 ? open : closed) };
    const parts = leading();
    return {
      parts,
      ...ends,
      entry: { key: keyOf(parts, key), ...(to !== undefined && { to }), value, weight: random(2) },
    };
  });
  const places = rows.slice(0, 30).flatMap(({ start, end }) => [start - 1n, start, end, end + 1n, place()]);
  const points = places
    .filter((at) => at < NO_END && line.holds(at))
    .map((at) => ({ at, parts: leading() }))
    .map((point) => ({ ...point, key: keyOf(point.parts, spell(point.at)) }));
  const options = {
    ranges,
    kind: pick(random, ['fst', 'hash']),
    fold: pick(random, [[], ['case']]),
    duplicates: pick(random, ['first', 'last', 'collect']),
    shards: pick(random, [1, 1, 3]),
    memoryBytes: 1,
  };
  return { rows, points, options };
}

/** One row for each range, however it was spelled. */
function settle(rows, duplicates) {
  const held = new Map();
  for (const row of rows) {
    const name = `${JSON.stringify(row.parts)} ${row.start} ${row.end} ${row.fraction}`;
    const first = held.get(name)?.entry;
    if (duplicates === 'collect') {
      const value = [...(first?.value ?? []), row.entry.value];
      const weight = Math.max(first?.weight ?? 0, row.entry.weight);
      held.set(name, { ...row, entry: { ...(first ?? row.entry), value, weight } });
    } else if (!first || duplicates === 'last') {
      held.set(name, row);
    }
  }
  return [...held.values()];
}

function find(rows, { at, parts }, fold) {
  const spelling = (row) => row.parts.map((part) => Buffer.from(part).toString('hex')).join(' ');
  const same = (row, change = (part) => part) => row.parts.every((part, i) => change(part) === change(parts[i]));
  const holders = rows.filter(
    (row) => row.start <= at && at <= row.end && same(row, (part) => (fold.length > 0 ? part.toLowerCase() : part)),
  );
  const ranked = holders.sort(
    (a, b) =>
      Number(b.start - a.start || a.end - b.end) ||
      a.fraction - b.fraction ||
      same(b) - same(a) ||
      b.entry.weight - a.entry.weight ||
      (spelling(a) < spelling(b) ? -1 : 1),
  );
  return ranked[0]?.entry.value;
}

const byValue = (entries) => [...entries].sort((a, b) => [a.value].flat()[0] - [b.value].flat()[0]);

describe('ranges that nest, overlap, touch and have no end equal brute force', () => {
  test.each(Object.keys(LINES))('%s', async (ranges) => {
    for (let seed = 0; seed < RUNS; seed++) {
      const { rows, points, options } = scenario(ranges, seeded(seed));
      const path = file();
      const entries = rows.map(({ entry }) => entry);
      const dictionary = await built(path, entries, options);
      const settled = settle(rows, options.duplicates);
      const keys = points.map(({ key }) => key);
      const expected = points.map((point) => find(settled, point, options.fold));
      expect(dictionary.getMany(keys), `seed ${seed}`).toStrictEqual(expected);
      expect(keys.map((key) => dictionary.get(key))).toStrictEqual(expected);
      expect(keys.map((key) => dictionary.has(key))).toStrictEqual(expected.map((value) => value !== undefined));
      expect(byValue(dictionary.entries())).toEqual(byValue(settled.map(({ entry }) => entry)));

      if (seed % 4 > 0) continue;
      await merge(`${path}.merged`, [path], { shards: 2 });
      const merged = open(`${path}.merged`);
      onTestFinished(() => merged.close());
      expect(merged.getMany(keys)).toStrictEqual(expected);
      expect(byValue(merged.entries())).toEqual(byValue(dictionary.entries()));
    }
  });

  test('with each range inside the one before, far deeper than the memory holds', async () => {
    const depth = 6000;
    const entries = Array.from({ length: depth }, (_, n) => ({ key: n, to: 2 * depth - n, value: n }));
    const dictionary = await built(file(), entries, { ranges: 'number', memoryBytes: 1 });
    const points = Array.from({ length: 4 * depth + 3 }, (_, n) => (n - 1) / 2);
    const expected = points.map((at) => Math.floor(Math.min(at, 2 * depth - at, depth - 1)));
    expect(dictionary.getMany(points)).toStrictEqual(expected.map((value) => (value < 0 ? undefined : value)));
  });
});
