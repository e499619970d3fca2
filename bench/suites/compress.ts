/** Compressed files beside plain ones, and beside keyvi's, which also stores equal values once. */
import { statSync } from 'node:fs';
import { type BuildOptions, build, open } from '../../dist/index.js';
import { seeded, spread } from '../data.js';
import { checkSame, figure, heading, race, report, SCALE, seconds, workFolder } from '../harness.js';
import { type Digest, Workload } from '../lookups.js';
import { keyviJson } from '../peers/keyvi.js';
import { type Town, towns } from '../peers/name-matchers.js';

type Place = Omit<Town, 'alternatenames'>;

const file = workFolder();
const random = seeded(11);
const digestPlace: Digest<Place> = ({ geonameid, name }) => geonameid + name.length;

/** Builds both files, compares their answers, and returns the compressed one's size in MB. */
async function compare<V>(label: string, entries: Map<string, V>, digest: Digest<V>, options: BuildOptions) {
  const plainSeconds = await seconds(() => build(file('plain'), entries, { ...options, hashIndex: false }));
  const ourSeconds = await seconds(() => build(file('compressed'), entries, { ...options, compress: true }));
  const [plain, ours] = [open<V>(file('plain')), open<V>(file('compressed'))];
  const keys = [...entries.keys()];
  const sample = spread(keys, 20_000);
  checkSame('The two files', ours.getMany(sample), plain.getMany(sample));
  await Promise.all([plain.warm(), ours.warm()]);
  const work = new Workload<V>(100_000, () => keys[random(keys.length)], digest);
  const time = await race(work.count, {
    ours: work.batched((batch) => ours.getMany(batch)),
    plain: work.batched((batch) => plain.getMany(batch)),
  });
  const megabytes = ours.info.bytes / 1e6;
  const peer = 'plain';
  report({
    measure: `${label}: file`,
    unit: 'MB',
    ours: megabytes,
    peer,
    theirs: plain.info.bytes / 1e6,
    atMost: 0.75,
  });
  report({ measure: `${label}: \`getMany\``, unit: 'ns', ours: time.ours, peer, theirs: time.plain, atMost: 1.5 });
  report({ measure: `${label}: build`, unit: 's', ours: ourSeconds, peer, theirs: plainSeconds });
  plain.close();
  ours.close();
  return megabytes;
}

const all = towns();
const byName = new Map<string, Place>();
const byId = new Map<string, Place>();
// A name that several places have goes to the largest.
for (const town of spread(all, Math.round(all.length * SCALE)).sort((a, b) => b.population - a.population)) {
  const { alternatenames, ...place } = town;
  byId.set(`${place.geonameid}`, place);
  for (const name of [place.name, ...alternatenames]) if (name !== '' && !byName.has(name)) byName.set(name, place);
}

heading(`Compression: ${figure(byName.size)} names of ${figure(byId.size)} places`);
const ours = await compare('By name, fst', byName, digestPlace, {});
const asked = spread([...byName.keys()], 20_000);
const named = open(file('compressed'));
checkSame('We and keyvi', named.getMany(asked), keyviJson(byName, file('names.kv'), asked));
named.close();
const theirs = statSync(file('names.kv')).size / 1e6;
report({ measure: 'By name, fst: file', unit: 'MB', ours, peer: 'keyvi', theirs, atMost: 0.6 });
await compare('By name, hash', byName, digestPlace, { kind: 'hash' });
await compare('By id, fst', byId, digestPlace, {});
await compare('By id, hash', byId, digestPlace, { kind: 'hash' });

// A string is the cheapest value to make, so decoding shows the most here.
const lines = new Map(Array.from(byId, ([id, place]) => [id, Object.values(place).join('\t')]));
await compare('By id, as text, hash', lines, (line) => line.length + line.charCodeAt(4), { kind: 'hash' });
