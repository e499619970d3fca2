/** The country of an IP address, in a real table with nested ranges, beside npm's maxmind on the same data. */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import maxmind, { type Response } from 'maxmind';
import { build, open } from '../../dist/index.js';
import { linesOf, seeded } from '../data.js';
import { checkSame, figure, heading, race, report, seconds, workFolder } from '../harness.js';
import { BATCH, Workload } from '../lookups.js';

type Country = { country_code: string };

const TABLE = '@ip-location-db/geo-whois-asn-country';
const { resolve } = createRequire(import.meta.url);
const rowsOf = (name: string): string[][] =>
  linesOf(resolve(`${TABLE}/geo-whois-asn-country-${name}.csv`)).map((line) => line.split(','));
const file = workFolder();
const random = seeded(14);

// A few rows lie inside the next, and start where it does. The mmdb file does not have those: there the later row has
// overwritten them, while by our rule the shorter range would win.
const rows = [...rowsOf('ipv4'), ...rowsOf('ipv6')].filter(([from], i, all) => from !== all[i + 1]?.[0]);
const texts = rows.map(([key, to, value]) => ({ key, to, value }));
const objects = rows.map(([key, to, country_code]) => ({ key, to, value: { country_code } }));
const buildSeconds = await seconds(() => build(file('texts'), texts, { ranges: 'ip' }));
await build(file('objects'), objects, { ranges: 'ip' });
const ofTexts = open<string>(file('texts'));
const ofObjects = open<Country>(file('objects'));
const theirPath = resolve(`${TABLE}-mmdb/geo-whois-asn-country.mmdb`);
const theirs = await maxmind.open<Response & Country>(theirPath);
const theirCountry = (address: string): string | undefined => theirs.get(address)?.country_code;

const spell4 = (n: bigint): string => [24n, 16n, 8n, 0n].map((shift) => (n >> shift) & 255n).join('.');
const spell6 = (n: bigint): string =>
  Array.from({ length: 8 }, (_, i) => ((n >> BigInt(112 - 16 * i)) & 0xffffn).toString(16)).join(':');

heading(`Addresses: ${figure(rows.length)} ranges of geo-whois-asn-country, batches of ${BATCH}`);
for (const [family, spell] of [['IPv4', spell4] as const, ['IPv6', spell6] as const]) {
  const ends = rowsOf(`${family.toLowerCase()}-num`).map(([from, to]) => [BigInt(from), BigInt(to)]);
  // An answer can change only at the edge of a range, so this compares all that there are.
  const edges = ends.flatMap(([from, to]) => [from - 1n, from, to, to + 1n].map(spell));
  checkSame(`${family} and maxmind`, ofTexts.getMany(edges), edges.map(theirCountry));

  const inSomeRange = (): string => {
    const [from, to] = ends[random(ends.length)];
    return spell(from + ((to - from) * BigInt(random(2 ** 32))) / 2n ** 32n);
  };
  const picks = {
    [`${family}, in a random range`]: inSomeRange,
    ...(family === 'IPv4' && { 'IPv4, any address': () => spell(BigInt(random(2 ** 32))) }),
  };
  for (const [name, pick] of Object.entries(picks)) {
    const codeOf = (value: string | Country): string => (typeof value === 'string' ? value : value.country_code);
    const work = new Workload<string | Country>(100_000, pick, (value) => codeOf(value).charCodeAt(1));
    const contestants = {
      get: work.single((address) => ofTexts.get(address)),
      getMany: work.batched((addresses) => ofTexts.getMany(addresses)),
      objects: work.batched((addresses) => ofObjects.getMany(addresses)),
      maxmind: work.single(theirCountry),
    };
    globalThis.gc?.();
    const time = await race(work.count, contestants);
    const versus = { unit: 'ns', peer: 'maxmind', theirs: time.maxmind };
    report({ measure: `\`get\`, ${name}`, ours: time.get, ...versus });
    report({ measure: `\`getMany\`, ${name}`, ours: time.getMany, ...versus, atLeast: 3 });
    report({ measure: `\`getMany\` of objects, ${name}`, ours: time.objects, ...versus });
  }
}
report({ measure: 'Build', unit: 's', ours: buildSeconds });
report({
  measure: 'File',
  unit: 'MB',
  ours: ofTexts.info.bytes / 1e6,
  peer: 'mmdb',
  theirs: statSync(theirPath).size / 1e6,
});
