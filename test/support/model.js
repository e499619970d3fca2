// A brute-force dictionary: the contract, written as plainly as it can be. It shares no code with the real one.
import { isUtf8 } from 'node:buffer';
import { referenceFold } from './fold.js';

const STRAY = 0x110000;
const SPACELESS = '(?=[\\p{L}\\p{N}])[\\p{scx=Han}\\p{scx=Hiragana}\\p{scx=Katakana}\\p{sc=Thai}]';
const ENDS_SPACELESS = new RegExp(`${SPACELESS}\\p{M}*$`, 'u');
const STARTS_SPACELESS = new RegExp(`^${SPACELESS}`, 'u');

/** Whether a mention may start or end between two folded texts, which were `written` so. */
function isBoundary([before, after], written, boundaries) {
  if (boundaries === 'none' || !/[\p{L}\p{N}\p{M}]$/u.test(before) || !/^[\p{L}\p{N}\p{M}]/u.test(after)) return true;
  if (boundaries === 'word' || /^[\p{M}\uff9e\uff9f]/u.test(after)) return false;
  return [[before, after], written].some(([a, b]) => ENDS_SPACELESS.test(a) || STARTS_SPACELESS.test(b));
}

/** The characters of a key: its code points, with each byte that is not part of valid UTF-8 as one more. */
export function charsOf(key) {
  if (typeof key === 'string') return Array.from(key, (char) => char.codePointAt(0));
  const bytes = Buffer.from(key);
  const chars = [];
  for (let at = 0; at < bytes.length; ) {
    const length = [1, 2, 3, 4].find((n) => at + n <= bytes.length && isUtf8(bytes.subarray(at, at + n)));
    chars.push(length ? bytes.toString('utf8', at, at + length).codePointAt(0) : STRAY + bytes[at]);
    at += length ?? 1;
  }
  return chars;
}

/** `table[i][j]` is the distance between the first `i` characters of `a` and the first `j` of `b`. */
export function distances(a, b, transpositions = true) {
  const table = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    table.push(row);
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(table[i - 1][j] + 1, row[j - 1] + 1, table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (transpositions && i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], table[i - 2][j - 2] + 1);
      }
    }
  }
  return table;
}

export const editsFor = (maxEdits, length) => (maxEdits !== 'auto' ? maxEdits : length <= 2 ? 0 : length <= 5 ? 1 : 2);
const inKeyOrder = (a, b) => Buffer.compare(a.folded, b.folded) || Buffer.compare(a.spelling, b.spelling);
const byRank = (a, b) => a.distance - b.distance || b.weight - a.weight || inKeyOrder(a, b);
const asEntry = ({ key, value, weight }) => ({ key, value, weight });
const asMatch = (row) => ({ ...asEntry(row), distance: row.distance });
const startsWith = (bytes, prefix) => prefix.equals(bytes.subarray(0, prefix.length));

