import { show } from '../../arguments.js';
import { option, setOption } from '../../remedies.js';
import { type Notation, spellPlace } from '../../values/notation.js';
import { LineFault, quoted } from '../read/faults.js';
import { note, type Tally } from '../read/position.js';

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

/** In a history only the last range has no end, but a table of card numbers leaves the end out of a range of one. */
export function overrunWarning(source: string, start: unknown): string {
  const remedy = `If an empty end means the start alone, pass ${option('emptyTo', 'point')}`;
  return `In ${source} the range from ${show(start)} has no end, and so runs over later ones. ${remedy}.`;
}
