/** The input's own columns on their way into Parquet, for each format of input. */
import { KeyPacker } from '../../../dictionary/packed-keys.js';
import { KeyGatherer } from '../../../lookup/keys.js';
import type { ByteWriter } from '../../../values/byte-writer.js';
import { BATCH_ROWS } from '../../../values/columns.js';
import { tooManyCells } from '../../read/csv/layout.js';
import type { RowScanner } from '../../read/csv/scanner.js';
import { LineFault, shifted } from '../../read/faults.js';
import { type Fields, fieldAt, pathsOf } from '../../read/json/fields.js';
import { forEachRecord } from '../../read/json/lines.js';
import { note } from '../../read/position.js';
import { LF } from '../../read/text/bytes.js';
import { Carrier } from '../../write/parquet/carry.js';
import type { Field } from '../../write/parquet/column-types.js';
import type { Piece } from '../../write/parquet/pieces.js';
import { type Shredder, shreddersOf } from '../../write/parquet/shredder.js';
import { JSON_KEYS } from '../json/record-scan.js';
import { type TableReading, TableRecords } from '../table/table-records.js';
import type { ChunkNotes, OpenLookup, RecordBatch } from '../types.js';
import { SliceRecords } from './slice-records.js';

/** JSON is parsed this much at a time, so that its objects die young. */
const PARSED_BYTES = 64 * 1024;

/** What the input is. The `columns` of Parquet are its partitions, and `categories` what a `Carrier` takes. */
export type OwnPlan =
  | { kind: 'parquet'; columns: Field[]; categories: number[] }
  | { kind: 'table'; columns: Field[]; reading: TableReading; header: string[] | undefined }
  | { kind: 'json'; columns: Field[] };

/** Reads chunks as batches of records, and keeps the columns of those that come out. */
export interface OwnLeaves {
  /** Of the columns that are made of values. */
  readonly shredders: Shredder[];
  /** A batch lasts until the next. */
  batches(chunk: Buffer): Iterable<RecordBatch>;
  notes(): ChunkNotes;
  add(batch: RecordBatch, records: Uint32Array): void;
  /** Appends the pages of the columns that are carried over as they were stored. */
  carry?(out: ByteWriter): Omit<Piece, 'rows'>;
}

/** For the input of `plan`. */
export function ownLeaves(lookups: OpenLookup[], plan: OwnPlan): OwnLeaves {
  if (plan.kind === 'parquet') return ofParquet(lookups, plan);
  return plan.kind === 'table' ? ofTable(lookups, plan) : ofJson(lookups, plan.columns);
}

function ofParquet(lookups: OpenLookup[], { columns, categories }: OwnPlan & { kind: 'parquet' }): OwnLeaves {
  const shredders = shreddersOf(columns);
  const source = new SliceRecords(lookups, false);
  const carrier = new Carrier(categories);
  let rows: number[] = [];
  return {
    shredders,
    batches(chunk) {
      rows = [];
      return source.batches(chunk);
    },
    notes: () => source.notes(),
    add({ lines }, records) {
      for (let at = 0; at < records.length; at++) rows.push(source.slice.first + lines[records[at]]);
      const partitions = new Map(source.slice.table.partitions);
      for (const [column, [name]] of columns.entries()) {
        for (let at = 0; at < records.length; at++) shredders[column].add(partitions.get(name));
      }
    },
    carry: (out) => carrier.encode(source.slice, rows.splice(0), out),
  };
}

function ofTable(lookups: OpenLookup[], { columns, reading, header }: OwnPlan & { kind: 'table' }): OwnLeaves {
  const shredders = shreddersOf(columns);
  const firstLength = Buffer.byteLength(header?.[0] ?? '');
  const admits = (row: RowScanner) => {
    if (!row.isEmptyFrom(reading.width))
      throw reading.ragged ? noColumnFor(row) : tooManyCells(row, reading.width, 'put the extra cells last in CSV');
    // A byte-order mark may come before a header.
    const beyond = row.textEnd(0) - row.textStart(0) - firstLength;
    if (row.isEmptyFrom(0) || (header && (beyond === 0 || beyond === 3) && row.repeats(header))) return false;
    if (row.trimmed) note(row.tally, 'trimmed', row.line);
    return true;
  };
  const source = new TableRecords(lookups, reading, admits);
  return {
    shredders,
    batches: (chunk) => source.batches(chunk),
    notes: () => source.notes(),
    add(_, records) {
      const rows = records.map((record) => source.places[record]);
      for (const [column, shredder] of shredders.entries()) shredder.addCells(source.scanner.columns, column, rows, []);
    },
  };
}

function noColumnFor(row: RowScanner): LineFault {
  const message = `the row has ${row.count} cells, and Parquet has no column for the extra ones. Name them in the header, or write CSV.`;
  return new LineFault('BAD_INPUT', message, row.line);
}

/** The spool has seen that every record is an object, and has no other fields than `columns`. */
function ofJson(lookups: OpenLookup[], columns: Field[]): OwnLeaves {
  const shredders = shreddersOf(columns);
  const packers = lookups.map(() => new KeyPacker());
  let parsed: { record: Fields; line: number }[] = [];
  let notes: ChunkNotes;
  const batchOf = (): RecordBatch => {
    const keys = lookups.map(({ lookup }, index) => {
      const gatherer = new KeyGatherer(lookup, { ...JSON_KEYS, fieldAt });
      for (const { record, line } of parsed) {
        try {
          gatherer.add(record);
        } catch (error) {
          throw shifted(error, line);
        }
      }
      if (notes.fields) notes.fields.unseen = notes.fields.unseen.filter((path) => !gatherer.present.includes(path));
      return gatherer.pack(packers[index]);
    });
    return { count: parsed.length, lines: parsed.map(({ line }) => line), keys: (lookup) => keys[lookup] };
  };
  return {
    shredders,
    *batches(chunk) {
      notes = { lines: 0, tally: {} };
      for (let start = 0, end = 0; start < chunk.length; start = end) {
        end = chunk.indexOf(LF, start + PARSED_BYTES) + 1 || chunk.length;
        const all: typeof parsed = [];
        const before = notes.lines;
        notes.lines += forEachRecord(chunk.subarray(start, end), (record, _, line) => {
          notes.fields ??= { unseen: lookups.flatMap(({ lookup }) => lookup.on), first: pathsOf(record) };
          all.push({ record: record as Fields, line: before + line });
        });
        for (let first = 0; first < all.length; first += BATCH_ROWS) {
          parsed = all.slice(first, first + BATCH_ROWS);
          yield batchOf();
        }
      }
    },
    notes: () => notes,
    add(_, records) {
      for (const [column, [name]] of columns.entries()) {
        for (const at of records)
          shredders[column].add(Object.hasOwn(parsed[at].record, name) ? parsed[at].record[name] : null);
      }
    },
  };
}
