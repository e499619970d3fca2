import { isJson } from './json/parse.js';

/** What `--format` takes. `dump` is the JSON Lines that the `dump` command prints. */
export const FORMATS = ['csv', 'tsv', 'jsonl', 'json', 'parquet', 'lines', 'dump'] as const;

/** A format of input. */
export type Format = (typeof FORMATS)[number];

const EXTENSIONS = new Map<string, Format>([
  ['csv', 'csv'],
  ['psv', 'csv'],
  ['tsv', 'tsv'],
  ['tab', 'tsv'],
  ['jsonl', 'jsonl'],
  ['ndjson', 'jsonl'],
  ['json', 'json'],
  ['parquet', 'parquet'],
]);

/** The format that a file's name suggests. */
export function formatOfName(path: string): Format | undefined {
  return EXTENSIONS.get(/\.(\w+)$/.exec(path.toLowerCase().replace(/\.(gz|zstd?)$/, ''))?.[1] ?? '');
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
