import { noCounts } from '../../../lookup/counts.js';
import { either, option } from '../../../remedies.js';
import { ByteWriter } from '../../../values/byte-writer.js';
import { CellType, Columns } from '../../../values/columns.js';
import { findColumn } from '../../read/columns.js';
import { LINES } from '../../read/csv/dialect.js';
import type { TableInput } from '../../read/input.js';
import { RowWriter } from '../row-writer.js';
import { runChunks } from '../run-chunks.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from '../types.js';
import { addedNames, checkFree, valueColumns } from './added-columns.js';
import type { TablePlan } from './table-adapter.js';
import type { TableReading } from './table-records.js';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Enriches CSV or TSV into the same, and plain lines into TSV. */
export async function enrichTable(
  input: TableInput,
  lookups: OpenLookup[],
  sink: ByteSink,
  settings: EnrichSettings,
): Promise<EnrichReport> {
  const { layout, text } = input;
  const { dialect, columns } = layout;
  const { bom } = settings;
  if (columns.length === 0) return { rows: 0, counts: lookups.map(noCounts), escaped: 0 };
  const table = planTable(input, lookups, settings);
  const head = new ByteWriter(1024);
  const marked = bom ?? (text.wantsMark && dialect !== LINES);
  if (marked) head.writeBytes(BYTE_ORDER_MARK);
  head.writeBytes(input.head);
  let escaped = 0;
  if (layout.header) {
    const names = lookups.flatMap(({ lookup }, index) => addedNames(lookup, table.values[index]));
    checkFree(names, layout.header.cells, input.position.name);
    escaped = endHeader(names, table, head);
  }
  await sink.write(head.written());

  const totals = await runChunks(
    { ...input, output: { table }, write: (bytes) => sink.write(bytes) },
    lookups,
    settings,
  );
  if (bom === undefined && text.wantsMark && !marked && dialect !== LINES) {
    const remedy = `pass ${option('bom', true)} or write it ${either('to a path', 'with -o')}`;
    if (sink.prepend) await sink.prepend(BYTE_ORDER_MARK);
    else settings.warn(`The output is UTF-8, unlike the input. For Excel to see that, ${remedy}.`);
  }
  const sample = { columns, rows: layout.rows.map((row) => row.cells) };
  return { ...totals, escaped: totals.escaped + escaped, sample };
}

/** The columns that a lookup's `on` names. A plain line is one cell, whatever it is called. */
export function keyColumns({ layout, position }: TableInput, on: readonly string[]): number[] {
  const first = on.length <= 1 && (layout.dialect === LINES || !on[0]);
  return first ? [0] : on.map((name) => findColumn(layout.columns, name, position.name));
}

/** How the rows of a table are read for these lookups. */
export function tableReading(input: TableInput, lookups: OpenLookup[], settings: EnrichSettings): TableReading {
  const { dialect, columns } = input.layout;
  const { trim, ragged = false } = settings;
  return {
    dialect,
    width: columns.length,
    trim,
    ragged,
    keys: lookups.map(({ lookup }) => keyColumns(input, lookup.on)),
  };
}

function planTable(input: TableInput, lookups: OpenLookup[], settings: EnrichSettings): TablePlan {
  const { escapeFormulas } = settings;
  const values = lookups.map(valueColumns);
  return { ...tableReading(input, lookups, settings), newline: input.newline, escapeFormulas, values };
}

/** Appends the added columns' names and a line end, and returns how many of them gained an apostrophe. */
function endHeader(names: string[], { dialect, newline, escapeFormulas }: TablePlan, head: ByteWriter): number {
  const cells = new Columns(names.length, 1);
  for (const [column, name] of names.entries()) cells.setText(column, CellType.Text, name);
  const fields = cells.list().map((column) => ({ ...column, label: String.fromCharCode(dialect.delimiter) }));
  const writer = new RowWriter({ ...dialect, escapeFormulas }, fields, newline);
  writer.write(Uint32Array.of(0), 0, head);
  return writer.escaped;
}
