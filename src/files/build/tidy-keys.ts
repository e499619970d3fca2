import { hasStrayEdge, isDoubtful, trimKey } from '../../lookup/spelling.js';
import { note, type Tally } from '../read/position.js';
import type { EntryOptions } from './options.js';

/** Whether `tidyKey` surely has nothing to do for the key in a span. `ascii` says that the span is known to be. */
export function isTidy(bytes: Uint8Array, start: number, end: number, ascii: boolean): boolean {
  return start < end && !hasStrayEdge(bytes, start, end) && (ascii || !isDoubtful(bytes, start, end));
}

/** The key to store for `text`, with a note of anything about it that would spoil lookups. */
export function tidyKey(
  text: string,
  trim: boolean,
  options: Pick<EntryOptions, 'trim' | 'folded'>,
  tally: Tally,
  line: number,
): string {
  const trimmed = trimKey(text);
  if (trimmed !== text && options.trim !== false) note(tally, trim ? 'trimmed' : 'spacedKey', line);
  const key = trim ? trimmed : text;
  if (!options.folded && /[^\0-\u02ff]/.test(key) && key.normalize() !== key) note(tally, 'decomposedKey', line);
  return key;
}
