import { addon } from '../../addon.js';
import { foldBits } from '../../dictionary/codes.js';
import type { Fold } from '../../dictionary/types.js';
import type { OpenLookup } from '../../files/enrich/types.js';
import type { Counts } from '../../lookup/counts.js';
import { TextKeys } from './text-keys.js';

const SAMPLED_KEYS = 200;

/** What `fold` makes of a text. */
export const foldedBy = (fold: Fold[]) => (text: string) => addon.foldText(text, foldBits(fold));

const [inLatin, normalised] = [foldedBy(['script', 'case']), foldedBy(['case'])];
const shareOf = (keys: string[], test: (key: string) => boolean) => keys.filter(test).length / keys.length;
const isOtherScript = (key: string) => inLatin(key) !== normalised(key);
const isLatin = (key: string) => /[a-z]/i.test(key) && !isOtherScript(key);

/** Points to the folding `'script'` where most misses are in Latin and most keys not, or the other way round. */
export function adviseOnScripts({ reader }: OpenLookup, { asked, matched, misses }: Counts): string | undefined {
  if (2 * matched > asked || reader.description.ranges || reader.info.fold.includes('script')) return undefined;
  const keys = new TextKeys(reader);
  const stored: string[] = [];
  for (const key of keys.all()) if (stored.push(key) === SAMPLED_KEYS) break;
  const tests = [isLatin, isOtherScript];
  const side = tests.findIndex((test, at) => shareOf(misses, test) > 0.5 && shareOf(stored, tests[1 - at]) > 0.5);
  if (side < 0) return undefined;
  const [miss, key] = [misses.find(tests[side]), stored.find(tests[1 - side])].map((text) => keys.show(text ?? ''));
  const fold = new Set([...reader.info.fold, 'case', 'script']);
  return (
    `Most of the misses, such as ${miss}, are in another script than keys such as ${key}. ` +
    `--fold script compares their Latin spellings; build with --fold ${[...fold]}.`
  );
}
