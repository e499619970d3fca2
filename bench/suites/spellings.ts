/** Names as people write them: in other scripts, and with a typo as they are typed. */
import MiniSearch from 'minisearch';
import { build, type Dictionary, open } from '../../dist/index.js';
import { scramble, seeded, spread } from '../data.js';
import { figure, heading, report, SCALE, seconds, workFolder } from '../harness.js';
import { namesOf, type Town, towns } from '../peers/name-matchers.js';

const QUERIES = 1000;
const SCRIPTS = ['Cyrillic', 'Greek', 'Armenian', 'Georgian', 'Devanagari', 'Bengali', 'Tamil', 'Katakana', 'Hangul'];
const ABJADS = ['Arabic', 'Hebrew'];

const file = workFolder();
let dictionaries = 0;
const cities = towns().filter((town) => town.population >= 15_000);
const percent = (flags: boolean[]): number => (100 * flags.filter(Boolean).length) / flags.length;

async function indexed(entries: Parameters<typeof build>[1], fold: ('width' | 'script')[] = []): Promise<Dictionary> {
  const path = file(`names-${dictionaries++}`);
  await build(path, entries, { wordIndex: true, suffixIndex: false, duplicates: 'first', fold });
  return open(path);
}

/** Each city that has a name in `script`, with the first such. */
function namedIn(script: string): [Town, string][] {
  const pattern = new RegExp(`^(?=.*\\p{sc=${script}})[\\p{scx=${script}}\\p{M}\\p{P} ]+$`, 'u');
  return cities.flatMap((city): [Town, string][] => {
    const name = city.alternatenames.find((each) => pattern.test(each));
    return name === undefined ? [] : [[city, name]];
  });
}

async function compareScripts(): Promise<void> {
  const latin = await indexed(
    cities.map((city) => city.name),
    ['width', 'script'],
  );
  console.log(`\n### The right city comes first, among the Latin names of ${figure(cities.length)}\n`);
  console.log(
    '| Script | Cities | `similar` | `link` | `similar`, the other way round | Target |\n|---|---|---|---|---|---|',
  );
  for (const script of [...SCRIPTS, ...ABJADS]) {
    const named = namedIn(script);
    const asked = spread(named, Math.min(named.length, QUERIES));
    const native = await indexed(
      named.map(([city, name]) => [name, city.name] as const),
      ['width', 'script'],
    );
    const shares = [
      percent(asked.map(([city, name]) => latin.similar(name, { limit: 1 })[0]?.key === city.name)),
      percent(asked.map(([city, name]) => latin.link(name, { limit: 1 })[0]?.key === city.name)),
      percent(asked.map(([city]) => native.similar(city.name, { limit: 1 })[0]?.value === city.name)),
    ];
    native.close();
    const target = /Cyrillic|Greek/.test(script) ? `≥ 80%, ${shares[0] >= 80 ? 'met' : '**missed**'}` : '';
    console.log(
      `| ${[script, figure(named.length), ...shares.map((share) => `${share.toFixed(1)}%`), target].join(' | ')} |`,
    );
  }
  latin.close();
}

/** A name's last word with two letters swapped, or one dropped or replaced: alone, and after the words before it. */
function mistyped(names: string[], count: number): { name: string; alone: string; whole: string }[] {
  const random = seeded(3);
  return spread(
    names.filter((name) => /^[\w ]+ [A-Za-z]{6,}$/.test(name)),
    count,
  ).map((name, n) => {
    const words = name.toLowerCase().split(' ');
    const letters = [...(words.pop() as string)];
    const at = 1 + random(letters.length - 2);
    letters.splice(at, 2, ...[[letters[at + 1], letters[at]], [letters[at + 1]], ['x', letters[at + 1]]][n % 3]);
    return { name, alone: letters.join(''), whole: [...words, letters.join('')].join(' ') };
  });
}

/** Both get the names' weights, and may make two edits in a word of six letters or more. */
async function compareCompletion(title: string, weights: Map<string, number>, count: number, atLeast?: number) {
  heading(`Completing words with a typo: ${figure(weights.size)} ${title}`);
  const names = [...weights.keys()];
  const ours = await indexed(names.map((key) => ({ key, weight: weights.get(key) })));
  const theirs = new MiniSearch({ fields: ['name'] });
  theirs.addAll(names.map((name, id) => ({ id, name })));
  const searches = [
    (text: string) => ours.completeWords(text, { maxEdits: 'auto' }).map((match) => match.key),
    (text: string) =>
      theirs
        .search(text, {
          combineWith: 'AND',
          prefix: (_, at, terms) => at === terms.length - 1,
          fuzzy: (term) => (term.length > 5 ? 2 : term.length > 2 ? 1 : false),
          boostDocument: (id) => Math.log(2 + (weights.get(names[id]) as number)),
        })
        .slice(0, 10)
        .map(({ id }) => names[id]),
  ];
  const typed = mistyped(names, count);
  for (const [form, what] of [
    ['alone', 'The last word alone'],
    ['whole', 'The whole name'],
  ] as const) {
    const results = [];
    for (const search of searches) {
      const round = () => percent(typed.map((each) => search(each[form]).includes(each.name)));
      results.push({ right: round(), time: (1e6 * (await seconds(round))) / typed.length });
    }
    const [us, them] = results;
    const peer = 'MiniSearch';
    console.log(`| ${what}: in the first ten | ${us.right.toFixed(1)}% | ${peer}: ${them.right.toFixed(1)}% | | |`);
    report({ measure: `${what}: a query`, unit: 'µs', ours: us.time, peer, theirs: them.time, atLeast });
  }
  ours.close();
}

await compareScripts();
const byPopulation = cities.toSorted((a, b) => a.population - b.population);
await compareCompletion('cities', new Map(byPopulation.map((city) => [city.name, city.population])), 500);
const places = [...new Set(namesOf('places'))].filter(Boolean);
const sample = spread(places, Math.ceil(places.length * SCALE));
const weights = new Map(sample.map((name, n) => [name, Math.floor(1e9 / (1 + (scramble(n) % sample.length)))]));
await compareCompletion('names of places', weights, 60, 10);
