/** Real names: how often `similar` puts the right key first, and what it and `completeWords` cost among millions. */
import { writeFileSync } from 'node:fs';
import { build, type Dictionary, open } from '../../dist/index.js';
import { fresh, scramble, seeded, spread } from '../data.js';
import { checkSame, figure, heading, median, race, report, SCALE, seconds, workFolder } from '../harness.js';
import { compareAccuracy } from '../name-accuracy.js';
import { joinSets, namesOf, type Searched, sparseDot, tantivy } from '../peers/name-matchers.js';

const QUERIES = 1000;
const file = workFolder();
const sets = joinSets();

function saved(name: string, value: unknown): string {
  writeFileSync(file(name), JSON.stringify(value));
  return file(name);
}

const scaled = (names: string[]): string[] => spread(names, Math.ceil(names.length * SCALE));

/** The libraries rank by different scores, so their answers cannot be equal. Each must find the keys that it holds. */
function checkFindsKeys(who: string, found: string[][], asked: string[]): void {
  const missed = asked.filter((key, i) => !found[i].includes(key)).length;
  checkSame(`${who} and its own keys`, missed < asked.length / 10, true);
}

/** Builds and searches `keys` with us and with the peers. Returns our microseconds for a query. */
async function compare(title: string, keys: string[], asked: string[], targets: boolean, withSparseDot: boolean) {
  heading(`${title}: ${figure(keys.length)} names`);
  const known = spread(keys, 20);
  const queries = fresh([...known, ...spread(asked, QUERIES - known.length)]);
  const files = [saved('keys.json', keys), saved('queries.json', queries)] as const;
  const bm25 = tantivy(...files, file(`tantivy ${title}`));
  const tfIdf = withSparseDot ? sparseDot(...files) : undefined;

  const plain = await build(file('names'), keys);
  const start = performance.now();
  const { bytes } = await build(file('names'), keys, { wordIndex: true });
  const building = (performance.now() - start) / 1000;
  const names = open(file('names'));
  let found: string[][] = [];
  const search = (): void => {
    found = queries.map((query) => names.similar(query).map((match) => match.key));
  };
  const ours = (await race(queries.length, { search }, 3)).search / 1e3;
  names.close();
  checkFindsKeys('similar', found, known);

  const target = (ratio: number): number | undefined => (targets ? ratio : undefined);
  const reportSearch = (peer: string, result: Searched, ratio: number): void => {
    checkFindsKeys(peer, result.found, known);
    const theirs = (result.querySeconds * 1e6) / queries.length;
    report({ measure: '`similar`, best 10', unit: 'µs', ours, peer, theirs, atLeast: target(ratio) });
  };
  reportSearch('tantivy', bm25, 4);
  if (tfIdf) reportSearch('sparse-dot-topn', tfIdf, 6);
  const peer = 'tantivy';
  const added = (bytes - plain.bytes) / 1e6;
  report({ measure: 'What the index adds', unit: 'MB', ours: added, peer, theirs: bm25.bytes / 1e6, atMost: 2 });
  report({
    measure: 'The whole build',
    unit: 's',
    ours: building,
    peer,
    theirs: bm25.buildSeconds,
    atLeast: target(1),
  });
  return ours;
}

/** The microseconds of each query: its median of three. */
async function timesOf(queries: string[], search: (query: string) => unknown): Promise<number[]> {
  const times = queries.map((): number[] => []);
  for (let round = 0; round < 3; round++) {
    for (const [i, query] of queries.entries()) times[i].push(1e6 * (await seconds(() => search(query))));
  }
  return times.map(median);
}

async function compareCompletion(keys: string[], asked: string[]): Promise<void> {
  heading(`Completing words: ${figure(keys.length)} weighted names`);
  const entries = keys.map((key, n) => ({ key, weight: Math.floor(1e9 / (1 + (scramble(n) % keys.length))) }));
  await build(file('weighted'), entries, { wordIndex: true });
  const names: Dictionary = open(file('weighted'));

  // Every keystroke of some names, typed with their words reversed; and common words before each letter.
  const reversed = spread(keys, 300).map((key) => key.split(' ').reverse().join(' '));
  const common = ['de', 'of', 'la', 'san', 'the', 'de la', 'of the', 'de of'];
  const typed = [
    ...reversed.flatMap((text) => [...text].map((_, i, chars) => chars.slice(0, i + 1).join(''))),
    ...common.flatMap((words) => [...'abcdefghijklmnopqrstuvwxyz'].map((letter) => `${words} ${letter}`)),
  ];
  const lost = reversed.filter((text) => /\p{L}/u.test(text) && names.completeWords(text).length === 0);
  checkSame('completeWords and its own keys', lost, []);
  const theirs = median(await timesOf(spread(asked, QUERIES), (query) => names.similar(query)));
  const times = await timesOf(typed, (text) => names.completeWords(text));
  const row = { unit: 'µs', peer: "`similar`'s median", theirs };
  report({ ...row, measure: '`completeWords`, best 10, median', ours: median(times), atLeast: 4 });
  report({ ...row, measure: `The slowest of ${figure(typed.length)}`, ours: Math.max(...times), atMost: 10 });
}

/** Ten times the keys, with the same lengths and grams: the start of one name, and the end of another. */
function tenfold(keys: string[]): string[] {
  const random = seeded(1);
  const halves = keys
    .map((key) => [...key])
    .map((chars) => [chars.splice(0, chars.length >> 1).join(''), chars.join('')]);
  const more = new Set(keys);
  while (more.size < 10 * keys.length) more.add(halves[random(keys.length)][0] + halves[random(keys.length)][1]);
  return [...more];
}

await compareAccuracy(sets, saved('sets.json', sets), file('set'));

const names = scaled([...new Set([...sets.flatMap((set) => set.keys), ...namesOf('places')])].filter(Boolean));
const asked = sets.flatMap((set) => set.queries);
const time = await compare("Auto-FuzzyJoin's and GeoNames' names", names, asked, true, true);
await compareCompletion(names, asked);

// Species as they get cited: without their last word, or with the genus moved to the end.
const taxa = scaled([...new Set(namesOf('taxa'))]);
const cited = spread(taxa, QUERIES).map((name, n) => {
  const [genus, ...rest] = name.split(' ');
  return n % 2 === 0 && rest.length > 1 ? [genus, ...rest.slice(0, -1)].join(' ') : `${rest.join(' ')}, ${genus}`;
});
await compare("NCBI's taxonomy", taxa, cited, false, true);

const ours = await compare('Ten times the keys', tenfold(names), asked, false, false);
report({ measure: '`similar`, best 10', unit: 'µs', ours, peer: 'a tenth of the keys', theirs: time, atMost: 10 });
