import { isJson } from './json/parse.js';

/** What a format of input is. */
export interface FormatFacts {
  /** The kind of `Input` that it is read as. */
  kind: 'table' | 'json' | 'parquet';
  /** The extensions that suggest it. */
  extensions: readonly string[];
  /** Whether each line is a record, so that no sample is waited for: its writer may be a person. */
  perLine?: boolean;
  /** Whether it holds a dictionary's entries, which can be restored but not enriched. */
  entries?: boolean;
}

const TABLE = {
  csv: { kind: 'table', extensions: ['csv', 'psv'] },
  tsv: { kind: 'table', extensions: ['tsv', 'tab'] },
  jsonl: { kind: 'json', extensions: ['jsonl', 'ndjson'], perLine: true },
  json: { kind: 'json', extensions: ['json'] },
  parquet: { kind: 'parquet', extensions: ['parquet'] },
  lines: { kind: 'table', extensions: [], perLine: true },
  dump: { kind: 'json', extensions: [], perLine: true, entries: true },
} as const satisfies Record<string, FormatFacts>;

/** A format of input. `dump` is the JSON Lines that the `dump` command prints. */
export type Format = keyof typeof TABLE;

/** The formats that are read as tables. */
export type TableFormat = { [F in Format]: (typeof TABLE)[F]['kind'] extends 'table' ? F : never }[Format];

/** What each format is. */
export const FORMAT_FACTS: Record<Format, FormatFacts> = TABLE;

/** What `--format` takes. */
export const FORMATS = Object.keys(TABLE) as Format[];

/** The format that a file's name suggests. */
export function formatOfName(path: string): Format | undefined {
  const [, extension = ''] = /\.(\w+)$/.exec(path.toLowerCase().replace(/\.(gz|zstd?)$/, '')) ?? [];
  return FORMATS.find((format) => FORMAT_FACTS[format].extensions.includes(extension));
}

/** Whether a name in a folder or an archive is not that of data: a hidden file, a job's marker, or a read-me. */
export function isAside(name: string): boolean {
  return /^(\.|_[^=]*$|~\$|(readme|licen[cs]e)(\.\w+)?$)/i.test(name);
}

/** Whether text that starts with `sample` is JSON, and not a table or a list whose first entry has a bracket. */
export function looksLikeJson(sample: string): boolean {
  const start = sample.trimStart();
  return /^(\[\s*)?\{\s*("|\}|$)|^\[\s*([["\]]|$)|^\[\s*-?\d+\s*,/.test(start);
}

/**
 * Whether JSON that starts with `sample` has one record a line. People save arrays as `.jsonl` and lines as `.json`,
 * so the content decides. An array on a line is a record only if more lines follow and it is no array of records.
 */
export function hasRecordPerLine(sample: string): boolean {
  const [first, second = ''] = sample
    .trim()
    .split(/[\r\n]\s*/, 2)
    .map((line) => line.trimEnd());
  if (first.startsWith('[')) return second !== '' && !/^\[\s*\{/.test(first) && isJson(first);
  // A broken first line is still a line if the next one is a record.
  return !first.startsWith('{') || isJson(first) || (second.startsWith('{') && !first.endsWith('[') && isJson(second));
}
