import type { Format } from '../format.js';
import type { Position, Warn } from '../position.js';
import type { ByteStream } from '../text/byte-stream.js';
import { afterLastLine, CR, LF, TAB } from '../text/bytes.js';
import { chunksOf } from '../text/chunks.js';
import { filterLines, type LineSyntax, withoutComments } from '../text/line-filter.js';
import { type Dialect, LINES } from './dialect.js';
import { detectDialect, detectLayout, type Layout, type TableOptions } from './layout.js';
import { lookalike } from './lookalikes.js';
import { afterLastRow } from './scanner.js';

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

/** Text whose start has been looked at. */
export interface SampledText {
  stream: ByteStream;
  /** Whether some bytes are enough of a sample. */
  enough(bytes: Buffer): boolean;
  /** The lines that the user asked to skip, which have left the stream. */
  skipped: Buffer;
  position: Position;
}

/** Reads a table's head. `declared` is what its name or the user says it is. */
export async function openTable(
  { stream: unfiltered, enough, skipped, position }: SampledText,
  declared: 'csv' | 'tsv' | 'lines' | undefined,
  options: TableOptions & { format?: Format; warn: Warn },
): Promise<Table> {
  const guesses: string[] = [];
  const guess: Warn = (message) => guesses.push(message);
  let stream = unfiltered;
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
  const sampleOf = (bytes: Buffer) => (stream.ended ? bytes : bytes.subarray(0, afterLastLine(bytes) || bytes.length));
  const quotes = options.aligned ? false : options.quotes;
  const found: Dialect =
    declared === 'lines'
      ? LINES
      : detectDialect(withoutComments(sampleOf(start), options), declared, { ...options, delimiter, quotes }, guess);
  stream = filterLines(stream, options, syntaxOf(found, options));
  if (stream !== unfiltered) start = await stream.peek((bytes) => enough(withoutBlankLines(bytes)));
  const sample = sampleOf(start);
  const layout = detectLayout(sample, found, options, guess);
  if (found.delimiter === TAB && found.quotes && leavesTextBare(sample, layout))
    layout.dialect = { ...found, bare: true };
  // What a file is mistaken for explains the other guesses away.
  const unsettled = delimiter === undefined && declared === undefined;
  const likeness = declared === 'lines' ? undefined : lookalike(sample, layout, unsettled, options.comments);
  for (const message of likeness ? [likeness] : guesses) options.warn(`${position.name} ${message}`);
  if (layout.header) {
    const own = start.subarray(0, layout.header.end);
    head.push(stream === unfiltered ? own : withoutBlankLines(own));
    pass(layout.header.after, layout.header.lines);
  }
  const chunks = (size: number) => chunksOf(stream, (bytes) => afterLastRow(bytes, found), size);
  return { layout, head: Buffer.concat(head), newline, chunks };
}

function syntaxOf(dialect: Dialect, { aligned }: TableOptions): LineSyntax {
  if (dialect === LINES || aligned) return {};
  const { quotes, backslashes } = dialect;
  const delimiter = String.fromCharCode(dialect.delimiter);
  // In TSV a quote that is left open is text.
  const quoting = quotes && { quotesAfter: delimiter, multiline: delimiter !== '\t', backslashes };
  return { delimiter: delimiter === ' ' ? undefined : delimiter, ...quoting };
}

/** Drops the lines that comments have left empty at the start. */
function withoutBlankLines(bytes: Buffer): Buffer {
  const first = bytes.findIndex((byte) => byte !== LF && byte !== CR);
  return bytes.subarray(first < 0 ? bytes.length : first);
}

/** Whether the first row has text outside quotes, as it would not if its writer quoted all text. */
function leavesTextBare(sample: Buffer, { header, rows }: Layout): boolean {
  const first = header ?? rows[0];
  const cells = first ? sample.toString('utf8', first.start, first.end).split('\t') : [];
  return cells.some((cell) => /^[^"]*\p{L}[^"]*$/u.test(cell) && !/^(NA|TRUE|FALSE)$/.test(cell));
}
