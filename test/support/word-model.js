// `similar` and `completeWords` by brute force, written from docs/matching.md. It shares no code with the real ones.
import { referenceFold } from './fold.js';
import { distances, editsFor } from './model.js';

const CANDIDATES = 32;
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const isNumber = (word) => /^[0-9]+$/.test(word);
const lengthOf = (word) => [...word].length;

function wordsOf(text) {
  const words = [];
  let depth = 0;
  for (const [token] of referenceFold(text, ['case', 'accents']).matchAll(/[\p{L}\p{N}\p{M}]+|[()[\]]/gu)) {
    if ('(['.includes(token)) depth++;
    else if (')]'.includes(token)) depth = Math.max(depth - 1, 0);
    else words.push({ text: token, aside: depth > 0 });
  }
  return words;
}

function gramsOf(words) {
  const grams = words.flatMap(({ text }) => {
    const size = /[\u2e80-\ud7ff\u{20000}-\u{3ffff}]/u.test(text) ? 2 : 3;
    const chars = [...` ${text} `];
    return chars.slice(size - 1).map((_, i) => chars.slice(i, i + size).join(''));
  });
  return new Set(grams);
}

function likeness(x, y) {
  if (x === y) return 1;
  const [a, b] = [[...x], [...y]];
  const [shorter, longer] = [Math.min(a.length, b.length), Math.max(a.length, b.length)];
  if (isNumber(x) || isNumber(y) || longer > 64) return 0;
  const kept = longer - distances(a, b).at(-1).at(-1);
  let start = 0;
  while (start < shorter && a[start] === b[start]) start++;
  return Math.max(
    2 * kept >= longer ? kept / longer : 0,
    start >= 3 ? 0.8 * (start / shorter) : 0,
    shorter === 1 && start === 1 ? 0.5 : 0,
  );
}

function isAcronym(word, run) {
  const initial = (piece) => [...piece][0];
  const letters = [...word];
  if (isNumber(word) || initial(run[0]) !== letters[0]) return false;
  for (const piece of run) {
    if (letters.length === 0) return false;
    if (initial(piece) === letters[0]) letters.shift();
    else if (lengthOf(piece) > 3) return false;
  }
  return letters.length === 0;
}

/** How well each word of each of two texts is covered by the other. */
function likenesses(...texts) {
  const sides = [texts, texts.toReversed()];
  if (texts.some((words) => words.length > 64)) return sides.map(([x, y]) => x.map((word) => Number(y.includes(word))));
  const best = sides.map(([x, y]) => x.map((word) => Math.max(0, ...y.map((other) => likeness(word, other)))));
  for (const [side, [wholes, pieces]] of sides.entries()) {
    for (const [at, word] of wholes.entries()) {
      for (let first = 0; first < pieces.length && !pieces.includes(word); first++) {
        for (let end = first + 2; end <= pieces.length; end++) {
          const run = pieces.slice(first, end);
          const credit = run.join('') === word ? 0.9 : isAcronym(word, run) ? 0.6 : 0;
          best[side][at] = Math.max(best[side][at], credit);
          for (let i = first; i < end; i++) best[1 - side][i] = Math.max(best[1 - side][i], credit);
        }
      }
    }
  }
  const count = (words, word) => words.filter((each) => each === word).length;
  const isSpare = ([x, y], at) => y.includes(x[at]) && count(x.slice(0, at), x[at]) >= count(y, x[at]);
  return best.map((each, side) => each.map((credit, at) => (isSpare(sides[side], at) ? 0.5 : credit)));
}

