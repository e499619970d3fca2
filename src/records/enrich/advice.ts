import { MappedDictionary } from '../../dictionary/dictionary.js';
import type { AnyKey } from '../../dictionary/types.js';
import { counted, quoted } from '../faults.js';
import { trimKey } from '../keys.js';
import type { Request } from './enrich-file.js';
import type { Score } from './plan.js';
import type { Outcome } from './run-plan.js';

/** A dictionary up to this size is read whole to find keys like the misses. A larger one is only probed. */
const SCANNED_KEYS = 20_000;
const TRIED_MISSES = 60;

const caseless = (key: string) => key.toUpperCase().toLowerCase();
const accentless = (key: string) =>
  key
    .normalize('NFD')
    .replace(/\p{Mn}/gu, '')
    .replace(/[łŁøØđĐ]/g, (c) => 'lLoOdD'['łŁøØđĐ'.indexOf(c)]);
const spaceless = (key: string) => trimKey(key).replace(/\s+/g, ' ');
const asNumber = (key: string) => key.replace(/^0*(\d+?)(?:[.,]0+)?$/, '$1');

/** Ways in which a missed key may differ from a stored one, the narrowest first, with what to do about each. */
const DIFFERENCES: [erase: (key: string) => string, advice: string][] = [
  [caseless, 'if the dictionary were built with --fold case'],
  [accentless, 'if the dictionary were built with --fold accents'],
  [(key) => accentless(caseless(key)), 'if the dictionary were built with --fold case,accents'],
  [spaceless, 'but for their spaces; build with --trim, and look for doubled or no-break spaces inside the keys'],
  [asNumber, 'but for leading zeros or a trailing .0; a spreadsheet has probably turned the ids into numbers'],
];

/** Why so few rows may have matched, in a sentence; `undefined` if most did, or if nothing explains it. */
export function adviseOn(request: Request, score: Score, { rows, sample }: Outcome): string | undefined {
  if (2 * score.matched > rows || rows === 0) return undefined;
  if (rows - score.asked > score.asked - score.matched)
    return `${counted(rows - score.asked, 'row')} had nothing to look up.`;
  const dictionary = new MappedDictionary(request.reader);
  if (dictionary.size === 0) return 'The dictionary is empty.';
  const misses = [...new Set(score.misses)].filter((key) => key.length <= 200).slice(0, TRIED_MISSES);
  if (misses.length === 0) return undefined;

  const neighbours = keysLike(dictionary, misses);
  const explained = DIFFERENCES.map(([erase]) => {
    const erased = new Set(neighbours.map(erase));
    return misses.filter((key) => erased.has(erase(key)));
  });
  const best = explained.reduce((most, keys) => (keys.length > most.length ? keys : most));
  const say = (keys: string[], advice: string) =>
    `${2 * keys.length > misses.length ? 'Most' : 'Many'} of the misses, such as ${quoted(keys[0])}, would match ${advice}.`;
  if (4 * best.length >= misses.length) return say(best, DIFFERENCES[explained.indexOf(best)][1]);

  const hits = (column: number) => sample?.rows.filter((row) => row[column] && dictionary.has(row[column])).length ?? 0;
  const better = sample?.columns.findIndex(
    (_, column) => hits(column) > 0.6 * sample.rows.length && 2 * score.matched < 0.6 * rows,
  );
  if (sample && better !== undefined && better >= 0) {
    return `The column ${quoted(sample.columns[better])} looks more like the dictionary's keys; see --on.`;
  }
  if (request.match === 'exact' && dictionary.info.kind === 'fst') {
    const words = misses.filter((key) => !/\d/.test(key) && dictionary.fuzzy(key, { limit: 1 }).length > 0);
    if (2 * words.length > misses.length) return say(words, 'with --match fuzzy');
  }
  const [{ key }] = dictionary.entries();
  if (score.matched > 0 || typeof key !== 'string') return undefined;
  return `The dictionary's keys look like ${quoted(key)}, and those looked up like ${quoted(misses[0])}.`;
}

/** Stored keys among which are those that differ from `misses` in the ways above. */
function keysLike(dictionary: MappedDictionary, misses: string[]): string[] {
  const isText = (key: AnyKey) => typeof key === 'string';
  if (dictionary.size <= SCANNED_KEYS) return Array.from(dictionary.entries(), (entry) => entry.key).filter(isText);
  const searchable = dictionary.info.kind === 'fst';
  return misses.flatMap((key) => {
    const lower = key.toLowerCase();
    const cased = [key, lower, key.toUpperCase(), lower.replace(/(?<!\p{L})\p{L}/gu, (letter) => letter.toUpperCase())];
    const padded = /^\d+$/.test(key) ? [1, 2, 3, 4, 5, 6].map((zeros) => '0'.repeat(zeros) + key) : [];
    const probes = [
      ...cased,
      ...cased.map(accentless),
      spaceless(key),
      `${key} `,
      asNumber(key),
      `${key}.0`,
      ...padded,
    ];
    const near = searchable && !/\d/.test(key) ? cased.flatMap((text) => dictionary.fuzzy(text, { maxEdits: 2 })) : [];
    return [...probes.filter((probe) => dictionary.has(probe)), ...near.map((match) => match.key).filter(isText)];
  });
}
