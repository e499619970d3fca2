import { show } from '../../arguments.js';
import { MappedDictionary } from '../../dictionary/dictionary.js';
import { openReader } from '../../dictionary/open.js';
import type { AnyKey } from '../../dictionary/types.js';
import { option, setOption } from '../../remedies.js';
import { type Notation, spellPlace } from '../../values/notation.js';
import { LineFault, quoted } from '../read/faults.js';
import { note, type Tally, type Warn } from '../read/position.js';

/** The text to store for an end of a range on `line`. A date that nothing settles is a fault, of no line yet. */
export function spellEnd(text: string, notation: Notation, tally: Tally, line: number): string {
  return spellPlace(text, notation, (doubt) => {
    if (doubt !== 'unorderedDate') return note(tally, doubt, line);
    throw new LineFault(
      'BAD_INPUT',
      `${quoted(text)} could be more than one date. ${setOption('dateOrder', 'dmy', 'mdy')}.`,
    );
  });
}

/**
 * Warns if a range of the dictionary at `path` has no end and runs over later ones. In a history only the last has none,
 * but a table of card numbers leaves the end out of a range of one.
 */
export function warnOfOpenEnds(path: string, source: string, warn: Warn): void {
  const dictionary = new MappedDictionary(openReader(path, { keys: 'auto', values: 'auto' }));
  const leadingOf = (key: AnyKey) => (Array.isArray(key) ? key.slice(0, -1).join('\0') : '');
  let endless: AnyKey | undefined;
  try {
    for (const { key, to } of dictionary.entries()) {
      if (endless !== undefined && leadingOf(endless) === leadingOf(key)) {
        const remedy = `If an empty end means the start alone, pass ${option('emptyTo', 'point')}`;
        warn(`In ${source} the range from ${show(endless)} has no end, and so runs over later ones. ${remedy}.`);
        return;
      }
      endless = to === undefined ? key : undefined;
    }
  } finally {
    dictionary.close();
  }
}
