// UTF-8 has no bytes for half a surrogate pair. No key holds one, but a query may.
import type { Key } from './types.js';

/** The bytes of a search's query, in which half a surrogate pair counts as a character that no text has. */
export function queryBytes(query: string): Uint8Array {
  return spellIllFormed(query, () => [0xff]);
}

/** The bytes of a listing's bound. Half a surrogate pair sorts where its code point would, and starts no text. */
export function boundBytes(bound: Key): Uint8Array {
  if (typeof bound !== 'string') return new Uint8Array(bound);
  return spellIllFormed(bound, (unit) => [0xed, 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]);
}

function spellIllFormed(text: string, spell: (unit: number) => number[]): Uint8Array {
  const pieces = text.split(/(\p{Surrogate})/u);
  return Buffer.concat(
    pieces.map((piece, i) => (i % 2 ? Buffer.from(spell(piece.charCodeAt(0))) : Buffer.from(piece))),
  );
}
