import { Rows } from '../../dictionary/rows.js';
import { LookasideError } from '../../errors.js';
import { Answers } from '../../lookup/answers.js';
import { addCounts, type Counts, countBatch, noCounts } from '../../lookup/counts.js';
import { type CellForm, Gather, type ValueColumns } from '../../lookup/gather.js';
import { type BatchKeys, sliceKeys } from '../../lookup/keys.js';
import { find } from '../../lookup/search.js';
import { type Selection, select, sliceSelection } from '../../lookup/selection.js';
import { wordingOf } from '../../remedies.js';
import type { Columns } from '../../values/columns.js';
import { LineFault } from '../read/faults.js';
import { note, type Tally } from '../read/position.js';
import { PointSpeller } from './points.js';
import type { OpenLookup, RecordBatch } from './types.js';

/** Large values, or a high `limit`, make a batch's answers any size. From here on its other records wait their turn. */
const ANSWER_BYTES = 8 * 1024 * 1024;

/** The steps of enrichment that know no format: from a batch's keys to the columns that its lookups add. */
export class BatchEnricher {
  /** For each lookup, a cell for each of the rows that `run` has just given. */
  readonly added: Columns[];
  readonly #lookups: OpenLookup[];
  readonly #gathers: Gather[];
  readonly #spellers: (PointSpeller | undefined)[];
  readonly #interleaved: boolean;
  #counts: Counts[];
  #tally: Tally = {};
  /** How many records to ask about at once. It falls where only a few fit, so that little is looked up in vain. */
  #step = Infinity;

  /** `values` has one member for each lookup. `pauses` says that this thread may make other queries during a `run`. */
  constructor(lookups: OpenLookup[], values: ValueColumns[], form: CellForm, pauses: boolean) {
    this.#lookups = lookups;
    this.#gathers = lookups.map(({ lookup, reader }, index) => new Gather(lookup, reader, values[index], form));
    this.added = this.#gathers.map(({ columns }) => columns);
    this.#spellers = lookups.map(({ lookup }) => PointSpeller.of(lookup));
    this.#interleaved = pauses || lookups.length > 1;
    this.#counts = lookups.map(noCounts);
  }

  /**
   * Gives the rows of the output, mostly all at once: for each, the record that it comes of. A value that cannot be
   * decoded is a `LineFault`, after the rows before it.
   */
  *run(batch: RecordBatch): Generator<Uint32Array> {
    const keys = this.#spellers.map(
      (speller, lookup) => speller?.spell(batch.keys(lookup), batch.lines, this.#tally) ?? batch.keys(lookup),
    );
    for (let first = 0; first < batch.count; ) {
      const { answers, count } = this.#answer(keys, first, batch);
      const selection = select(answers, count);
      for (let place = 0; place < selection.records.length; ) {
        const { rows, failure } = this.#gather(answers, sliceSelection(selection, place, Infinity));
        const records = selection.records.subarray(place, place + rows);
        yield first === 0 ? records : records.map((record) => first + record);
        place += rows;
        if (failure)
          throw new LineFault(failure.code, wordingOf(failure), batch.lines[first + selection.records[place]]);
      }
      first += count;
    }
  }

  /** Counts a record on `line` that the lookup with this number has answered by other means. */
  countRecord(lookup: number, counts: Counts, respelled: boolean, line: number): void {
    addCounts(this.#counts[lookup], counts);
    if (respelled) note(this.#tally, 'respelled', line);
  }

  /** How each lookup has fared since the last call, and which keys were respelled. */
  takeCounts(): { counts: Counts[]; tally: Tally } {
    const taken = { counts: this.#counts, tally: this.#tally };
    this.#counts = this.#lookups.map(noCounts);
    this.#tally = {};
    return taken;
  }

  /** Looks up the records from `first` on, at least one, and counts them. */
  #answer(keys: BatchKeys[], first: number, batch: RecordBatch): { answers: Answers[]; count: number } {
    let count = Math.min(batch.count - first, this.#step);
    const found = this.#lookups.map(({ lookup, reader }, index) => {
      const ask = (records: number, room: number) => {
        const some = sliceKeys(keys[index], first, first + records);
        const { rows, asked, respelled } = find(reader, lookup.search, some, room);
        const answers = new Answers(lookup, this.#interleaved ? new Rows(rows.detach()) : rows, some);
        return { answers, asked, respelled, records: Math.min(records, answers.records) };
      };
      const some = ask(count, ANSWER_BYTES);
      count = Math.max(some.records, 1);
      // The keys of one record's array cannot be parted.
      return some.records > 0 ? some : ask(1, Infinity);
    });
    this.#step = Math.max(2 * count, count < batch.count - first ? 0 : this.#step);
    for (const [index, { answers, asked, respelled }] of found.entries()) {
      countBatch(this.#counts[index], answers, asked, count);
      for (const record of answers.recordsOf(respelled)) {
        if (record < count) note(this.#tally, 'respelled', batch.lines[first + record]);
      }
    }
    return { answers: found.map(({ answers }) => answers), count };
  }

  /** Fills `added` for as many of the first places as fit, or come before a damaged value. */
  #gather(answers: Answers[], selection: Selection): { rows: number; failure?: LookasideError } {
    let rows = selection.records.length;
    for (const [index, gather] of this.#gathers.entries()) {
      rows = gather.start(answers[index], sliceSelection(selection, 0, rows));
    }
    const unfinished = this.#gathers.filter((gather) => gather.unfinished);
    let place = 0;
    try {
      for (; place < rows && unfinished.length > 0; place++) {
        for (const gather of unfinished) if (!gather.finish(place)) rows = place + 1;
      }
    } catch (error) {
      if (error instanceof LookasideError) return { rows: place, failure: error };
      throw error;
    }
    return { rows };
  }
}
