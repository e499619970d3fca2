import { parse } from 'node:path';
import type { Command } from 'commander';
import type { MatchMode } from '../dictionary/reader.js';
import type { MaxEdits } from '../dictionary/types.js';
import { choice, maxEdits, path } from './options.js';

/** A `--dict` with the options that go with it. */
export interface LookupFlags {
  dict: string;
  on: string | undefined;
  as: string;
  match: MatchMode;
  maxEdits: MaxEdits;
}

/**
 * Adds the options that may repeat, once for each dictionary. Commander keeps no order between different options, so
 * they are noted as they are parsed. Returns a function that gives the lookups after that.
 */
export function addLookupOptions(command: Command): () => LookupFlags[] {
  /** For each option, its values, each with the number of `--dict`s before it. */
  const given = new Map<keyof LookupFlags, { value: unknown; after: number }[]>();
  const noting = (name: keyof LookupFlags, parseValue: (text: string) => unknown) => (text: string) => {
    given.set(name, [...(given.get(name) ?? []), { value: parseValue(text), after: given.get('dict')?.length ?? 0 }]);
    return text;
  };
  command
    .optionsGroup('A lookup (repeat them for several):')
    .requiredOption('--dict <path>', 'the dictionary', noting('dict', path))
    .option('--on <field>', 'the field to look up: a name, a number from 1, or a path', noting('on', String))
    .option('--as <name>', "the name of what is added (default: the dictionary file's)", noting('as', String))
    .option(
      '--match <mode>',
      'exact (default), fuzzy, or prefix',
      noting('match', choice(['exact', 'fuzzy', 'prefix'])),
    )
    .option('--max-edits <n>', 'for fuzzy: 0 to 8, or auto (default)', noting('maxEdits', maxEdits));

  return () => {
    const dicts = (given.get('dict') ?? []).map(({ value }) => value as string);
    const valueFor = <Name extends keyof LookupFlags>(name: Name, index: number) => {
      const all = given.get(name) ?? [];
      const flag = name === 'maxEdits' ? '--max-edits' : `--${name}`;
      // Given once for each dictionary, they pair up in order. Otherwise each belongs to the --dict before it, and
      // one before any --dict, like a lone --on, serves all.
      const own = all.length === dicts.length ? [all[index]] : all.filter(({ after }) => after === index + 1);
      const shared = all.filter(({ after }) => after === 0 || (name === 'on' && all.length === 1));
      const chosen = own.length > 0 ? own : shared;
      if (chosen.length > 1) command.error(`error: ${flag} is given twice for one --dict; repeat --dict as well`);
      return chosen[0]?.value as LookupFlags[Name] | undefined;
    };
    const lookups = dicts.map((dict, index) => {
      const match = valueFor('match', index) ?? 'exact';
      const as = valueFor('as', index) || parse(dict).name;
      return { dict, on: valueFor('on', index), as, match, maxEdits: valueFor('maxEdits', index) ?? 'auto' };
    });
    if (given.has('maxEdits') && !lookups.some(({ match }) => match === 'fuzzy')) {
      command.error('error: --max-edits needs --match fuzzy');
    }
    return lookups;
  };
}
