import type { Format } from '../format.js';
import type { Position, Warn } from '../position.js';
import type { ByteStream } from '../text/byte-stream.js';
import { afterLastLine, TAB } from '../text/bytes.js';
import { chunksOf } from '../text/chunks.js';
import { afterLastRow, type Dialect, LINES } from './dialect.js';
import { detectDialect, detectLayout, type Layout, type TableOptions } from './layout.js';

/** A table that has been read up to its first row. */
export interface Table {
  layout: Layout;
  /** Everything before the rows, as written: a `sep=` line, titles, and the header without its line end. */
  head: Buffer;
  /** The line end that the file starts with. */
  newline: string;
  /** The rows, in chunks of about `size` bytes. The reader of a chunk advances `position` past it. */
  chunks(size: number): AsyncIterable<Buffer>;
}

/** Reads a table's head from `stream`, which holds a sample already. `skipped` is what `--skip` took before it. */
export async function openTable(
  stream: ByteStream,
  skipped: Buffer,
  position: Position,
  declared: 'csv' | 'tsv' | 'lines' | undefined,
  options: TableOptions & { format?: Format; warn: Warn },
): Promise<Table> {
  const warn: Warn = (message) => options.warn(`${position.name} ${message}`);
  let start = await stream.peek(() => true);
  const newline = /\r\n?|\n/.exec(start.toString('latin1', 0, 2 ** 16))?.[0] ?? '\n';
  const head = [skipped];
  const pass = (length: number, lines: number) => {
    stream.skip(length);
    position.advance(lines);
  };

  let delimiter = options.delimiter ?? (options.format === 'tsv' ? TAB : undefined);
  // Excel's way to name the delimiter, which it pads like any other row when it saves the file again.
  const hint =
    declared === 'lines' ? null : /^"?sep=([ -~\t])"?\1*(?:\r\n?|\n)/i.exec(start.toString('latin1', 0, 256));
  if (hint) {
    delimiter = options.delimiter ?? hint[1].charCodeAt(0);
    head.push(start.subarray(0, hint[0].length));
    pass(hint[0].length, 1);
    start = start.subarray(hint[0].length);
  }
  const sample = stream.ended ? start : start.subarray(0, afterLastLine(start) || start.length);
  const dialect: Dialect =
    declared === 'lines' ? LINES : detectDialect(sample, declared, { ...options, delimiter }, warn);
  const layout = detectLayout(sample, dialect, options, warn);
  if (layout.header) {
    head.push(start.subarray(0, layout.header.end));
    pass(layout.header.after, layout.header.lines);
  }
  const chunks = (size: number) => chunksOf(stream, (bytes) => afterLastRow(bytes, dialect), size);
  return { layout, head: Buffer.concat(head), newline, chunks };
}
