import { show } from '../../../arguments.js';
import { LookasideError } from '../../../errors.js';
import { SAMPLED_VALUES } from '../../../lookup/added-types.js';
import type { CellForm } from '../../../lookup/gather.js';
import { either } from '../../../remedies.js';
import { BATCH_ROWS, CellType, type Columns } from '../../../values/columns.js';
import { counted, quoted } from '../../read/faults.js';
import type { ColumnType, Field } from '../../write/parquet/column-types.js';
import { Misfit, NO_PARENT, type Shredder, shreddersOf } from '../../write/parquet/shredder.js';
import { BatchEnricher } from '../batch-enricher.js';
import type { OpenLookup, RecordBatch } from '../types.js';

const { Null, Raw } = CellType;

const IN_ORDER = Int32Array.from({ length: BATCH_ROWS }, (_, row) => row);

/** The columns that one lookup adds. */
export interface AddedPlan {
  /** One for each of its names. */
  columns: Field[];
  /** Whether they are lists, since the field of its key holds arrays. */
  listed: boolean;
}

/** Looks up batches of records, and deals what the lookups add out to the leaves of their columns. */
export class AddedLeaves {
  readonly enricher: BatchEnricher;
  /** For each lookup, one for each of its columns. */
  readonly shredders: Shredder[][];
  readonly #lookups: OpenLookup[];
  readonly #plans: AddedPlan[];
  /** For each lookup, the fields of its values that the addon gives a column each. */
  readonly #spread: string[][];
  readonly #pending: Map<Columns, unknown[]>;
  readonly #rows = new Int32Array(BATCH_ROWS);

  constructor(lookups: OpenLookup[], plans: AddedPlan[], pauses: boolean) {
    this.#lookups = lookups;
    this.#plans = plans;
    this.#spread = plans.map(({ columns: [[, type]] }, index) => spreadFields(type, lookups[index].lookup.fields));
    const form: CellForm = {
      printed: CellType.Pending,
      put: (columns, cell, value) => columns.setValue(cell, value, this.#pendingOf(columns)),
    };
    const values = this.#spread.map((fields) => ({ whole: true, fields }));
    this.enricher = new BatchEnricher(lookups, values, form, pauses);
    this.shredders = plans.map(({ columns }) => shreddersOf(columns));
    this.#pending = new Map(this.enricher.added.map((columns) => [columns, []]));
  }

  /** Takes the rows that the enricher has just given for these `records` of `batch`. */
  add(batch: RecordBatch, records: Uint32Array): void {
    for (const [lookup, { listed }] of this.#plans.entries()) {
      try {
        if (listed) this.#addLists(lookup, batch, records);
        else this.#addCells(lookup, records.length);
      } catch (error) {
        throw error instanceof Misfit ? misfitError(error, this.#lookups[lookup]) : error;
      }
    }
  }

  #pendingOf(columns: Columns): unknown[] {
    return this.#pending.get(columns) as unknown[];
  }

  #addCells(lookup: number, count: number): void {
    const cells = this.enricher.added[lookup];
    const pending = this.#pendingOf(cells);
    const [value, ...details] = this.shredders[lookup];
    const fields = this.#spread[lookup].length;
    const all = IN_ORDER.subarray(0, count);
    for (const [at, detail] of details.entries()) detail.addCells(cells, 1 + fields + at, all, pending);
    if (fields === 0) {
      value.addCells(cells, 0, all, pending);
      return;
    }
    const rows = this.#rows.subarray(0, count);
    const other = findObjects(cells.types, rows);
    if (other < count) throw value.misfit(cells.value(other, pending));
    for (const [at, field] of value.children.entries()) field.addCells(cells, 1 + at, rows, pending);
  }

  /** A record that has one key, where others have an array, gets a list of one. */
  #addLists(lookup: number, batch: RecordBatch, records: Uint32Array): void {
    const cells = this.enricher.added[lookup];
    const { lists } = batch.keys(lookup);
    for (const [column, shredder] of this.shredders[lookup].entries()) {
      for (const [row, record] of records.entries()) {
        const value = cells.value(column * cells.capacity + row, this.#pendingOf(cells));
        shredder.add(value === null || lists?.has(record) ? value : [value]);
      }
    }
  }
}

/** Marks the `rows` that have no object, whose first cell is null and not raw. Stops at one that has another value. */
function findObjects(types: Uint8Array, rows: Int32Array): number {
  let row = 0;
  for (; row < rows.length && (types[row] === Raw || types[row] === Null); row++)
    rows[row] = types[row] === Raw ? row : NO_PARENT;
  return row;
}

/** The addon would fill a field that only the default has from values too, though `picked` leaves it out of them. */
function spreadFields(type: ColumnType, picked: string[] | undefined): string[] {
  const names = 'fields' in type ? type.fields.map(([name]) => name) : [];
  return picked === undefined || names.length === picked.length ? names : [];
}

function misfitError({ value, path }: Misfit, { reader }: OpenLookup): LookasideError {
  const problem = `The column ${quoted(path.join('.'))} cannot hold ${show(value)}, which was found in ${reader.path}.`;
  const sampled =
    `That file does not record its types, so they were taken from its first ${counted(SAMPLED_VALUES, 'value')}. ` +
    `Have ${either('merge', 'lookaside merge')} make one that does, or write JSON Lines.`;
  return new LookasideError('BAD_INPUT', `${problem} ${reader.about.type ? 'Write JSON Lines instead.' : sampled}`);
}
