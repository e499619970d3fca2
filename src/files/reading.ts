import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import {
  checkBoolean,
  checkChoice,
  checkFunction,
  checkInteger,
  checkName,
  checkSignal,
  type OptionNames,
  show,
  wrongType,
} from '../arguments.js';
import { checkPath, type Path } from '../dictionary/open.js';
import { forCode, WrongUsage } from '../remedies.js';
import { delimiterNamed, WHITESPACE } from './read/csv/dialect.js';
import { FORMATS } from './read/format.js';
import type { InputOptions } from './read/input.js';
import type { Warn } from './read/position.js';
import { STDIN } from './read/text/source.js';
import type { Inputs, NotationOptions, ReadOptions } from './types.js';

/** The names of `ReadOptions`. */
export const READ_OPTIONS: OptionNames<ReadOptions> = {
  format: true,
  encoding: true,
  delimiter: true,
  header: true,
  skip: true,
  quotes: true,
  escape: true,
  comment: true,
  sheet: true,
  records: true,
  trim: true,
  ragged: true,
  onWarning: true,
  signal: true,
};

/** The names of `NotationOptions`. */
export const NOTATION_OPTIONS: OptionNames<NotationOptions> = { decimal: true, dateOrder: true };

/** What the command has that a program has not: standard input, a terminal for warnings, and a progress bar. */
export interface CommandFace {
  stdin: Readable;
  warn: Warn;
  /** Hears of the rows so far and, where the files' sizes are known, the share of their bytes. */
  onProgress(rows: number, share: number | undefined): void;
}

/** Inputs and options, checked, in the form that `read/` takes. Among the paths, `STDIN` stands for the stream. */
export interface Reading {
  paths: string[];
  options: InputOptions;
}

/** Checks what every function of this entry point takes. Only with the command's `face` does `-` mean a stream. */
export function checkReading(inputs: Inputs, given: ReadOptions & NotationOptions, face?: CommandFace): Reading {
  const onWarning = optional('onWarning', given.onWarning, checkFunction);
  const options: InputOptions = {
    format: optional('format', given.format, (name, value) => checkChoice(name, value, FORMATS)),
    encoding: optional('encoding', given.encoding, checkName),
    delimiter: optional('delimiter', given.delimiter, checkDelimiter),
    header: optional('header', given.header, checkBoolean),
    skip: optional('skip', given.skip, (name, value) => checkInteger(name, value, 0)),
    quotes: optional('quotes', given.quotes, checkBoolean),
    aligned: given.delimiter?.toLowerCase() === WHITESPACE,
    backslashes:
      optional('escape', given.escape, (name, value) => checkChoice(name, value, ['backslash'])) !== undefined,
    comments: optional('comment', given.comment, (name, value) => [value].flat().map((mark) => checkName(name, mark))),
    sheet: optional('sheet', given.sheet, checkNameOrNumber),
    records: optional('records', given.records, checkName),
    trim: optional('trim', given.trim, checkBoolean),
    ragged: optional('ragged', given.ragged, checkBoolean),
    decimal: optional('decimal', given.decimal, (name, value) => checkChoice(name, value, ['.', ','])),
    dateOrder: optional('dateOrder', given.dateOrder, (name, value) => checkChoice(name, value, ['dmy', 'mdy'])),
    signal: checkSignal(given.signal),
    stdin: face?.stdin,
    warn: face?.warn ?? ((wording) => onWarning?.(forCode(wording))),
  };
  if (typeof inputs === 'object' && inputs !== null && Symbol.asyncIterator in inputs) {
    return { paths: [STDIN], options: { ...options, stdin: byteStream(inputs), stdinName: 'the stream' } };
  }
  const list: readonly Path[] = typeof inputs === 'string' || inputs instanceof URL ? [inputs] : inputs;
  if (!Array.isArray(list) || list.length === 0) throw wrongType('inputs', 'one or more paths, or a stream', inputs);
  const paths = list.map((input: Path) => {
    // Messages name a file as it was given, so it is not resolved.
    checkPath('Each of inputs', input);
    return input instanceof URL ? fileURLToPath(input) : input === STDIN && !face ? `./${input}` : input;
  });
  if (paths.indexOf(STDIN) !== paths.lastIndexOf(STDIN)) throw new WrongUsage('standard input can be read only once');
  return { paths, options };
}

/** Checks an option unless it was left out. */
export function optional<T, Checked>(
  name: string,
  value: T | undefined,
  check: (name: string, value: T) => Checked,
): Checked | undefined {
  return value === undefined ? undefined : check(name, value);
}

/** Checks a column or a sheet, which is given by its name or its number from 1. */
export function checkNameOrNumber(name: string, value: unknown): string {
  if (typeof value === 'number') return String(checkInteger(name, value, 1));
  if (typeof value !== 'string') throw wrongType(name, 'a name or a number', value);
  return value;
}

/** Checks a column, or an array of them. */
export function checkColumns(name: string, columns: unknown): string[] {
  if (!Array.isArray(columns)) return [checkNameOrNumber(name, columns)];
  return columns.map((column) => checkNameOrNumber(`Each of ${name}`, column));
}

function checkDelimiter(name: string, value: unknown): number {
  const delimiter = delimiterNamed(checkName(name, value));
  if (delimiter !== undefined) return delimiter;
  throw new RangeError(`${name} must be one ASCII character other than a quote or a line end, not ${show(value)}`);
}

/** `source` as a stream of bytes. `Readable.from` would not do: destroying that waits for a source that is silent. */
function byteStream(source: AsyncIterable<unknown>): Readable {
  // A failure before the first read is thrown by that read. With no listener it would also end the process.
  if (source instanceof Readable) source.on('error', () => undefined);
  const pieces = source[Symbol.asyncIterator]();
  const next = async (): Promise<Buffer | null> => {
    const { done, value } = await pieces.next();
    if (done) return null;
    // A copy, because the source may use its buffer again while the piece is still held.
    if (typeof value === 'string' || isUint8Array(value)) return Buffer.from(value);
    throw wrongType('Each piece of the stream', 'bytes or text', value);
  };
  const stream: Readable = new Readable({
    objectMode: true,
    highWaterMark: 1,
    read: () =>
      void next().then(
        (piece) => stream.push(piece),
        (error) => stream.destroy(error),
      ),
    destroy(error, done) {
      if (source instanceof Readable) source.destroy();
      else Promise.resolve(pieces.return?.()).catch(() => undefined);
      done(error);
    },
  });
  return stream;
}