function countIn(sets) {
  const counts = new Map();
  for (const set of sets) for (const item of set) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

const partsOf = (key) => (Array.isArray(key) ? key : [key]);
const compareParts = (a, b) =>
  a.reduce((order, part, i) => order || Buffer.compare(Buffer.from(part), Buffer.from(b[i])), 0);
const byRank = (a, b) => b.weight - a.weight || compareParts(a.folded, b.folded);
const byEntryRank = (a, b) => byRank(a, b) || compareParts(partsOf(a.key), partsOf(b.key));

const countWords = (parts) => parts.join(' ').match(/[\p{L}\p{N}\p{M}]+/gu)?.length ?? 0;
const byWordiness = (a, b) => countWords(b) - countWords(a) || compareParts(a, b);

/** How close a key is to the query as written, which orders equal scores. */
export function editsAsWritten(query, key) {
  const [a, b] = [query, key].map((each) => [...partsOf(each).at(-1)]);
  let start = 0;
  while (start < a.length && a[start] === b[start]) start++;
  return distances(a.slice(start, start + 64), b.slice(start, start + 64))
    .at(-1)
    .at(-1);
}

export class WordModel {
  /** `entries` are `{ key, value, weight? }` with distinct keys, each a string or an array of parts. */
  constructor(entries, fold = [], synonyms = []) {
    const butPunctuation = fold.filter((name) => name !== 'punctuation');
    this.wordsOf = (text) => wordsOf(referenceFold(text, butPunctuation));
    this.synonyms = synonyms.map((group) => group.map((phrase) => this.wordsOf(phrase).map((word) => word.text)));
    this.fold = (key) => partsOf(key).map((part) => (fold.length === 0 ? part : referenceFold(part, fold)));
    const keys = new Map();
    for (const { key, value, weight = 0 } of entries) {
      const folded = this.fold(key);
      const name = JSON.stringify(folded);
      if (!keys.has(name)) keys.set(name, { folded, weight, entries: [] });
      keys.get(name).entries.push({ key, value, weight, folded });
      keys.get(name).weight = Math.max(keys.get(name).weight, weight);
    }
    this.keys = [...keys.values()].sort(byRank);
    for (const key of this.keys) {
      const [wordiest] = key.entries.map((entry) => partsOf(entry.key)).sort(byWordiness);
      key.words = this.wordsOf(wordiest.at(-1));
      key.grams = gramsOf(key.words);
    }
    this.gramCounts = countIn(this.keys.map((key) => key.grams));
    this.wordCounts = countIn(this.keys.map((key) => new Set(key.words.map((word) => word.text))));
    for (const key of this.keys) key.mass = this.#mass([...key.grams]);
  }

  #rarity(count = 0) {
    const idf = (df) => Math.log((this.keys.length + 1) / (df + 0.5));
    return idf(count) / idf(0);
  }

  #mass(grams) {
    return sum(grams.map((gram) => Math.max(Math.round(255 * this.#rarity(this.gramCounts.get(gram)) ** 2), 1)));
  }

  #cover(words, likeness) {
    const weights = words.map(
      ({ text, aside }, place) => (this.#rarity(this.wordCounts.get(text)) * (aside ? 0.25 : 1)) / (1 + place / 10),
    );
    return sum(weights.map((weight, i) => weight * likeness[i])) / sum(weights);
  }

  #score(query, key, overlap) {
    const texts = [query, key].map((words) => words.map((word) => word.text));
    const best = likenesses(...texts);
    const score = 0.3 * overlap + 0.42 * this.#cover(query, best[0]) + 0.28 * this.#cover(key, best[1]);
    const otherNumber = texts.every((words, side) => words.some((word, i) => isNumber(word) && best[side][i] === 0));
    return Math.round(score * (otherNumber ? 0.85 : 1) * 1e4) / 1e4;
  }

  /** The query's words, and the keys that have its leading parts, by rank. */
  #ask(query) {
    const parts = this.fold(query);
    parts.pop();
    const words = this.wordsOf(partsOf(query).at(-1));
    return [words, this.keys.filter((key) => parts.every((part, i) => part === key.folded[i]))];
  }

  /** Without synonyms, and under `'script'` only where no Latin text meets one in another script. */
  similar(query, { limit = 10, minScore = 0 } = {}) {
    const [words, keys] = this.#ask(query);
    const grams = [...gramsOf(words)];
    const mass = this.#mass(grams);
    return keys
      .map((key) => ({ key, merit: this.#mass(grams.filter((gram) => key.grams.has(gram))) ** 4 / key.mass }))
      .filter(({ merit }) => merit > 0)
      .sort((a, b) => b.merit - a.merit || a.key.mass - b.key.mass)
      .slice(0, Math.max(CANDIDATES, limit))
      .flatMap(({ key, merit }) => {
        const score = this.#score(words, key.words, Math.sqrt(Math.sqrt(merit / mass ** 3)));
        return key.entries.map((entry) => ({ ...entry, score, edits: editsAsWritten(query, entry.key) }));
      })
      .filter(({ score }) => score >= minScore)
      .sort((a, b) => b.score - a.score || a.edits - b.edits || byEntryRank(a, b))
      .slice(0, limit)
      .map(({ key, value, weight, score }) => ({ key, value, weight, score }));
  }

  /** The fewest edits with which `words` have the typed ones from `at` on, or synonyms of them. */
  #editsTo(words, typed, maxEdits, at = 0) {
    if (at === typed.length) return 0;
    const chars = [...typed[at]];
    const isStart = at === typed.length - 1;
    const editsTo = (word) => {
      if (maxEdits === 0) return word === typed[at] || (isStart && word.startsWith(typed[at])) ? 0 : 1;
      const row = distances(chars, [...word]).at(-1);
      return isStart ? Math.min(...row) : row.at(-1);
    };
    const own = Math.min(...words.map(editsTo));
    const rest = (length) => this.#editsTo(words, typed, maxEdits, at + length);
    const isTyped = (phrase) => phrase.length > 0 && phrase.every((word, i) => word === typed[at + i]);
    const isThere = (phrase) => phrase.length > 0 && phrase.every((word) => words.includes(word));
    const rephrased = this.synonyms.flatMap((group) => (group.some(isThere) ? group.filter(isTyped) : []));
    const asTyped = own <= editsFor(maxEdits, chars.length) ? own + rest(1) : Infinity;
    return Math.min(asTyped, ...rephrased.map((phrase) => rest(phrase.length)));
  }

  completeWords(text, { limit = 10, maxEdits = 0 } = {}) {
    const [typed, keys] = this.#ask(text);
    const texts = (words) => words.map((word) => word.text);
    return keys
      .flatMap((key) => {
        const distance = this.#editsTo(texts(key.words), texts(typed), maxEdits);
        return distance === Infinity ? [] : key.entries.map((entry) => ({ ...entry, distance }));
      })
      .sort((a, b) => a.distance - b.distance || byEntryRank(a, b))
      .slice(0, limit)
      .map(({ key, value, weight, distance }) => ({ key, value, weight, distance }));
  }
}
