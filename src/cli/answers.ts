import type { MappedDictionary } from '../dictionary/dictionary.js';
import type { ExtractOptions, FuzzyOptions, Key, Match, Mention } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import { counted, quoted } from '../records/faults.js';
import { plainText } from '../records/json/stringify.js';
import { respell } from '../records/keys.js';
import { stringifyTagged } from '../values/tagged-json.js';
import type { ReadingFlags } from './dictionaries.js';
import type { Terminal } from './terminal.js';

const CHUNK_BYTES = 16 * 1024;
const PRINT_CHARS = 64 * 1024;

/** The commands that answer queries. */
export type Search = 'get' | 'fuzzy' | 'complete' | 'extract';

/** Their flags. Those of a search have the names of the library's options. */
export interface QueryFlags extends ReadingFlags, FuzzyOptions, ExtractOptions {
  json?: boolean;
  hex?: boolean;
  encoding?: string;
}

type Found = Match<unknown, Key> | Mention<unknown, Key>;

/** Prints the answers to `queries`, or to the lines of standard input if there are none, each as soon as it comes. */
export async function answerAll(
  dictionary: MappedDictionary,
  search: Search,
  queries: string[],
  flags: QueryFlags,
  terminal: Terminal,
): Promise<void> {
  const missed = { count: 0, first: '' };
  const label = (query: string) => (queries.length === 1 ? [] : [query]);
  const has = (key: string) => dictionary.has(key);
  const { maxEdits, limit, exactPrefix, transpositions, boundaries } = flags;
  const complete = (prefix: Key) => dictionary.complete(prefix, { maxEdits, limit });
  const keyOf = (query: string) => (flags.hex ? fromHex(query) : query);
  const tidyKeyOf = (query: string) => (flags.hex ? fromHex(query) : respell(query, true, has));

  const matchesOf = (query: string): Found[] => {
    if (search === 'extract') return dictionary.extract(keyOf(query), { maxEdits, boundaries }).slice(0, limit);
    if (search === 'fuzzy') return dictionary.fuzzy(tidyKeyOf(query), { maxEdits, limit, exactPrefix, transpositions });
    // A space at the end of a prefix may be meant, so it goes only if nothing has it.
    const matches = complete(keyOf(query));
    return matches.length > 0 || tidyKeyOf(query) === query ? matches : complete(tidyKeyOf(query));
  };
  const showMatches = (query: string): string => {
    const matches = matchesOf(query);
    if (flags.json) return `${stringifyTagged({ query, matches })}\n`;
    const place = (match: Found) => ('start' in match ? [match.start, match.end] : []);
    return matches.map((m) => line([...label(query), ...place(m), m.key, m.distance, m.weight, m.value])).join('');
  };
  const showValue = (query: string, value: unknown): string => {
    if (value === undefined && missed.count++ === 0) missed.first = query;
    if (flags.json) return `${stringifyTagged(value === undefined ? { query } : { query, value })}\n`;
    if (value === undefined) return '';
    return queries.length === 1 ? `${plainText(value)}\n` : line([query, value]);
  };
  const answer = async (batch: string[]) => {
    const values = search === 'get' ? dictionary.getMany(batch.map(tidyKeyOf)) : undefined;
    let text = '';
    for (const [index, query] of batch.entries()) {
      text += values ? showValue(query, values[index]) : showMatches(query);
      if (text.length < PRINT_CHARS) continue;
      await terminal.print(text);
      text = '';
    }
    await terminal.print(text);
  };

  await (queries.length > 0 ? answer(queries) : readQueries(flags, terminal, answer));
  if (missed.count === 0) return;
  terminal.tell(
    `Not found: ${quoted(missed.first)}${missed.count > 1 ? ` and ${counted(missed.count - 1, 'other')}` : ''}.`,
  );
  terminal.status = 1;
}

async function readQueries(
  flags: QueryFlags,
  terminal: Terminal,
  answer: (batch: string[]) => Promise<void>,
): Promise<void> {
  const { withInput } = await import('../records/input.js');
  const { stdin } = terminal.streams;
  if (stdin.isTTY) terminal.tell('Type one query a line, and Ctrl-D to end.');
  await withInput('-', { format: 'lines', encoding: flags.encoding, stdin, warn: terminal.warn }, async (input) => {
    if (input.kind !== 'table') return;
    for await (const chunk of input.chunks(CHUNK_BYTES)) {
      const lines = chunk.toString().split(/\r\n?|\n/);
      await answer(lines.filter((query) => query.trim() !== ''));
      input.position.advance(lines.length - 1);
    }
  });
}

function fromHex(query: string): Uint8Array {
  const bytes = Buffer.from(query.trim(), 'hex');
  if (2 * bytes.length === query.trim().length) return bytes;
  throw new LookasideError(
    'BAD_INPUT',
    `${quoted(query)} is not hexadecimal. Give two digits a byte, or leave --hex out.`,
  );
}

/** Tabs and line ends inside a column are escaped, so that a line stays one line of the same columns. */
function line(columns: unknown[]): string {
  const escaped = (column: unknown) => plainText(column).replace(/[\t\n\r]/g, (c) => JSON.stringify(c).slice(1, -1));
  return `${columns.map(escaped).join('\t')}\n`;
}
