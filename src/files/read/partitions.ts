/** Hive partitions: a column that is left out of the files, and written in their folders' names as `country=PL`. */
import { basename, dirname, sep } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { looseName } from './columns.js';

/** A column, and its value in every row of one file. */
export type Partition = [name: string, value: string | number | null];

/** How Spark, Hive, DuckDB, pyarrow and Polars name the files of a data set. */
const PART_FILE = /^(part[-.]\d|data_\d{1,3}\.|000\d{3,5}[_.]|[\da-f]{32}-\d)/;

/** The value that stands for a missing one. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';

/**
 * The partitions of each of `files`. A path may hold an `=` by chance, so one counts only with some sign of a data set:
 * the file was found in a folder, is named like a part, or has a value that others lack; or the column is `wanted`.
 */
export function partitionsOf(files: { path: string; inFolder: boolean }[], wanted: readonly string[]): Partition[][] {
  const written = files.map(({ path }) => pairsAbove(path));
  const values = new Map<string, Set<string>>();
  for (const [name, text] of written.flat()) values.set(name, (values.get(name) ?? new Set()).add(text));
  const asked = new Set(wanted.map(looseName));
  // As in those programs, a column whose every value is an integer is one of numbers.
  const isNumber = (text: string) => text === NO_VALUE || /^(0|-?[1-9]\d{0,14})$/.test(text);
  const numeric = new Set([...values].filter(([, texts]) => [...texts].every(isNumber)).map(([name]) => name));
  return files.map(({ path, inFolder }, index) => {
    const isPart = inFolder || isPartFile(path);
    return written[index]
      .filter(([name]) => isPart || (values.get(name)?.size ?? 0) > 1 || asked.has(looseName(name)))
      .map(([name, text]) => [name, text === NO_VALUE ? null : numeric.has(name) ? Number(text) : text]);
  });
}

/** Whether a file is named as a part of a data set. */
export function isPartFile(path: string): boolean {
  return PART_FILE.test(basename(path));
}

/** The partitions that are not among the `columns` of the file itself. */
export function missingFrom(columns: readonly string[], partitions: Partition[] = []): Partition[] {
  const own = new Set(columns.map(looseName));
  return partitions.filter(([name]) => !own.has(looseName(name)));
}

/** The run of `name=value` folders right above a file. */
function pairsAbove(path: string): [name: string, text: string][] {
  const folders = dirname(path).replaceAll(sep, '/').split('/');
  return folders.slice(folders.findLastIndex((folder) => folder.indexOf('=') < 1) + 1).map((folder) => {
    const at = folder.indexOf('=');
    return [percentDecoded(folder.slice(0, at)), percentDecoded(folder.slice(at + 1))];
  });
}
