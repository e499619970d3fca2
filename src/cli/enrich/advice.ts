import type { Fold } from '../../dictionary/types.js';
import type { EnrichReport, OpenLookup } from '../../files/enrich/types.js';
import { counted, quoted } from '../../files/read/faults.js';
import type { Counts } from '../../lookup/counts.js';
import { trimKey } from '../../lookup/spelling.js';
import { foldedBy } from './folding-advice.js';
import { TextKeys } from './text-keys.js';

/** A dictionary up to this size is read whole to find keys like the misses. A larger one is only probed. */
const SCANNED_KEYS = 20_000;
const TRIED_MISSES = 60;
/** A shorter key starts many a miss by chance. */
const SHORTEST_CODE = 5;

/** In a key's last part. */
const SEVERAL_WORDS = /[\p{L}\p{N}]\p{P}*\s[^\0]*\p{L}[^\0]*$/u;

const accentless = foldedBy(['accents']);
const spaceless = (key: string) => trimKey(key).replace(/\s+/g, ' ');
const asNumber = (key: string) => key.replace(/^0*(\d+?)(?:[.,]0+)?$/, '$1');

/** A way in which a missed key may differ from a stored one, and what to do about it. */
type Difference = [erase: (key: string) => string, advice: string];

const folding = (...fold: Fold[]): Difference => [foldedBy(fold), `if the dictionary were built with --fold ${fold}`];

/** The narrowest first. */
const DIFFERENCES: Difference[] = [
  folding('case'),
  folding('accents'),
  folding('case', 'accents'),
  [
    spaceless,
    'but for their spaces; build with --trim (for a table, --dict-trim), and look for doubled or no-break spaces inside the keys',
  ],
  [
    asNumber,
    'but for leading zeros or a trailing .0, as where a spreadsheet made numbers of ids; build with --fold zeros',
  ],
  folding('width'),
  folding('punctuation'),
  folding('case', 'punctuation'),
  folding('script'),
  folding('case', 'accents', 'width', 'script', 'punctuation'),
];

/** Why so few rows may have matched, in a sentence; `undefined` if most did, or if nothing explains it. */
export function adviseOn(open: OpenLookup, counts: Counts, { rows, sample }: EnrichReport): string | undefined {
  const { asked, matched } = counts;
  const { size, kind, ranges, keyParts } = open.reader.description;
  if (2 * matched > rows || rows === 0) return undefined;
  if (rows - asked > asked - matched) return `${counted(rows - asked, 'row')} had nothing to look up.`;
  if (size === 0) return 'The dictionary is empty.';
  const misses = [...new Set(counts.misses)].filter((key) => key.length <= 200).slice(0, TRIED_MISSES);
  if (misses.length === 0 || ranges !== undefined) return undefined;

  const keys = new TextKeys(open.reader);
  const startsOf = (key: string) => (open.lookup.search.match === 'prefix' ? prefixesOf(key) : [key]);
  const neighbours =
    size <= SCANNED_KEYS ? [...keys.all()] : misses.flatMap((key) => keysLike(key, keys, kind, startsOf));
  const explained = DIFFERENCES.map(([erase]) => {
    const erased = new Set(neighbours.map((key) => keys.change(key, erase)));
    return misses.filter((key) => startsOf(keys.change(key, erase)).some((start) => erased.has(start)));
  });
  const best = explained.reduce((most, some) => (some.length > most.length ? some : most));
  const say = (some: string[], advice: string) =>
    `${2 * some.length > misses.length ? 'Most' : 'Many'} of the misses, such as ${keys.show(some[0])}, would match ${advice}.`;
  if (4 * best.length >= misses.length) return say(best, DIFFERENCES[explained.indexOf(best)][1]);

  if (sample && keyParts === 1 && 2 * matched < 0.6 * rows) {
    const hits = (column: number) => sample.rows.filter((row) => row[column] && keys.has(row[column])).length;
    const better = sample.columns.find((_, column) => hits(column) > 0.6 * sample.rows.length);
    if (better !== undefined) return `The column ${quoted(better)} looks more like the dictionary's keys; see --on.`;
  }
  if (open.lookup.search.match === 'exact' && kind === 'fst') {
    const words = misses.filter((key) => !/\d/.test(key) && keys.near(key, 'auto').length > 0);
    if (2 * words.length > misses.length) return say(words, 'with --match fuzzy');
  }
  if (open.lookup.search.match === 'exact' && size <= SCANNED_KEYS) {
    const bare = foldedBy(['punctuation']);
    const codes = new Set(neighbours.map(bare).filter((key) => key.length >= SHORTEST_CODE));
    const longer = misses.filter((key) => /\d/.test(key) && prefixesOf(bare(key)).some((start) => codes.has(start)));
    if (2 * longer.length > misses.length) return say(longer, 'with --match prefix and --fold punctuation');
  }
  const [stored] = keys.all();
  if (matched > 0 || stored === undefined) return undefined;
  return `The dictionary's keys look like ${keys.show(stored)}, and those looked up like ${keys.show(misses[0])}.`;
}

/** Points to `similar` where typos do not explain many misses, and those have several words. */
export function adviseOnNames({ lookup, reader }: OpenLookup, { asked, matched, misses }: Counts): string | undefined {
  if (lookup.search.match !== 'fuzzy') return undefined;
  const names = misses.filter((key) => SEVERAL_WORDS.test(key));
  if (names.length === 0 || 10 * (asked - matched) * names.length < asked * misses.length) return undefined;
  const needs = reader.description.wordIndex
    ? ''
    : ' A dictionary needs --word-index for that; a table gets it unasked.';
  return (
    `Many of the misses have several words, such as ${new TextKeys(reader).show(names[0])}. ` +
    `--match similar finds names whose words are reordered, dropped or added.${needs}`
  );
}

/** Points to `link` where a search misses many keys of several parts, since it searches only the last. */
export function adviseOnParts({ lookup, reader }: OpenLookup, { asked, matched }: Counts): string | undefined {
  if (lookup.search.match !== 'similar' || lookup.on.length < 2 || 2 * matched >= asked) return undefined;
  const needs = reader.description.link ? '' : ' A dictionary needs --link for that; a table gets it unasked.';
  return `Here all but the last of the columns must match exactly. With --match link, any may be wrong or empty.${needs}`;
}

/** `key` and the starts of its last part. */
function prefixesOf(key: string): string[] {
  const last = key.lastIndexOf('\0') + 1;
  return Array.from({ length: key.length - last }, (_, shorter) => key.slice(0, key.length - shorter));
}

/** Stored keys among which are those that differ from `key` in the ways above. */
function keysLike(key: string, keys: TextKeys, kind: string, startsOf: (key: string) => string[]): string[] {
  const lower = key.toLowerCase();
  const cased = [key, lower, key.toUpperCase(), lower.replace(/(?<!\p{L})\p{L}/gu, (letter) => letter.toUpperCase())];
  const padded = /^\d+$/.test(key) ? [1, 2, 3, 4, 5, 6].map((zeros) => '0'.repeat(zeros) + key) : [];
  const changed = DIFFERENCES.flatMap(([erase]) => startsOf(keys.change(key, erase)));
  const probes = [...cased, ...cased.map(accentless), ...changed, `${key} `, `${key}.0`, ...padded];
  const near = kind === 'fst' && !/\d/.test(key) ? cased.flatMap((text) => keys.near(text, 2)) : [];
  return [...probes.filter((probe) => keys.has(probe)), ...near];
}
