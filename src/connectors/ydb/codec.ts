import type { Value } from '@ydbjs/api/value';

/** The part of a `Ydb.Value` that a scalar uses. */
export type Cell = { value: Value['value']; high128?: bigint };

/** Converts the values of one type, other than NULL. */
export interface Codec {
  /** The type in YQL. */
  name: string;
  decode(cell: Cell): unknown;
  /** Gives `undefined` for a value that the type cannot hold. */
  encode(value: unknown): Cell | undefined;
}
