import { messageOf } from '../../../errors.js';
import { option } from '../../../remedies.js';
import { LineFault, MAX_NESTING, quoted } from '../faults.js';

/** A string, a number, or one of the words that Python writes for numbers that JSON lacks. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|NaN|-?Infinity/g;

/** Starts the strings that carry numbers past `JSON.parse`. No input can be expected to hold it. */
const CARRIER = `number ${Math.random()} `;

/** The fault of a record that nests too deep. */
export function tooDeep(): LineFault {
  return new LineFault('LIMIT', `the record nests more than ${MAX_NESTING} deep. Look for a bracket left open.`);
}

/** The fault of JSON that ends inside a bracket. */
export function cutShort(): LineFault {
  return new LineFault('BAD_INPUT', 'the JSON stops before its closing bracket. The file may have been cut short.');
}

/** The names of the object that `text` is, as they are written. `Object.keys` would put one such as "2024" first. */
export function namesOf(text: string): string[] {
  if (!text.startsWith('{') || !isJson(text)) return [];
  const names: string[] = [];
  let depth = 0;
  for (const [token, name, colon] of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?|[{}]/g)) {
    if (name === undefined) depth += token === '{' ? 1 : -1;
    else if (colon && depth === 1) names.push(JSON.parse(name));
  }
  return names;
}

/** Parses one record. Integers beyond 2^53 become `bigint`, where `JSON.parse` alone would round them. */
export function parseRecord(text: string): unknown {
  if (text.length > 2 * MAX_NESTING) checkNesting(text);
  try {
    if (/(?:^|[:,[])\s*-?\d{16}|NaN|Infinity/.test(text)) return JSON.parse(text.replace(TOKEN, wrap), unwrap);
    return JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error).replace(/, (\.\.\.)?".*$/s, '');
    const [mark] = /^(\/\/|#)/.exec(text) ?? [];
    const remedy = mark
      ? `If it is a comment, pass ${option('comment', mark)}`
      : `Mend it, or name the format with ${option('format')}`;
    throw new LineFault('BAD_INPUT', `${quoted(text)} is not JSON (${reason}). ${remedy}.`);
  }
}

/** Whether `text` is one whole JSON value. */
export function isJson(text: string): boolean {
  try {
    parseRecord(text);
    return true;
  } catch {
    return false;
  }
}

function wrap(token: string): string {
  const inexact = /^-?\d+$/.test(token) ? !Number.isSafeInteger(Number(token)) : /^-?[NI]/.test(token);
  return inexact ? `"${CARRIER}${token}"` : token;
}

function unwrap(_name: string, value: unknown): unknown {
  if (typeof value !== 'string' || !value.startsWith(CARRIER)) return value;
  const token = value.slice(CARRIER.length);
  return /\d$/.test(token) ? BigInt(token) : Number(token);
}

function checkNesting(text: string): void {
  let depth = 0;
  let inString = false;
  for (let at = 0; at < text.length; at++) {
    const character = text[at];
    if (character === '"') inString = !inString;
    else if (inString) at += character === '\\' ? 1 : 0;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_NESTING) throw tooDeep();
  }
}
