/** Single texts of JSON. The addon's scanner judges them, and `JSON.parse` only makes their values. */
import { OPEN_OBJECT } from '../text/bytes.js';
import { Tape } from './tape.js';
import { valueOfToken } from './tokens.js';

/** Parses one record. Integers beyond 2^53 become `bigint`, and Python's `NaN` and `Infinity` are numbers. */
export function parseRecord(text: string | Uint8Array): unknown {
  const checked = Tape.whole(typeof text === 'string' ? Buffer.from(text) : text, 0);
  if (!checked.isJson()) throw checked.error();
  const tape = checked.isSpecial(checked.root) ? Tape.whole(checked.bytes) : checked;
  return valueOfToken(tape, tape.root);
}

/** Whether `text` is one whole JSON value. */
export function isJson(text: string): boolean {
  return Tape.whole(Buffer.from(text), 0).isJson();
}

/** The names of the object that `text` is, as they are written. `Object.keys` would put one such as "2024" first. */
export function namesOf(text: string): string[] {
  const tape = Tape.whole(Buffer.from(text), 1);
  if (!tape.isJson() || tape.opener(tape.root) !== OPEN_OBJECT) return [];
  return tape.inside(tape.root).map((member) => tape.name(member));
}
