import type { Path } from '../dictionary/open.js';

/** Files and folders, or the bytes of one file: a Node.js stream, a web stream or any other async iterable. */
export type Inputs = Path | readonly Path[] | AsyncIterable<Uint8Array | string>;

/** How the input is written, and who hears of it. Whatever is left out is detected. */
export interface ReadOptions {
  /** `'lines'` takes each line as one cell, and `'dump'` is what `lookaside dump` prints. */
  format?: 'csv' | 'tsv' | 'jsonl' | 'json' | 'parquet' | 'lines' | 'dump';
  /** Such as `'windows-1251'` or `'shift_jis'`. A byte-order mark comes first. */
  encoding?: string;
  /** The ASCII character between cells, or `'whitespace'` for any run of spaces and tabs. */
  delimiter?: string;
  /** `false` where the first row is data. The columns are then `column1`, `column2` and so on. */
  header?: boolean;
  /** How many lines come before the table. Titles are looked for unless this is given. */
  skip?: number;
  /** `false` where quotes are plain text. */
  quotes?: boolean;
  /** `'backslash'` where a quote inside quotes is written `\"`, as Spark does. */
  escape?: 'backslash';
  /** What starts a comment: first in a line, or after a space at its end. */
  comment?: string | readonly string[];
  /** The sheet of a workbook, by its name or its number from 1. Default: the first. */
  sheet?: string | number;
  /** The path of the array of records in a JSON document, or of the object whose names are keys; `'.'` for the whole. */
  records?: string;
  /** `false` keeps all spaces around cells, and `true` drops those around keys even inside quotes. */
  trim?: boolean;
  /** Accepts rows with extra cells, and records without the key's field. */
  ragged?: boolean;
  /** Hears of each guess and each kind of odd row, in a sentence that names the file and the remedy. */
  onWarning?: (message: string) => void;
  /** Stops the work, and leaves any output as it was. */
  signal?: AbortSignal;
}

/** How weights, the ends of ranges and points are written. By default a cell near the top of a table shows it. */
export interface NotationOptions {
  /** The character before a number's fraction. */
  decimal?: '.' | ',';
  /** Whether `01/02/2024` has its day first, or its month. With it, a year may have two digits. */
  dateOrder?: 'dmy' | 'mdy';
}
