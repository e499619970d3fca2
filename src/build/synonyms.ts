import { readFileSync } from 'node:fs';
import { checkChoice, wrongType } from '../arguments.js';

/** The lists of synonyms that ship with Lookaside, in `src/synonyms`. */
export type SynonymList = 'companies' | 'addresses' | 'people';

/** Groups of words or phrases that mean the same, such as `['ltd', 'limited']`, and the names of lists of them. */
export type Synonyms = readonly (SynonymList | readonly string[])[];

/** The choices of `SynonymList`. */
export const SYNONYM_LISTS: readonly SynonymList[] = ['companies', 'addresses', 'people'];

/** The groups in the text of a list: one on each line, with commas between its phrases. `#` starts a line of comment. */
export function parseSynonyms(text: string): string[][] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== '' && !line.startsWith('#'))
    .map((line) => line.split(',').flatMap((phrase) => phrase.trim() || []));
}

/** Checks the option `synonyms`, and gives its groups with those of the lists that it names. */
export function checkSynonyms(synonyms: unknown): string[][] {
  if (!Array.isArray(synonyms)) throw wrongType('synonyms', "an array, such as ['companies', ['uk', 'gb']]", synonyms);
  return Array.from(synonyms).flatMap((item: unknown): string[][] => {
    if (typeof item === 'string') {
      const name = checkChoice('Each of synonyms that is not an array of words', item, SYNONYM_LISTS);
      return parseSynonyms(readFileSync(new URL(`../../src/synonyms/${name}.txt`, import.meta.url), 'utf8'));
    }
    if (Array.isArray(item) && Array.from(item).every((phrase) => typeof phrase === 'string')) return [[...item]];
    throw wrongType('Each of synonyms', 'the name of a list, or an array of words or phrases', item);
  });
}

/** The section of a file that holds the groups, each once. They stay unfolded, since a merge may fold otherwise. */
export function storeSynonyms(groups: readonly string[][]): string {
  const lineOf = (group: string[]) => `${group.map((phrase) => phrase.replace(/\p{Cc}/gu, ' ')).join('\t')}\n`;
  return [...new Set(groups.filter((group) => group.length > 1).map(lineOf))].join('');
}

/** The groups in that section. */
export function storedSynonyms(section: Buffer): string[][] {
  const lines = section.toString().split('\n');
  return lines.flatMap((line) => (line === '' ? [] : [line.split('\t')]));
}
