/** The words for what the addon's scanner finds wrong with JSON. */
import { option } from '../../../remedies.js';
import { LineFault, MAX_NESTING, quoted } from '../faults.js';

/** The first of the numbers of `JsonFault` in native/json/lexer.h. */
export const Fault = { None: 0, CutShort: 1, TooDeep: 2, OpenString: 3 } as const;

/** What the others mean, in their order. */
const REASONS = [
  'a control character needs an escape',
  'a backslash starts no known escape',
  'a number is malformed',
  'expected a value',
  'expected a name in double quotes',
  'expected a colon',
  'expected a comma or the closing bracket',
  'more follows the value',
];

/** As much of a text as a message may show. */
export const SHOWN_BYTES = 256;

/** The error for a `fault` in the text that starts with `record`. `rest` is the text from the fault's `offset` on. */
export function notJson(fault: number, record: string, rest: string, offset: number): LineFault {
  if (fault === Fault.TooDeep) {
    return new LineFault('LIMIT', `the record nests more than ${MAX_NESTING} deep. Look for a bracket left open.`);
  }
  const [line] = rest.split(/[\r\n]/, 1);
  const start = `${quoted(record)} is not JSON`;
  if (fault === Fault.OpenString) {
    return new LineFault('BAD_INPUT', `${start} (a string runs past the end of its line). Look for a missing quote.`);
  }
  const place = offset === 0 ? '' : ` at byte ${offset + 1}, ${quoted(line)}`;
  const reason = fault === Fault.CutShort ? 'it ends too soon' : REASONS[fault - Fault.OpenString - 1] + place;
  const [mark] = /^(\/\/|#)/.exec(line) ?? [];
  const remedy = mark
    ? `If it is a comment, pass ${option('comment', mark)}`
    : `Mend it, or name the format with ${option('format')}`;
  return new LineFault('BAD_INPUT', `${start} (${reason}). ${remedy}.`);
}
