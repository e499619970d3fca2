import { messageOf } from '../../../errors.js';
import { option } from '../../../remedies.js';
import { parseTagged } from '../../../values/tagged-json.js';
import { LineFault, quoted } from '../faults.js';

/** Parses a line of a dump, with its tags. */
export function parseDumpLine(text: string): unknown {
  try {
    return parseTagged(text);
  } catch (error) {
    throw notAnEntry(text, messageOf(error));
  }
}

/** The fault of a line that no dump has. */
export function notAnEntry(text: string, reason: string): LineFault {
  return new LineFault(
    'BAD_INPUT',
    `${quoted(text)} is not a line of a dump (${reason}). For other JSON, leave ${option('format')} out.`,
  );
}
