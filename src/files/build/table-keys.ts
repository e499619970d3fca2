import { CellType, Columns } from '../../values/columns.js';
import { isPlainPlace, type Notation } from '../../values/notation.js';
import type { RowScanner } from '../read/csv/scanner.js';
import { shifted } from '../read/faults.js';
import { note } from '../read/position.js';
import type { EntryOptions } from './options.js';
import { spellEnd } from './range-ends.js';
import { type EntryColumns, NONE } from './table-columns.js';
import { isTidy, tidyKey } from './tidy-keys.js';

/** What decides the keys of a table's rows. */
export type TableKeyPlan = EntryColumns & Pick<EntryOptions, 'trim' | 'ranges' | 'emptyTo' | 'folded' | 'sparse'>;

/** The keys of a batch of rows as they are to be stored. A tidied one differs from its cell, which may be a value too. */
export class TableKeys {
  /** One for each part, and with ranges one more for the end. */
  readonly columns: Columns;
  /** Whether a row so far has left the end of its range empty. */
  hasEmptyEnds = false;
  readonly #plan: TableKeyPlan;
  /** The table's column for each of `columns`. */
  readonly #sources: number[];

  constructor(plan: TableKeyPlan, capacity: number) {
    this.#plan = plan;
    this.#sources = plan.ranges ? [...plan.keys, plan.to] : plan.keys;
    this.columns = new Columns(this.#sources.length, capacity);
  }

  /** Whether a row has something in each part, or where keys are sparse, in any. */
  areFilled(row: RowScanner): boolean {
    const { keys, sparse } = this.#plan;
    for (let part = 0; part < keys.length; part++) {
      const isFilled = row.textStart(keys[part]) < row.textEnd(keys[part]);
      if (isFilled === sparse) return isFilled;
    }
    return !sparse;
  }

  /** Takes the key of a row that `areFilled`; false if tidying leaves it no longer so. `ascii` says that the chunk is. */
  take(row: RowScanner, ascii: boolean): boolean {
    const { columns } = this;
    const { ends } = this.#plan;
    for (let part = 0; part < this.#sources.length; part++) {
      const source = this.#sources[part];
      const start = source === NONE ? 0 : row.textStart(source);
      const end = source === NONE ? 0 : row.textEnd(source);
      if (start < end && (row.isEscaped(source) || !isTidy(row.bytes, start, end, ascii))) return this.#takeTidied(row);
      columns.setSpan(part * columns.capacity + row.place, CellType.Text, start, end);
    }
    return ends === undefined || this.#hasPlainEnds(row, ends) || this.#takeTidied(row);
  }

  #hasPlainEnds(row: RowScanner, notation: Notation): boolean {
    const { keys, to, emptyTo } = this.#plan;
    const from = keys[keys.length - 1];
    const isEmpty = to !== NONE && row.textStart(to) === row.textEnd(to);
    this.hasEmptyEnds ||= isEmpty;
    if (!isPlainPlace(row.bytes, row.textStart(from), row.textEnd(from), notation)) return false;
    if (isEmpty) return emptyTo !== 'point';
    return to === NONE || isPlainPlace(row.bytes, row.textStart(to), row.textEnd(to), notation);
  }

  #takeTidied(row: RowScanner): boolean {
    const { columns } = this;
    const plan = this.#plan;
    const parts = this.#sources.map((source) =>
      source === NONE ? '' : tidyKey(row.text(source), plan.trim ?? !row.isQuoted(source), plan, row.tally, row.line),
    );
    if (plan.sparse ? parts.join('') === '' : plan.keys.some((_, part) => parts[part] === '')) {
      if (row.count > 1) note(row.tally, 'noKey', row.line);
      return false;
    }
    if (plan.ends) this.#spellEnds(parts, plan.ends, row);
    for (const [part, text] of parts.entries())
      columns.setText(part * columns.capacity + row.place, CellType.Text, text);
    return true;
  }

  #spellEnds(parts: string[], notation: Notation, { tally, line }: RowScanner): void {
    const { keys, to, emptyTo } = this.#plan;
    const end = keys.length;
    try {
      for (const part of [end - 1, end]) parts[part] = spellEnd(parts[part], notation, tally, line);
    } catch (error) {
      throw shifted(error, line);
    }
    this.hasEmptyEnds ||= to !== NONE && parts[end] === '';
    if (emptyTo === 'point') parts[end] ||= parts[end - 1];
  }
}
