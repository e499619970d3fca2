import type { Command } from 'commander';
import { BOUNDARIES } from '../../dictionary/codes.js';
import type { QueryFlags, Search } from '../answers.js';
import { withDictionary } from '../dictionaries.js';
import {
  addExamples,
  choice,
  encodingOption,
  integer,
  limitFrom,
  maxEdits,
  path,
  readingOptions,
  score,
} from '../options.js';
import type { Terminal } from '../terminal.js';

const MATCH_COLUMNS = 'A match is printed as its key, distance, weight and value, with tabs between.';

/** Adds `lookaside get`, `fuzzy`, `similar`, `complete` and `extract`. */
export function registerQueries(program: Command, terminal: Terminal): void {
  const add = (search: Search, summary: string, description: string, ...examples: string[]) => {
    const command = program
      .command(search)
      .summary(summary)
      .description(`${description} Unless there is just one query, each line starts with its query.`)
      .argument('<dict>', 'the dictionary', path)
      .argument('[query...]', 'by default, one from each line of standard input')
      .option('--json', `print one line a query: { query, ${search === 'get' ? 'value' : 'matches'} }`)
      .action(async (file: string, queries: string[], flags: QueryFlags) => {
        if (flags.encoding !== undefined)
          await (await import('../../files/read/text/encoding.js')).checkEncoding(flags.encoding);
        const { answerAll } = await import('../answers.js');
        await withDictionary(file, flags, (dictionary) => answerAll(dictionary, search, queries, flags, terminal));
      });
    return addExamples(command, ...examples);
  };
  const edits = (usual: string) => ['--max-edits <n>', `0 to 8, or auto (default: ${usual})`, maxEdits] as const;
  const limit = (usual: string) =>
    ['--limit <n>', `matches for each query, or all (default: ${usual})`, limitFrom(0)] as const;

  const commands = [
    add(
      'get',
      'print the values of keys',
      'Print the value of each key. The exit status is 1 if any is missing.',
      'lookaside get cities.dict Kraków',
      'cut -f 1 orders.tsv | lookaside get users.dict --json',
    ),
    add(
      'fuzzy',
      'find keys despite typos',
      `Find the keys nearest to each query. ${MATCH_COLUMNS}`,
      'lookaside fuzzy cities.dict krakwo --limit 3',
    )
      .option(...edits('auto'))
      .option(...limit('10'))
      .option('--exact-prefix <n>', 'how many first characters must match exactly', integer(0))
      .option('--no-transpositions', 'count two swapped neighbours as two edits'),
    add(
      'similar',
      'find names whose words were reordered, dropped or added',
      `Find the keys most like each name, in a dictionary built with --word-index. ${MATCH_COLUMNS.replace('distance', 'score')}`,
      "lookaside similar companies.dict 'Quill & Sons, Ada' --min-score 0.7",
    )
      .option(...limit('10'))
      .option('--min-score <score>', 'leave out matches that score less, from 0 to 1 (default: 0)', score),
    add(
      'complete',
      'find the heaviest keys with a prefix',
      `Find the heaviest keys that start with each query. ${MATCH_COLUMNS}`,
      "lookaside complete cities.dict 'san fr' --max-edits 1",
      "lookaside complete cities.dict 'york ne' --words",
    )
      .option(...edits('0'))
      .option(...limit('10'))
      .option('--words', 'match words in any order, each within --max-edits; needs a word index'),
    add(
      'extract',
      'find keys in running text',
      `Find the keys that each text mentions. ${MATCH_COLUMNS} Before them come its start and end in the text.`,
      "lookaside extract cities.dict 'From Oslo to New York'",
    )
      .option(...edits('0'))
      .option(...limit('all'))
      .option(
        '--boundaries <kind>',
        'word (default), mixed for text with Chinese, Japanese or Thai, or none',
        choice(BOUNDARIES),
      ),
  ];
  for (const command of commands) {
    command.option('--hex', 'the queries are bytes, written in hexadecimal').addOption(encodingOption());
    for (const option of readingOptions()) command.addOption(option);
  }
}
