// The sizes that YDB documents. The server refuses a whole request that breaks one, and does not say for which row.
import { show } from '../../arguments.js';
import { LookasideError } from '../../errors.js';
import type { Cell } from './codec.js';
import type { Table } from './tables.js';

/** A row's cells in the order of the table's columns, `undefined` where it has no such field. */
export type Cells = (Cell | undefined)[];

const MB = 1 << 20;
const KEY_BYTES = MB;
const CELL_BYTES = 16 * MB;
const COLUMN_ROW_BYTES = 8 * MB;
/** Just under the 64 MB of a request. gRPC would refuse more with a status that asks for a retry. */
const REQUEST_BYTES = 60_000_000;

/** The most that a cell takes that is neither text nor bytes, and the most that protobuf adds to any. */
const FIXED_BYTES = 16;
const FRAMING_BYTES = 10;

function sizeOf(cell: Cell | undefined): number {
  const content = cell?.value.value;
  return typeof content === 'string' || content instanceof Uint8Array ? Buffer.byteLength(content) : FIXED_BYTES;
}

/** At least as much as a row takes in a request. */
export function bytesOf(cells: Cells): number {
  return cells.reduce((bytes, cell) => bytes + sizeOf(cell) + FRAMING_BYTES, 0);
}

/** Throws `LIMIT` for a row that `table` cannot hold. */
export function checkLimits({ columns, primaryKey, store }: Table, cells: Cells): void {
  const bytes = bytesOf(cells);
  if (bytes <= KEY_BYTES) return;
  let keyBytes = 0;
  for (const [i, { name }] of columns.entries()) {
    check(`its field ${show(name)}`, sizeOf(cells[i]), CELL_BYTES, '16 MB in a cell');
    if (primaryKey.includes(name)) keyBytes += sizeOf(cells[i]);
  }
  check('its key', keyBytes, KEY_BYTES, '1 MB in a key');
  if (store === 'column') check('it', bytes, COLUMN_ROW_BYTES, '8 MB in a row of a column table');
  check('it', bytes, REQUEST_BYTES, 'about 60 MB in a request');
}

function check(what: string, bytes: number, most: number, limit: string): void {
  if (bytes > most) throw new LookasideError('LIMIT', `${what} takes ${bytes} bytes, and YDB allows ${limit}`);
}
