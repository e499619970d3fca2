import { LookasideError } from '../../errors.js';
import { option } from '../../remedies.js';
import { quoted } from './faults.js';

/** What is left of a column's name once case, surrounding spaces and Unicode form are set aside. */
export function looseName(name: string): string {
  return name.trim().normalize().toLowerCase();
}

/** Whether the user gave a column by its number, counted from 1. */
export function isColumnNumber(name: string): boolean {
  return /^[1-9]\d*$/.test(name);
}

/** The field that the user means by `wanted`, where records have the `fields` by name: a number counts them from 1. */
export function fieldMeant(fields: readonly string[], wanted: string): string {
  return isColumnNumber(wanted) && !fields.includes(wanted) ? (fields[Number(wanted) - 1] ?? wanted) : wanted;
}

/** The names in `given`, where `a,b` is a list of two unless the input `has` a column of that whole name. */
export function namesListed(given: readonly string[], has: (name: string) => boolean): string[] {
  return given.flatMap((name) =>
    name.includes(',') && !has(name) ? name.split(',').map((part) => part.trim()) : name,
  );
}

/** The name of a column that has none. */
export function defaultName(index: number): string {
  return `column${index + 1}`;
}

/** Names for a message, cut short where there are very many. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 40).map(quoted).join(', ');
  return names.length > 40 ? `${shown} and ${names.length - 40} more` : shown || 'none';
}

/** A distinct name for each cell of a header. A repeated name gains `_2`, `_3` and so on. */
export function distinctNames(header: readonly string[]): string[] {
  const taken = new Set(header);
  const seen = new Set<string>();
  const suffixes = new Map<string, number>();
  return header.map((cell, index) => {
    const first = cell !== '' && !seen.has(cell);
    seen.add(cell);
    if (first) return cell;
    const base = cell || defaultName(index);
    let suffix = suffixes.get(base) ?? 1;
    let name = base;
    while (taken.has(name)) name = `${base}_${++suffix}`;
    suffixes.set(base, suffix);
    taken.add(name);
    return name;
  });
}

/** The index of the column that the user means by `wanted`: its name, its name loosely, or its number. */
export function findColumn(header: readonly string[], wanted: string, file: string): number {
  const names = distinctNames(header);
  const loose = looseName(wanted);
  const where = (list: readonly string[], test: (name: string) => boolean) =>
    list.flatMap((name, index) => (test(name) ? [index] : []));
  const found = [
    where(header, (name) => name === wanted),
    where(header, (name) => looseName(name) === loose),
    where(names, (name) => looseName(name) === loose),
  ].find((indexes) => indexes.length > 0);
  if (found?.length === 1) return found[0];
  if (found) {
    const numbers = found.map((index) => index + 1).join(' or ');
    const message = `${file} has ${found.length} columns named ${quoted(wanted)}. Give its number instead: ${numbers}.`;
    throw new LookasideError('BAD_INPUT', message);
  }
  if (isColumnNumber(wanted) && Number(wanted) <= names.length) return Number(wanted) - 1;
  throw new LookasideError(
    'BAD_INPUT',
    `${file} has no column ${quoted(wanted)}. Its columns are ${listNames(names)}. ` +
      `If those are not the names, see ${option('delimiter')}, ${option('skip')} and ${option('header', false)}.`,
  );
}
