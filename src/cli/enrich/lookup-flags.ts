import { type Command, Option } from 'commander';
import { DUPLICATES, RANGES } from '../../dictionary/codes.js';
import type { FileLookup } from '../../files/lookups.js';
import { MATCHES, MODES } from '../../lookup/modes.js';
import { KEEPS, TIES } from '../../lookup/options.js';
import { folds, SYNONYMS_HELP, synonyms } from '../build-options.js';
import { choice, columns, inputOptions, limitFrom, maxEdits, path, score } from '../options.js';

/** An option's flag, its help, and its parser. One whose parser gives arrays may be repeated for one `--dict`. */
type Flag = [usage: string, help: string, parse: (text: string) => unknown];

const EMPTY_TO = choice(['open', 'point']);

const LOOKUP_FLAGS: Flag[] = [
  [
    '--on <fields>',
    'the field to look up: a name, a number from 1, or a path; a,b for a key of parts',
    (text) => [text],
  ],
  ['--as <name>', "the name of what is added (default: the dictionary file's)", (text) => text || undefined],
  [
    '--match <mode>',
    'exact (default), fuzzy for typos, prefix, similar for names, or link for records of dirty columns',
    choice(MATCHES),
  ],
  ['--max-edits <n>', 'for fuzzy: 0 to 8, or auto (default)', maxEdits],
  ['--min-score <score>', 'for similar: a lower score, from 0 to 1, is no match (default: 0.7)', score],
  ['--min-confidence <chance>', 'for link: a lower one, from 0 to 1, is no match (default: 0.5)', score],
  ['--model <path>', 'for link: a saved model, or none (default: learnt from the input)', path],
  ['--save-model <path>', 'for link: write the model, as JSON', path],
  ['--explain', 'for link: also add how alike each part is', () => true],
  ['--fields <names>', 'add only these fields of the value (default: all)', columns],
  ['--default <value>', 'the value after a miss: JSON, or else text', jsonOrText],
  ['--keep <rows>', 'all (default), matched, or missed', choice(KEEPS)],
  ['--ties <policy>', 'where only key order chose the match: first (default), or miss', choice(TIES)],
  ['--limit <count>', 'give a row once for each of this many inexact matches, or for all (default: 1)', limitFrom(1)],
  ['--respell', 'try a key again without stray spaces and in the other Unicode form (the default)', () => true],
  ['--no-respell', 'look keys up only as they are written', () => false],
];

const TABLE_FLAGS: Flag[] = [
  ['--key <columns>', 'the column of the keys, or a,b for keys of parts (default: the first)', (text) => [text]],
  ['--value <columns>', 'one is added as it is, several as an object (default: all others)', columns],
  ['--weight <column>', 'whole numbers; among equal matches the heavier comes first', String],
  [
    '--fold <list>',
    'what matching ignores, such as case,accents (default: none; for link, width,script)',
    (text) => folds(text),
  ],
  ['--synonyms <lists>', SYNONYMS_HELP, (text) => synonyms(text)],
  ['--alias <columns>', 'further names for the row; name=column for a part of the key', (text) => [text]],
  ['--alias-separator <text>', 'what parts several names in such a cell', String],
  [
    '--duplicates <policy>',
    'for a key given twice: error (default; for link, collect), first, last or collect',
    choice(DUPLICATES),
  ],
  ['--ranges <kind>', 'the keys start ranges: ip, number or date', choice(RANGES)],
  ['--to <column>', 'the inclusive ends of the ranges', String],
  ['--empty-to <meaning>', 'an empty end is open (default), or makes a point', EMPTY_TO],
];

/** A lookup as the flags give it. */
export type FlaggedLookup = FileLookup & { saveModel?: string };

/** A flag as it was given, and the number of `--dict`s before it. */
interface Given {
  option: Option;
  /** What it sets in the lookup, or in the lookup's `input`. */
  name: string;
  value: unknown;
  after: number;
}

/**
 * Adds the options that may repeat, once for each dictionary. Commander keeps no order between different options, so
 * they are noted as they are parsed. Returns a function that gives the lookups after that.
 */
export function addLookupOptions(command: Command): () => FlaggedLookup[] {
  const dicts: string[] = [];
  const [ofLookups, ofTables, ofInputs]: Given[][] = [[], [], []];
  const addOne = (option: Option, name: string, parse: Flag[2], noted: Given[]) =>
    command.addOption(
      option.argParser((text) => noted.push({ option, name, value: parse(text), after: dicts.length })),
    );
  const add = (flags: Flag[], noted: Given[]) => {
    for (const [usage, help, parse] of flags) {
      const option = new Option(usage, help);
      addOne(option, option.attributeName(), parse, noted);
    }
  };
  command
    .optionsGroup('A lookup (repeat them for several):')
    .requiredOption('--dict <path>', 'the dictionary, or a table to make one of', (text) => dicts.push(path(text)));
  add(LOOKUP_FLAGS, ofLookups);
  command.optionsGroup(
    'After a --dict that is a table, as for build (and --dict-no-header and so on, as for the input):',
  );
  add(TABLE_FLAGS, ofTables);
  for (const own of [...inputOptions(), new Option('--empty-to <meaning>').argParser(EMPTY_TO)]) {
    const parse = (text: string) => (own.required ? (own.parseArg?.(text, undefined) ?? text) : !own.negate);
    addOne(new Option(own.flags.replace('--', '--dict-')).hideHelp(), own.attributeName(), parse, ofInputs);
  }

  return () => {
    const lookups = dicts.map((dictionary, index): FlaggedLookup => {
      const [ofTable, ofInput] = [ofTables, ofInputs].map((all) =>
        all.filter(({ after }) => Math.max(after, 1) === index + 1),
      );
      const own = combine([...belongingTo(index, dicts.length, ofLookups), ...ofTable], command);
      return { dictionary, ...own, input: combine(ofInput, command) };
    });
    for (const { option } of ofLookups) {
      const needed = MATCHES.filter((match) => MODES[match].options.includes(option.attributeName()));
      if (needed.length === 0 || lookups.some(({ match = 'exact' }) => needed.includes(match))) continue;
      command.error(`error: ${option.long} needs --match ${needed.join(' or ')}`);
    }
    return lookups;
  };
}

/**
 * Given once for each dictionary, an option pairs up with them in order. Otherwise each belongs to the `--dict` before
 * it, and one before any `--dict`, like a lone `--on`, serves all.
 */
function belongingTo(index: number, dicts: number, given: Given[]): Given[] {
  const names = new Set(given.map(({ option }) => option.attributeName()));
  return [...names].flatMap((name) => {
    const all = given.filter(({ option }) => option.attributeName() === name);
    const own = all.length === dicts ? [all[index]] : all.filter(({ after }) => after === index + 1);
    return own.length > 0 ? own : all.filter(({ after }) => after === 0 || (name === 'on' && all.length === 1));
  });
}

function combine(given: Given[], command: Command): object {
  const options: Record<string, unknown> = {};
  for (const { option, name, value } of given) {
    const earlier = options[name];
    if (!(name in options)) options[name] = value;
    else if (Array.isArray(earlier) && name !== 'default') options[name] = earlier.concat(value);
    else command.error(`error: ${option.long} is given twice for one --dict; repeat --dict as well`);
  }
  return options;
}

/** A number that would not be written back as it was typed, such as `1.50`, stays text. */
function jsonOrText(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return typeof value === 'number' && String(value) !== text ? text : value;
  } catch {
    return text;
  }
}
