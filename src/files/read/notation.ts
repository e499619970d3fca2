import type { Ranges } from '../../dictionary/types.js';
import { dateOrdersOf, decimalMarkOf, type Notation } from '../../values/notation.js';
import type { NotationOptions } from '../types.js';
import type { Input } from './types.js';

const SEMICOLON = 0x3b;

/**
 * How an input writes numbers or dates. Unless the user says, a table shows it by a cell near its top that can be read
 * in only one way: in `columns`, or for dates in any other.
 */
export function notationOf(
  kind: Notation['kind'],
  { decimal, dateOrder }: NotationOptions,
  input?: Input,
  columns: readonly number[] = [],
): Notation {
  const standard: Notation = { kind, decimal: decimal ?? '.', dateOrder, basis: 'standard' };
  if (kind === 'date' ? dateOrder : decimal) return { ...standard, basis: 'given' };
  if (input?.kind !== 'table') return standard;
  const { rows, dialect } = input.layout;
  const own = rows.flatMap(({ cells }) => columns.map((column) => cells[column] ?? ''));
  if (kind === 'date') {
    const shown = dateOrdersOf(own);
    const orders = shown.length > 0 ? shown : dateOrdersOf(rows.flatMap(({ cells }) => cells));
    return orders.length === 1 ? { ...standard, dateOrder: orders[0], basis: 'shown' } : standard;
  }
  const shown = decimalMarkOf(own);
  // A sheet's own numbers have a point, so its texts count only where they all have a comma.
  if (input.source.isSheet && (shown !== ',' || own.some((cell) => decimalMarkOf([cell]) === '.'))) return standard;
  const guess = dialect.delimiter === SEMICOLON ? ',' : '.';
  return { ...standard, decimal: shown ?? guess, basis: shown ? 'shown' : 'guessed' };
}

/** `notationOf` for the ends or the points of `ranges`, unless those are of addresses, which have one spelling everywhere. */
export function placeNotation(
  ranges: Ranges | undefined,
  options: NotationOptions,
  input?: Input,
  columns?: readonly number[],
): Notation | undefined {
  return ranges === undefined || ranges === 'ip' ? undefined : notationOf(ranges, options, input, columns);
}
