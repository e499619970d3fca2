import { noCounts } from '../../../lookup/counts.js';
import { either, option } from '../../../remedies.js';
import { findColumn } from '../../read/columns.js';
import { LINES } from '../../read/csv/dialect.js';
import type { TableInput } from '../../read/input.js';
import { runChunks } from '../run-chunks.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from '../types.js';
import { addedNames, checkFree, valueColumns } from './added-columns.js';
import { CellWriter } from './cell-writer.js';
import type { TablePlan } from './table-adapter.js';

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
  const { escapeFormulas, bom } = settings;
  if (columns.length === 0) return { rows: 0, counts: lookups.map(noCounts), escaped: 0 };
  const table = planTable(input, lookups, settings);
  const head = new CellWriter(1024, dialect, escapeFormulas);
  const marked = bom ?? (text.wantsMark && dialect !== LINES);
  if (marked) head.writeBytes(BYTE_ORDER_MARK);
  head.writeBytes(input.head);
  if (layout.header) {
    const names = lookups.flatMap(({ lookup }, index) => addedNames(lookup, table.columns[index].values));
    checkFree(names, layout.header.cells, input.position.name);
    for (const name of names) head.cell(name);
    head.writeText(input.newline);
  }
  await sink.write(head.written());

  const totals = await runChunks({ ...input, table, write: (bytes) => sink.write(bytes) }, lookups, settings);
  if (bom === undefined && text.wantsMark && !marked && dialect !== LINES) {
    const remedy = `pass ${option('bom', true)} or write it ${either('to a path', 'with -o')}`;
    if (sink.prepend) await sink.prepend(BYTE_ORDER_MARK);
    else settings.warn(`The output is UTF-8, unlike the input. For Excel to see that, ${remedy}.`);
  }
  const sample = { columns, rows: layout.rows.map((row) => row.cells) };
  return { ...totals, escaped: totals.escaped + head.escaped, sample };
}

/** The columns that a lookup's `on` names. A plain line is one cell, whatever it is called. */
export function keyColumns({ layout, position }: TableInput, on: readonly string[]): number[] {
  const first = on.length <= 1 && (layout.dialect === LINES || !on[0]);
  return first ? [0] : on.map((name) => findColumn(layout.columns, name, position.name));
}

function planTable(input: TableInput, lookups: OpenLookup[], settings: EnrichSettings): TablePlan {
  const { layout, newline } = input;
  const { trim, ragged = false, escapeFormulas } = settings;
  const columns = lookups.map((open) => ({ keys: keyColumns(input, open.lookup.on), values: valueColumns(open) }));
  return { dialect: layout.dialect, width: layout.columns.length, newline, trim, ragged, escapeFormulas, columns };
}
