import type { Reader } from '../../dictionary/reader.js';
import { LINES } from '../csv/dialect.js';
import { quoted } from '../faults.js';
import type { TableInput } from '../input.js';
import { CellWriter } from './cell-writer.js';
import { newScore } from './lookup.js';
import type { Step, TablePlan } from './plan.js';
import { type EnrichOptions, type Outcome, type Output, runPlan } from './run-plan.js';
import { addedColumns, tableStep } from './table-plan.js';

const BYTE_ORDER_MARK = Buffer.from('\ufeff');

/** Enriches CSV or TSV into the same, and plain lines into TSV. `readers` are the steps' dictionaries. */
export async function enrichTable(
  input: TableInput,
  given: Step[],
  readers: Reader[],
  output: Output,
  options: EnrichOptions,
): Promise<Outcome> {
  const { layout, text, newline, position } = input;
  const { dialect, columns } = layout;
  const { escapeFormulas, bom, warn } = options;
  if (columns.length === 0) return { rows: 0, scores: given.map(newScore), escaped: 0 };
  if (dialect === LINES && options.format === undefined && given[0].on !== '' && layout.rows.length > 0) {
    warn(`${position.name} has no column ${quoted(given[0].on)} and no delimiter, so each line was looked up whole.`);
  }
  const steps = given.map((step, index) => tableStep({ ...step, on: step.on || '1' }, readers[index], input));
  const head = new CellWriter(1024, dialect.delimiter, escapeFormulas);
  const marked = bom ?? (text.wantsMark && dialect !== LINES);
  if (marked) head.writeBytes(BYTE_ORDER_MARK);
  head.writeBytes(input.head);
  if (layout.header) {
    for (const name of addedColumns(steps, input)) head.cell(name);
    head.writeText(newline);
  }
  await output.write(head.written());

  const { trim = true, ragged = false } = options;
  const plan: TablePlan = {
    kind: 'table',
    steps,
    dialect,
    width: columns.length,
    newline,
    trim,
    ragged,
    escapeFormulas,
  };
  const outcome = await runPlan(
    plan,
    input,
    (size) => input.chunks(size),
    (result) => output.write(result.output),
    options,
  );
  if (bom === undefined && text.wantsMark && !marked && dialect !== LINES) {
    if (output.prepend) await output.prepend(BYTE_ORDER_MARK);
    else warn('The output is UTF-8, unlike the input. For Excel to see that, pass --bom or write it with -o.');
  }
  const sample = { columns, rows: layout.rows.map((row) => row.cells) };
  return { ...outcome, escaped: outcome.escaped + head.escaped, sample };
}
