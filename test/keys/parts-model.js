// Keys of several parts by brute force: a `Model` of last parts for each set of leading ones.
import { Model, settle } from '../support/model.js';

/** Bytes that order as the parts do, one after another. */
const inOrder = (parts) => Buffer.from(parts.map((part) => Buffer.from(part).toString('hex')).join(' '));

export class PartsModel {
  /** `entries` are `{ key, value?, weight? }`, with arrays of strings as keys. */
  constructor(entries, { fold = [], duplicates = 'first' } = {}) {
    const named = entries.map((entry) => ({ ...entry, key: JSON.stringify(entry.key) }));
    this.fold = fold;
    this.foldPart = new Model([], fold).fold;
    this.all = settle(named, duplicates)
      .map((entry) => ({ ...entry, key: JSON.parse(entry.key) }))
      .sort((a, b) => this.#place(a.key).compare(this.#place(b.key)) || inOrder(a.key).compare(inOrder(b.key)));
  }

  #place(parts) {
    return inOrder(parts.map(this.foldPart));
  }

  #withLeadingOf(query) {
    const wanted = this.#place(query.slice(0, -1));
    return this.all.filter(({ key }) => this.#place(key.slice(0, -1)).equals(wanted));
  }

  get(key) {
    const rows = this.all.filter((row) => this.#place(row.key).equals(this.#place(key)));
    const exact = rows.find((row) => inOrder(row.key).equals(inOrder(key)));
    return (exact ?? rows.sort((a, b) => b.weight - a.weight)[0])?.value;
  }

  entries({ prefix, gte, lt } = {}) {
    return (prefix ? this.#withLeadingOf(prefix) : this.all).filter(
      ({ key }) =>
        (!prefix || this.foldPart(key.at(-1)).startsWith(this.foldPart(prefix.at(-1)))) &&
        (!gte || this.#place(key).compare(this.#place(gte)) >= 0) &&
        (!lt || this.#place(key).compare(this.#place(lt)) < 0),
    );
  }

  search(method, query, options) {
    const model = new Model([], this.fold);
    model.rows = this.#withLeadingOf(query).map((entry) => {
      const [row] = new Model([{ ...entry, key: entry.key.at(-1) }], this.fold).rows;
      return { ...row, key: entry.key, spelling: inOrder(entry.key) };
    });
    return model[method](query.at(-1), options);
  }
}
