import { option } from '../../../remedies.js';
import { CellType, isPrintable } from '../../../values/columns.js';
import { LineFault, quoted } from '../../read/faults.js';
import type { RowReader } from '../../read/parquet/row-reader.js';
import { note, type Tally } from '../../read/position.js';
import type { ChunkAdapter } from '../adapter.js';
import { BatchEnricher } from '../batch-enricher.js';
import { JSON_CELLS, memberLabel, type RowField, RowWriter } from '../row-writer.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';
import { SliceRecords } from './slice-records.js';

const { Double, Pending } = CellType;

/** Prints the rows of Parquet, with the added fields, as JSON Lines. */
export class ParquetJsonAdapter implements ChunkAdapter {
  readonly enricher: BatchEnricher;
  /** It is made anew for each file. */
  writer = new RowWriter({ json: true }, []);
  readonly #lookups: OpenLookup[];
  readonly #records: SliceRecords;
  #reader: RowReader | undefined;
  #tally: Tally = {};

  constructor(lookups: OpenLookup[], pauses: boolean) {
    const values = lookups.map(() => ({ whole: true, fields: [] }));
    this.#lookups = lookups;
    this.#records = new SliceRecords(lookups, true);
    this.enricher = new BatchEnricher(lookups, values, JSON_CELLS, pauses);
  }

  *batches(chunk: Buffer): Generator<RecordBatch> {
    this.#tally = {};
    for (const batch of this.#records.batches(chunk)) {
      const { reader } = this.#records;
      if (reader !== this.#reader) this.writer = this.#writerFor(reader);
      this.#reader = reader;
      this.#printPending(reader, batch);
      yield batch;
    }
  }

  notes(): ChunkNotes {
    return { ...this.#records.notes(), tally: this.#tally };
  }

  #writerFor({ cells, fields: [, own] }: RowReader): RowWriter {
    const fields: RowField[] = [...own].map(([name, column]) => ({
      columns: cells,
      column,
      label: memberLabel(name),
      own: true,
    }));
    for (const [index, { lookup }] of this.#lookups.entries()) {
      for (const [column, name] of lookup.names.entries()) {
        if (own.has(name)) {
          throw new LineFault(
            'BAD_INPUT',
            `the record already has a field ${quoted(name)}. Choose another name with ${option('as')}.`,
          );
        }
        fields.push({ columns: this.enricher.added[index], column, label: memberLabel(name) });
      }
    }
    fields[0].label = `{${fields[0].label.slice(1)}`;
    return new RowWriter({ json: true }, fields, '}\n');
  }

  /** Prints what the addon cannot, and notes the rows that have a number which JSON lacks. */
  #printPending(reader: RowReader, { count, lines }: RecordBatch): void {
    const { cells } = reader;
    const { types, doubles, capacity } = cells;
    const lossy = new Set<number>();
    for (const column of reader.fields[1].values()) {
      for (let row = 0, cell = column * capacity; row < count; row++, cell++) {
        if (types[cell] !== Pending && (types[cell] !== Double || isPrintable(doubles[cell]))) continue;
        const value = reader.value(column, row);
        if (holdsNonFinite(value)) lossy.add(lines[row]);
        JSON_CELLS.put(cells, cell, value);
      }
    }
    if (lossy.size > 0) note(this.#tally, 'notFinite', Math.min(...lossy), lossy.size);
  }
}

function holdsNonFinite(value: unknown): boolean {
  if (typeof value === 'number') return !Number.isFinite(value);
  return (
    typeof value === 'object' &&
    value !== null &&
    !ArrayBuffer.isView(value) &&
    Object.values(value).some(holdsNonFinite)
  );
}
