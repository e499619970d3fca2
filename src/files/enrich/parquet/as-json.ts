import { isDeepStrictEqual } from 'node:util';
import { LookasideError } from '../../../errors.js';
import { Cell } from '../../../values/spanned-object.js';
import { distinctNames } from '../../read/columns.js';
import type { Input, InputOptions, ParquetInput } from '../../read/input.js';
import { jsonLines } from '../../read/json/lines.js';
import { objectsOf } from '../../read/objects.js';
import { type RowBatch, type RowScan, rowsAsJson } from '../../read/parquet/row-scan.js';
import { Position } from '../../read/position.js';
import { ROW } from './spool.js';

/** Makes each input JSON Lines. Of Parquet it takes only a row's number, its keys and its partitions. */
export class JsonMaker {
  /** The first input as it was. */
  first: Input | undefined;
  /** The columns that are known before any record is, in order, but for Parquet's own. */
  readonly columns = new Set<string>();
  /** The number of the first row of each of Parquet's row groups so far. */
  readonly firstRows: number[] = [];
  readonly #options: InputOptions;
  #rows = 0;

  constructor(options: InputOptions) {
    this.#options = options;
  }

  /** For `withInputs`. */
  readonly adapt = (input: Input): Input => {
    this.first ??= input;
    checkAlike(this.first, input);
    if (input.kind === 'json') return input;
    const { source, position } = input;
    const json = { kind: 'json', source, isMap: () => false } as const;
    if (input.kind === 'parquet') {
      for (const [name] of input.partitions) this.columns.add(name);
      return {
        ...json,
        position,
        fields: input.fields,
        chunks: (size: number) => rowsAsJson(this.#numbered(input), size),
      };
    }
    const fields = distinctNames(input.layout.columns).slice(0, input.layout.used);
    for (const name of fields) this.columns.add(name);
    // Reading the rows advances the table's own position.
    const chunks = (size: number) => jsonLines(objectsOf(input, this.#options), size);
    return { ...json, position: new Position(position.name), fields, chunks };
  };

  #numbered(input: ParquetInput): RowScan {
    const { model, batches } = input.scan({ only: this.#options.wanted, timesAsText: true });
    const number = new Cell();
    return { model: { ...model, [ROW]: number }, batches: this.#counted(batches, number) };
  }

  async *#counted(batches: AsyncIterable<RowBatch>, number: Cell): AsyncGenerator<RowBatch> {
    let startsGroup = true;
    for await (const batch of batches) {
      const first = this.#rows;
      if (startsGroup) this.firstRows.push(first);
      startsGroup = batch.last;
      this.#rows += batch.count;
      const load = (index: number) => {
        batch.load(index);
        number.setValue(first + index);
      };
      yield { ...batch, load };
    }
  }
}

/** The pages of Parquet files are carried over as they are, so they must all be of one schema. */
function checkAlike(first: Input, input: Input): void {
  const [wanted, own] = [first, input].map((each) => each.kind === 'parquet' && each.file.metadata.schema.slice(1));
  if (isDeepStrictEqual(wanted, own)) return;
  const problem = `${input.position.name} has other columns or types than ${first.position.name}`;
  throw new LookasideError('BAD_INPUT', `${problem}, so one Parquet file cannot hold both. Write JSON Lines instead.`);
}
