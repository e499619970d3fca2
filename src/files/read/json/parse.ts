/** Values of JSON. The addon's scanner judges the text, and `JSON.parse` makes what it can of them. */
import { OPEN_ARRAY, OPEN_OBJECT } from '../text/bytes.js';
import { type Fields, setField } from './fields.js';
import { Tape } from './tape.js';

/** Parses one record. Integers beyond 2^53 become `bigint`, and Python's `NaN` and `Infinity` are numbers. */
export function parseRecord(text: string | Uint8Array): unknown {
  const tape = Tape.whole(typeof text === 'string' ? Buffer.from(text) : text, 0);
  if (!tape.isJson()) throw tape.error();
  return valueOfToken(tape, tape.root);
}

/** The value of a token. One that is cut short is closed after its last whole value. */
export function valueOfToken(tape: Tape, token: number): unknown {
  if (!tape.isSpecial(token)) return JSON.parse(tape.text(token));
  const deep = Tape.whole(tape.span(token));
  return assemble(deep, deep.root);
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

/** Puts a value together from its parts, on a tape of every level. */
function assemble(tape: Tape, token: number): unknown {
  if (!tape.isSpecial(token)) return JSON.parse(tape.text(token));
  if (tape.opener(token) === OPEN_ARRAY) return tape.inside(token).map((item) => assemble(tape, item));
  if (tape.opener(token) === OPEN_OBJECT) {
    const object: Fields = {};
    for (const member of tape.inside(token)) setField(object, tape.name(member), assemble(tape, member));
    return object;
  }
  const text = tape.text(token);
  const number = Number(text);
  return /\d/.test(text) && !Number.isSafeInteger(number) ? BigInt(text) : number;
}
