import { distinctNames } from './columns.js';
import { tooManyCells } from './csv/layout.js';
import { RowScanner } from './csv/scanner.js';
import type { Input, InputOptions, TableInput } from './input.js';
import { parseDumpLine } from './json/dump.js';
import { asFields, type Fields, hasFields, setField } from './json/fields.js';
import { forEachRecord } from './json/lines.js';
import { note } from './position.js';

/** Small, so that a batch's objects die young. */
const CHUNK_BYTES = 64 * 1024;

/** The records of `input` as objects, in batches. Those before a fault are given before it is thrown. */
export async function* objectsOf(input: Input, options: InputOptions): AsyncGenerator<Fields[]> {
  if (input.kind === 'parquet') {
    yield* input.batches();
    return;
  }
  const parse = options.format === 'dump' ? parseDumpLine : undefined;
  for await (const chunk of input.chunks(CHUNK_BYTES)) {
    const batch: Fields[] = [];
    try {
      if (input.kind === 'table') readRows(chunk, input, options, batch);
      else input.position.advance(forEachRecord(chunk, (record) => batch.push(asObject(record)), parse));
    } finally {
      yield batch;
    }
  }
}

function asObject(record: unknown): Fields {
  return hasFields(record) ? record : Array.isArray(record) ? asFields(record) : { key: record };
}

function readRows(chunk: Buffer, { layout, position }: TableInput, options: InputOptions, batch: Fields[]): void {
  const { columns, used, dialect, header } = layout;
  const names = distinctNames(columns).slice(0, used);
  const row = new RowScanner(chunk, dialect, options.trim !== false);
  while (row.next()) {
    if (row.isEmptyFrom(0)) continue;
    if (!row.isEmptyFrom(used) && !options.ragged) throw tooManyCells(row, used, 'ignore the extra cells');
    if (header && used > 1 && row.repeats(columns)) continue;
    if (row.count < used) note(row.tally, 'short', row.line);
    if (row.trimmed) note(row.tally, 'trimmed', row.line);
    const record: Fields = {};
    for (let at = 0; at < used; at++) setField(record, names[at], row.text(at));
    batch.push(record);
  }
  position.advance(row.lines, row.tally);
}
