import { ByteWriter } from '../../../values/byte-writer.js';
import { missingFrom, type Partition } from '../partitions.js';
import { type Dialect, LINES, quoteCell } from './dialect.js';
import type { Table } from './open-table.js';
import { RowScanner } from './scanner.js';

/** Where a cell of a rewritten row comes from: a column of the row as it was, or a text that every row has. */
export type CellSource = number | string;

/** `table` with a column for each of its `partitions`. */
export function withPartitions(table: Table, partitions: Partition[] | undefined): Table {
  const { layout, head, newline } = table;
  const { columns, dialect, header, rows } = layout;
  const added = missingFrom(columns, partitions);
  if (added.length === 0 || dialect === LINES || columns.length === 0) return table;
  const names = added.map(([name]) => name);
  const values = added.map(([, value]) => String(value ?? ''));
  const delimiter = String.fromCharCode(dialect.delimiter);
  const headEnd = header ? names.map((name) => delimiter + quoteCell(name, dialect)).join('') : '';
  const all = [...columns, ...names];
  return {
    layout: { dialect, columns: all, used: all.length, header: header && { ...header, cells: all }, rows },
    head: Buffer.concat([head, Buffer.from(headEnd)]),
    newline,
    chunks: (size) => reshaped(table, size, [...columns.keys(), ...values], { dialect, newline }),
  };
}

/**
 * The chunks of `table` with each row made of `sources`, in another dialect if need be. Lines keep their numbers, and
 * extra cells stay last, so that whoever reads the result finds the same faults in it.
 */
export async function* reshaped(
  table: Table,
  size: number,
  sources: CellSource[],
  { dialect, newline }: { dialect: Dialect; newline: string },
): AsyncGenerator<Buffer> {
  const from = table.layout.dialect;
  const width = table.layout.columns.length;
  const asWritten = isSameDialect(from, dialect);
  const delimiter = String.fromCharCode(dialect.delimiter);
  const out = new ByteWriter(2 * size);
  const writeCell = (row: RowScanner, source: CellSource) => {
    if (typeof source === 'string') out.writeText(quoteCell(source, dialect));
    else if (!asWritten) out.writeText(quoteCell(row.text(source), dialect));
    else if (source < row.count) out.writeBytes(row.bytes, row.begin(source), row.stop(source));
  };
  for await (const chunk of table.chunks(size)) {
    const row = new RowScanner(chunk, from, true);
    out.clear();
    while (row.next()) {
      const cells = row.isEmptyFrom(0) ? 0 : sources.length + Math.max(0, row.count - width);
      for (let at = 0; at < cells; at++) {
        if (at > 0) out.writeText(delimiter);
        writeCell(row, sources[at] ?? width + at - sources.length);
      }
      out.writeText(newline);
    }
    yield out.written();
  }
}

/** Whether a cell that is written in one dialect means the same in the other. */
export function isSameDialect(a: Dialect, b: Dialect): boolean {
  return a.delimiter === b.delimiter && a.quotes === b.quotes && a.backslashes === b.backslashes;
}
