import { type Command, InvalidArgumentError, Option } from 'commander';
import type { MaxEdits } from '../dictionary/types.js';
import { delimiterNamed } from '../files/read/csv/dialect.js';
import { counted } from '../files/read/faults.js';
import { FORMATS, type Format } from '../files/read/format.js';
import type { CommandFace } from '../files/reading.js';
import type { NotationOptions, ReadOptions } from '../files/types.js';
import type { Terminal } from './terminal.js';

/** The flags that say how an input is written. */
export type InputFlags = Omit<ReadOptions, 'onWarning' | 'signal'> & NotationOptions;

/** Makes a parser of whole numbers from `min` to `max`. */
export function integer(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
    throw new InvalidArgumentError(`Give a whole number ${range}.`);
  };
}

/** Makes a parser of one of `choices`. */
export function choice<const T extends string>(choices: readonly T[]): (text: string) => T {
  return (text) => {
    if (choices.includes(text as T)) return text as T;
    throw new InvalidArgumentError(`Choose among ${choices.join(', ')}.`);
  };
}

/** Parses `--max-edits`. */
export function maxEdits(text: string): MaxEdits {
  return text === 'auto' ? text : integer(0, 8)(text);
}

/** Makes a parser of `--limit`. */
export function limitFrom(min: number): (text: string) => number {
  return (text) => {
    if (/^(all|infinity)$/i.test(text)) return Infinity;
    if (/^\d{1,15}$/.test(text) && Number(text) >= min) return Number(text);
    throw new InvalidArgumentError(`Give a whole number${min > 0 ? ` of at least ${min}` : ''}, or all.`);
  };
}

/** Parses `--min-score`. */
export function score(text: string): number {
  if (/^\d*\.?\d+$/.test(text) && Number(text) <= 1) return Number(text);
  throw new InvalidArgumentError('Give a number from 0 to 1, such as 0.7.');
}

/** Parses a path. An empty one is mostly a shell variable that was never set. */
export function path(text: string): string {
  if (text === '') throw new InvalidArgumentError('Give a path.');
  return text;
}

/** Parses one of several paths. */
export function paths(text: string, earlier: string[] = []): string[] {
  earlier.push(path(text));
  return earlier;
}

/** Parses a list of columns. */
export function columns(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((name) => name.trim())];
}

function delimiter(text: string): string {
  if (delimiterNamed(text) !== undefined) return text;
  throw new InvalidArgumentError('Give one ASCII character other than a quote, or tab, space or whitespace.');
}

function comments(text: string, earlier: string[] = []): string[] {
  if (text === '') throw new InvalidArgumentError("Give the text that starts a comment, such as '#'.");
  return [...earlier, text];
}

/** The `--encoding` option. */
export function encodingOption(): Option {
  return new Option('--encoding <name>', 'such as utf-8, windows-1251 or shift_jis (default: detected)');
}

/** The options of `ReadingFlags`. */
export function readingOptions(): Option[] {
  return [
    new Option('--keys <form>', 'bytes shows even keys that are UTF-8 as bytes').choices(['text', 'bytes']),
    new Option('--values <form>', 'bytes does so for the values of a Sparkey or keyvi file').choices(['text', 'bytes']),
  ];
}

/** The options of `InputFlags`. */
export function inputOptions(formats: readonly Format[] = FORMATS): Option[] {
  const parsed = <T>(usage: string, help: string, parse: (text: string, earlier: T) => T) =>
    new Option(usage, help).argParser(parse);
  return [
    parsed('--format <format>', `${formats.join(', ')} (default: detected)`, choice(formats)),
    parsed(
      '--delimiter <character>',
      'between cells; or tab, space, or whitespace for any run (default: detected)',
      delimiter,
    ),
    encodingOption(),
    new Option('--no-header', 'the first row is data; give columns by number'),
    parsed('--skip <lines>', 'lines before the table (default: titles are detected)', integer(0)),
    new Option('--no-quotes', 'quotes are plain text'),
    parsed(
      '--escape <style>',
      'backslash, where a quote inside quotes is \\" as Spark writes it',
      choice(['backslash']),
    ),
    parsed('--comment <text>', 'what starts a comment, such as #; may be repeated', comments),
    new Option('--sheet <name>', 'the sheet of a workbook, or its number (default: the first that is visible)'),
    parsed('--records <path>', 'the array of records inside a JSON document (default: detected)', path),
    new Option('--trim', 'drop the spaces around keys, even inside quotes'),
    new Option('--no-trim', 'keep all spaces around cells and keys'),
    new Option('--ragged', 'accept rows with extra cells, and records without the key'),
    parsed('--decimal <mark>', 'in weights, ranges and points: . or , (default: detected)', choice(['.', ','])),
    parsed('--date-order <order>', 'in ranges and points: dmy or mdy (default: detected)', choice(['dmy', 'mdy'])),
  ];
}

/** Adds them to a command. */
export function addInputOptions(command: Command, formats?: readonly Format[]): Command {
  command.optionsGroup('How the input is written:');
  for (const option of inputOptions(formats)) command.addOption(option);
  return command;
}

/** The options of `lookaside/files` for these flags. */
export function readOptions(flags: InputFlags): InputFlags {
  const { format, encoding, delimiter, quotes, skip, comment, sheet, records, trim, ragged } = flags;
  // Commander's `true` is only its default, and vouches for nothing.
  const header = flags.header ? undefined : false;
  return {
    format,
    encoding,
    delimiter,
    header,
    quotes,
    skip,
    escape: flags.escape,
    comment,
    sheet,
    records,
    trim,
    ragged,
    decimal: flags.decimal,
    dateOrder: flags.dateOrder,
  };
}

/** The paths to read: those given, or else standard input, unless that is a terminal. */
export function inputPaths(given: string[], command: Command, terminal: Terminal): string[] {
  if (given.length === 0 && terminal.streams.stdin.isTTY) command.error('error: name an input file, or pipe one in');
  return given.length > 0 ? given : ['-'];
}

/** The terminal as `lookaside/files` uses it. `phase` labels the progress bar. */
export function commandFace(terminal: Terminal, phase: string): CommandFace {
  const { streams, warn } = terminal;
  return {
    stdin: streams.stdin,
    warn,
    onProgress: (rows, share) => terminal.progress(phase, share, counted(rows, 'row')),
  };
}

/** Ends a command's help with examples. */
export function addExamples(command: Command, ...lines: string[]): Command {
  return command.addHelpText('after', `\nExample:\n${lines.map((line) => `  ${line}`).join('\n')}`);
}