function sharedLength(a, b) {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** Applies a policy for duplicates, other than `'error'`, to entries of `{ key, value, weight }`. */
export function settle(entries, duplicates) {
  const byKey = new Map();
  for (const { key, value = true, weight = 0 } of entries) {
    const name = Buffer.from(key).toString('latin1');
    const held = byKey.get(name);
    if (duplicates === 'collect') {
      byKey.set(name, { key, value: [...(held?.value ?? []), value], weight: Math.max(held?.weight ?? 0, weight) });
    } else if (!held || duplicates === 'last') {
      byKey.set(name, { key, value, weight });
    }
  }
  return [...byKey.values()];
}

export class Model {
  /** `entries` are `{ key, value, weight? }` with distinct keys, each as it should come back. */
  constructor(entries, fold = []) {
    this.fold = (key) => (fold.length === 0 ? key : referenceFold(key, fold));
    this.folds = fold;
    this.rows = entries
      .map(({ key, value, weight = 0 }) => {
        const folded = this.fold(key);
        const forms = { spelling: Buffer.from(key), folded: Buffer.from(folded), chars: charsOf(folded) };
        return { key, value, weight, distance: 0, ...forms };
      })
      .sort(inKeyOrder);
  }

  #bytes(key) {
    return Buffer.from(this.fold(key));
  }

  #best(rows, limit = 10) {
    return rows.sort(byRank).slice(0, limit).map(asMatch);
  }

  get(key) {
    const folded = this.#bytes(key);
    const rows = this.rows.filter((row) => row.folded.equals(folded)).sort(byRank);
    return (rows.find((row) => row.spelling.equals(Buffer.from(key))) ?? rows[0])?.value;
  }

  entries({ prefix = '', gte = '', lt } = {}) {
    const [start, least, limit] = [prefix, gte, lt ?? ''].map((bound) => this.#bytes(bound));
    const inside = ({ folded }) =>
      startsWith(folded, start) && folded.compare(least) >= 0 && (lt === undefined || folded.compare(limit) < 0);
    return this.rows.filter(inside).map(asEntry);
  }

  fuzzy(query, { maxEdits = 'auto', limit, exactPrefix = 0, transpositions = true } = {}) {
    const chars = charsOf(this.fold(query));
    const most = editsFor(maxEdits, chars.length);
    const rows = this.rows
      .filter((row) => Math.abs(row.chars.length - chars.length) <= most)
      .filter((row) => sharedLength(row.chars, chars) >= Math.min(exactPrefix, chars.length))
      .map((row) => ({ ...row, distance: distances(chars, row.chars, transpositions).at(-1).at(-1) }));
    return this.#best(
      rows.filter((row) => row.distance <= most),
      limit,
    );
  }

  complete(prefix, { maxEdits = 0, limit } = {}) {
    const chars = charsOf(this.fold(prefix));
    const most = editsFor(maxEdits, chars.length);
    const closest = (row) => Math.min(...distances(chars, row.chars.slice(0, chars.length + most)).at(-1));
    const rows = this.rows.map((row) => ({ ...row, distance: closest(row) }));
    return this.#best(
      rows.filter((row) => row.distance <= most),
      limit,
    );
  }

  longestPrefix(text) {
    const bytes = this.#bytes(text);
    const rows = this.rows.filter((row) => startsWith(bytes, row.folded));
    return this.#best(rows.filter((row) => row.folded.length === rows.at(-1).folded.length))[0];
  }

  near(key, { minPrefix = 1, limit } = {}) {
    const chars = charsOf(this.fold(key));
    const longest = this.rows.reduce((most, row) => Math.max(most, sharedLength(row.chars, chars)), minPrefix);
    return this.#best(
      this.rows.filter((row) => sharedLength(row.chars, chars) === longest),
      limit,
    );
  }

  extract(text, { maxEdits = 0, boundaries = 'word' } = {}) {
    const without = (...names) => {
      const rest = this.folds.filter((name) => !names.includes(name));
      return (part) => (this.folds.length === 0 ? part : referenceFold(part.normalize(), rest));
    };
    const [respell, keepZeros] = [without('punctuation', 'zeros'), without('zeros')];
    const whole = respell(text);
    const cuts = [0];
    for (const char of text) cuts.push(cuts.at(-1) + char.length);
    const edges = cuts.filter((at, i) => {
      const written = [text.slice(0, at), text.slice(at)];
      const [before, after] = written.map(respell);
      // A mention cannot begin or end inside what folding joins, and a letter that it drops goes with the one before.
      const isDropped = at < text.length && respell(text.slice(at, cuts[i + 1])) === '';
      // Nor inside a letter with its marks, or a syllable, that it changes.
      const [, marks] = /^([\u0300-\u036f\u1161-\u11c2]*)/.exec(written[1]);
      const cluster = marks && /.?[\u0300-\u036f\u1161-\u11c2]*$/su.exec(written[0])[0] + marks;
      if (respell(cluster) !== cluster) return false;
      const spelled = written.map((side) => [...side].filter((char) => respell(char) !== '').join(''));
      return whole === before + after && !isDropped && isBoundary([before, after], spelled, boundaries);
    });

    const candidates = [];
    for (const [start, end] of edges.flatMap((from) => edges.filter((to) => to > from).map((to) => [from, to]))) {
      const mention = text.slice(start, end);
      if (this.folds.includes('punctuation')) {
        const spelled = [...mention].filter((char) => respell(char) !== '');
        if ([spelled[0] ?? '', spelled.at(-1) ?? ''].some((char) => keepZeros(char) === '')) continue;
      } else if (boundaries !== 'none' && /^\p{White_Space}|\p{White_Space}$/u.test(respell(mention))) continue;
      const chars = charsOf(keepZeros(mention));
      const most = editsFor(maxEdits, chars.length);
      const number = Buffer.from(this.fold(mention));
      for (const row of this.rows) {
        if (row.chars.length === 0) continue;
        if (row.folded.equals(number)) candidates.push({ ...row, start, end, score: chars.length });
        if (Math.abs(row.chars.length - chars.length) > most) continue;
        const distance = distances(chars, row.chars).at(-1).at(-1);
        const score = chars.length - 2 * distance;
        if (distance <= most && score > 0) candidates.push({ ...row, distance, start, end, score });
      }
    }
    const accepted = [];
    for (const each of candidates.sort((a, b) => b.score - a.score || a.start - b.start || byRank(a, b))) {
      if (accepted.every(({ start, end }) => each.end <= start || each.start >= end)) accepted.push(each);
    }
    return accepted
      .sort((a, b) => a.start - b.start)
      .map((row) => ({ ...asMatch(row), start: row.start, end: row.end }));
  }
}
