import { randomUUID } from 'node:crypto';
import { show } from '../../arguments.js';
import { LookasideError, messageOf } from '../../errors.js';
import type { Sink } from '../batches.js';
import { badInput } from '../failure.js';
import type { Cell } from './codec.js';
import { fieldsOf, GENERATED_KEY } from './create.js';
import { bytesOf, type Cells, checkLimits } from './limits.js';
import type { Nodes } from './nodes.js';
import { checkStatus, isSchemeError } from './status.js';
import { type Column, type Table, unknownColumn } from './tables.js';

const NULL: Cell = { value: { case: 'nullFlagValue', value: 0 } };

const NO_DEFAULTS = 'whose default a bulk upsert does not apply';

/** Writes rows to `table` with bulk upserts. */
export function upsertSink(nodes: Nodes, table: Table, name: string): Sink<Cells> {
  const { path, columns, primaryKey } = table;
  const positions = new Map(columns.map((column, i) => [column.name, i]));
  const keyPositions = columns.flatMap((column, i) => (primaryKey.includes(column.name) ? [i] : []));
  const generatesKey = primaryKey.length === 1 && primaryKey[0] === GENERATED_KEY;

  return {
    name,
    bytes: bytesOf,

    encode(row) {
      const cells: Cells = columns.map(() => undefined);
      for (const [field, value] of fieldsOf(row)) {
        const position = positions.get(field);
        if (position === undefined) throw unknownColumn(table, field);
        cells[position] = encodeCell(columns[position], value);
      }
      // Made here, once, so that a batch sent twice still gives each row once.
      const isNew = generatesKey && !cells[keyPositions[0]];
      if (isNew) cells[keyPositions[0]] = encodeCell(columns[keyPositions[0]], randomUUID());

      for (const [i, column] of columns.entries()) {
        if (cells[i]) continue;
        // A column table demands every column; and a new row has no value that could be overwritten.
        const isWhole = isNew || table.store === 'column';
        if (isWhole && column.literal) cells[i] = column.literal;
        else if (!column.nullable || keyPositions.includes(i)) throw lacking(column);
        else if (isWhole) cells[i] = NULL;
      }
      checkLimits(table, cells);
      return cells;
    },

    async send(batch) {
      for (const rows of byShape(mergeRepeats(batch, keyPositions))) {
        const members = columns.filter((_, i) => rows[0][i]).map(({ name, type }) => ({ name, type }));
        const item = { type: { case: 'structType' as const, value: { members } } };
        const list = {
          type: { type: { case: 'listType' as const, value: { item } } },
          value: { items: rows.map((cells) => ({ items: cells.filter((cell) => cell !== undefined) })) },
        };
        try {
          await nodes.retry(async (service) =>
            checkStatus((await service.bulkUpsert({ table: path, rows: list })).operation),
          );
        } catch (cause) {
          // Older servers take such rows, so only the answer can tell.
          const omitted = columns.find((column, i) => column.hasDefault && !rows[0][i]);
          if (!omitted || !isSchemeError(cause)) throw cause;
          const message = `a row lacks the field ${show(omitted.name)}, ${NO_DEFAULTS} (${messageOf(cause)})`;
          throw new LookasideError('BAD_INPUT', message, { cause });
        }
      }
    },
  };
}

function encodeCell({ name, nullable, codec }: Column, value: unknown): Cell {
  const cell = value === null ? nullable && NULL : codec.encode(value);
  if (cell) return cell;
  throw badInput(`the column ${show(name)} (${codec.name}${nullable ? '' : ' NOT NULL'}) cannot hold ${show(value)}`);
}

function lacking({ name, hasDefault }: Column): LookasideError {
  return badInput(`it lacks the field ${show(name)}${hasDefault ? `, ${NO_DEFAULTS}` : ''}`);
}

/** Folds the rows of one key into one, as upserting them in turn would: YDB promises no order within a request. */
function mergeRepeats(batch: Cells[], keyPositions: number[]): Iterable<Cells> {
  const rows = new Map<string, Cells>();
  for (const cells of batch) {
    const key = JSON.stringify(
      keyPositions.map((i) => cells[i]),
      (_, part) => (typeof part === 'bigint' ? String(part) : part),
    );
    rows.set(key, rows.get(key)?.map((earlier, i) => cells[i] ?? earlier) ?? cells);
  }
  return rows.values();
}

/** Groups rows by the columns that they set. A request has one set for all rows, and NULL would erase a stored value. */
function byShape(rows: Iterable<Cells>): Iterable<Cells[]> {
  const groups = new Map<string, Cells[]>();
  for (const cells of rows) {
    const shape = cells.map((cell) => (cell ? 1 : 0)).join('');
    const group = groups.get(shape) ?? [];
    group.push(cells);
    groups.set(shape, group);
  }
  return groups.values();
}
