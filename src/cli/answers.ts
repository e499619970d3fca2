import type { MappedDictionary } from '../dictionary/dictionary.js';
import type {
  AnyKey,
  ExtractOptions,
  FuzzyOptions,
  Match,
  Mention,
  ScoredMatch,
  SimilarOptions,
} from '../dictionary/types.js';
import { counted, quoted } from '../files/read/faults.js';
import { plainText } from '../files/read/json/stringify.js';
import { stringifyTagged } from '../values/tagged-json.js';
import type { ReadingFlags } from './dictionaries.js';
import { QueryKeys } from './query-keys.js';
import type { Terminal } from './terminal.js';

const CHUNK_BYTES = 16 * 1024;
const PRINT_CHARS = 64 * 1024;

/** The commands that answer queries. */
export type Search = 'get' | 'fuzzy' | 'similar' | 'complete' | 'extract';

/** Their flags. Those of a search have the names of the library's options. */
export interface QueryFlags extends ReadingFlags, FuzzyOptions, SimilarOptions, ExtractOptions {
  words?: boolean;
  json?: boolean;
  hex?: boolean;
  encoding?: string;
}

type Found = Match<unknown, AnyKey> | Mention<unknown, AnyKey> | ScoredMatch<unknown, AnyKey>;

/** Prints the answers to `queries`, or to the lines of standard input if there are none, each as soon as it comes. */
export async function answerAll(
  dictionary: MappedDictionary,
  search: Search,
  queries: string[],
  flags: QueryFlags,
  terminal: Terminal,
): Promise<void> {
  const missed = { count: 0, unreadable: 0, first: '' };
  const keys = new QueryKeys(dictionary, { hex: flags.hex, prose: search === 'extract' });
  const label = (query: string) => (queries.length === 1 ? [] : keys.split(query));
  const { maxEdits, limit, minScore, exactPrefix, transpositions, boundaries } = flags;
  const complete = (prefix: AnyKey) => dictionary.complete(prefix, { maxEdits, limit });

  const matchesOf = (query: string): Found[] => {
    if (search === 'extract') return dictionary.extract(keys.exact(query), { maxEdits, boundaries }).slice(0, limit);
    if (search === 'fuzzy') return dictionary.fuzzy(keys.tidy(query), { maxEdits, limit, exactPrefix, transpositions });
    if (search === 'similar') return dictionary.similar(keys.tidy(query), { limit, minScore });
    if (flags.words) return dictionary.completeWords(keys.tidy(query), { maxEdits, limit });
    // A space at the end of a prefix may be meant, so it goes only if nothing has it.
    const matches = complete(keys.exact(query));
    return matches.length > 0 ? matches : complete(keys.tidy(query));
  };
  const showMatches = (query: string): string => {
    const matches = matchesOf(query);
    if (flags.json) return `${stringifyTagged({ query, matches })}\n`;
    const place = (match: Found) => ('start' in match ? [match.start, match.end] : []);
    const closeness = (match: Found) => ('score' in match ? match.score : match.distance);
    const columns = (m: Found) => [...label(query), ...place(m), ...[m.key].flat(), closeness(m), m.weight, m.value];
    return matches.map((match) => line(columns(match))).join('');
  };
  const showValue = (query: string, value: unknown): string => {
    if (value === undefined && missed.count++ === 0) missed.first = query;
    if (value === undefined && keys.isUnreadable(query)) missed.unreadable++;
    if (flags.json) return `${stringifyTagged(value === undefined ? { query } : { query, value })}\n`;
    if (value === undefined) return '';
    return queries.length === 1 ? `${plainText(value)}\n` : line([...label(query), value]);
  };
  const answer = async (batch: string[]) => {
    const values = search === 'get' ? dictionary.getMany(batch.map((query) => keys.tidy(query))) : undefined;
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
  if (missed.unreadable > 0) terminal.tell(`${counted(missed.unreadable, 'point')} could not be read.`);
  terminal.status = 1;
}

async function readQueries(
  flags: QueryFlags,
  terminal: Terminal,
  answer: (batch: string[]) => Promise<void>,
): Promise<void> {
  const { withInput } = await import('../files/read/input.js');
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

/** Tabs and line ends inside a column are escaped, so that a line stays one line of the same columns. */
function line(columns: unknown[]): string {
  const escaped = (column: unknown) => plainText(column).replace(/[\t\n\r]/g, (c) => JSON.stringify(c).slice(1, -1));
  return `${columns.map(escaped).join('\t')}\n`;
}
