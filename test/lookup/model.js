// What a lookup means, by brute force and one record at a time. It shares no code with the real one.
import { PartsModel } from '../keys/parts-model.js';
import { editsAsWritten } from '../support/word-model.js';

const DETAILS = { exact: [], prefix: ['key'], fuzzy: ['key', 'distance'], similar: ['key', 'score', 'margin'] };

const fieldOf = (record, path) =>
  path in record ? record[path] : path.split('.').reduce((at, name) => at?.[name], record);
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);

/** The details that a lookup adds after its value. */
export const detailsOf = ({ match = 'exact', limit = 1 }) => [...DETAILS[match], ...(limit > 1 ? ['rank'] : [])];

export class LookupModel {
  /** The keys of `entries` are arrays, even of one part. `similar` is that search, which has a model of its own. */
  constructor(entries, fold, similar) {
    this.model = new PartsModel(entries, { fold });
    this.similar = similar;
  }

  /** `{ records, counts }`: what comes out, and `enrichFile`'s figures for each lookup. */
  enrich(records, lookups) {
    const counts = lookups.map(() => ({ matched: 0, missed: 0, ties: 0 }));
    const enriched = records.flatMap((record) => {
      const answers = lookups.map((lookup) => this.#answer(record, lookup));
      for (const [i, { depth, items }] of answers.entries()) {
        counts[i][depth > 0 ? 'matched' : 'missed']++;
        if (items.some(({ tied }) => tied)) counts[i].ties++;
      }
      if (answers.some(({ depth }, i) => lookups[i].keep === (depth > 0 ? 'missed' : 'matched'))) return [];
      return Array.from({ length: Math.max(1, ...answers.map(({ depth }) => depth)) }, (_, copy) =>
        Object.assign({ ...record }, ...answers.map((answer, i) => added(lookups[i], answer, copy))),
      );
    });
    return { records: enriched, counts };
  }

  #answer(record, lookup) {
    const fields = [lookup.on].flat().map((path) => fieldOf(record, path));
    const list = fields.find(Array.isArray);
    const keys = list?.map((_, i) => fields.map((field) => (Array.isArray(field) ? field[i] : field))) ?? [fields];
    const items = keys.map((parts) => this.#matches(parts, lookup));
    return { isList: list !== undefined, items, depth: Math.max(0, ...items.map(({ matches }) => matches.length)) };
  }

  #matches(fields, { match = 'exact', maxEdits, minScore = 0.7, ties, limit = 1, respell }) {
    const written = fields.map((field) => String(field ?? ''));
    const parts = respell && !written.includes('') ? this.#respell(written) : written;
    const all = parts.includes('') ? [] : this.#candidates(parts, match, maxEdits, limit);
    const matches = all.filter(({ score = 1 }) => score >= minScore).slice(0, match === 'exact' ? 1 : limit);
    const tied = matches.length > 0 && all.length > 1 && all[0].merit === all[1].merit;
    return { tied, matches: tied && ties === 'miss' ? [] : matches };
  }

  #respell(parts) {
    const trimmed = parts.map((part) => part.trim());
    const [composed, decomposed] = ['NFC', 'NFD'].map((form) => trimmed.map((part) => part.normalize(form)));
    return (
      [parts, trimmed, composed, decomposed].find((each) => this.#candidates(each, 'exact').length > 0) ?? composed
    );
  }

  /** Best first. Two with the same `merit` are set apart only by key order. */
  #candidates(parts, match, maxEdits, limit) {
    const { foldPart, all } = this.model;
    const withMerit = (matches, first) => matches.map((each) => ({ ...each, merit: `${first(each)} ${each.weight}` }));
    if (match === 'fuzzy') {
      return withMerit(this.model.search('fuzzy', parts, { maxEdits, limit: Infinity }), (each) => each.distance);
    }
    if (match === 'similar') {
      const found = this.similar(parts, { limit: Math.max(limit, 2) });
      const matches = found.map((each) => ({
        ...each,
        margin: Number((each.score - (found[1]?.score ?? 0)).toFixed(4)),
      }));
      return withMerit(matches, (each) => `${each.score} ${editsAsWritten(parts, each.key)}`);
    }
    const folded = parts.map(foldPart);
    const fits = (part, i) =>
      match === 'prefix' && i === parts.length - 1
        ? folded[i].startsWith(foldPart(part))
        : folded[i] === foldPart(part);
    const spelled = ({ key }) => Number(key.every((part, i) => part === parts[i]));
    const first = match === 'exact' ? spelled : ({ key }) => foldPart(key.at(-1)).length;
    const matches = all.filter(({ key }) => key.every(fits));
    return withMerit(
      matches.sort((a, b) => first(b) - first(a) || b.weight - a.weight),
      first,
    );
  }
}

function added(lookup, { isList, items }, copy) {
  const { as, fields, limit = 1 } = lookup;
  const matches = items.map(({ matches }) => matches[limit > 1 ? copy : 0]);
  const column = (make, otherwise = null) => {
    const cells = matches.map((match) => (match ? make(match) : otherwise));
    return isList ? cells : cells[0];
  };
  const chosen = ({ value }) =>
    fields && isObject(value)
      ? Object.fromEntries(fields.filter((it) => it in value).map((it) => [it, value[it]]))
      : value;
  const detail = (name) => (match) => ({ ...match, key: [match.key].flat().at(-1), rank: copy + 1 })[name];
  return Object.fromEntries([
    [as, column(chosen, lookup.default)],
    ...detailsOf(lookup).map((name) => [`${as}_${name}`, column(detail(name))]),
  ]);
}
