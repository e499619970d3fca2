import type { FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { fromSystemError, LookasideError } from '../../../errors.js';
import { MAX_NESTING, quoted } from '../../read/faults.js';
import { Tape } from '../../read/json/tape.js';
import { type Members, valueOfToken } from '../../read/json/tokens.js';
import { FieldShapes } from '../../read/parquet/shape.js';
import { openScratchFile } from '../../read/scratch-file.js';
import type { ByteSink } from '../types.js';

/** The field that holds a Parquet row's number among those of all the files. No column is named with a noncharacter. */
export const ROW = '\uffff';

/** A row group that is not the input's own ends at one of these, as it has to fit in memory. */
const GROUP_ROWS = 100_000;
const GROUP_BYTES = 32 * 1024 * 1024;

/** The records of one row group of the output, and where they lie in the spool. */
export interface SpooledGroup {
  descriptor: number;
  start: number;
  end: number;
  count: number;
  /** If they came of a row group of the input: the number of its first row. */
  firstRow: number | undefined;
}

/** Enriched records, put down as JSON Lines until all have been seen: a column's type must be known before its first page. */
export class Spool implements ByteSink {
  /** Of all the records so far. */
  readonly shapes = new FieldShapes();
  /** None is empty. */
  readonly groups: SpooledGroup[] = [];
  readonly #firstRows: readonly number[];
  /** The first of the input's row groups that no record has reached. */
  #nextGroup = 0;
  #file: FileHandle | undefined;
  #size = 0;

  /** `firstRows` has the first row of each of the input's own row groups, by the time that its records come. */
  constructor(firstRows: readonly number[]) {
    this.#firstRows = firstRows;
  }

  /** Takes whole lines. */
  async write(bytes: Uint8Array): Promise<void> {
    try {
      this.#file ??= await openScratchFile();
      this.#see(new Tape(bytes), this.#file.fd);
      await this.#file.writeFile(bytes);
    } catch (error) {
      throw fromSystemError(error, `hold the output in ${tmpdir()}`);
    }
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  #see(tape: Tape, descriptor: number): void {
    const before = this.#size;
    while (tape.next()) {
      if (!tape.isJson()) throw unwritable(tape);
      this.shapes.see(tape, tape.root);
      if (this.#firstRows.length > 0 ? this.#reachesGroup(tape) : isFull(this.groups.at(-1))) {
        const firstRow = this.#firstRows.at(this.#nextGroup - 1);
        this.groups.push({ descriptor, start: this.#size, end: this.#size, count: 0, firstRow });
      }
      const group = this.groups[this.groups.length - 1];
      group.count++;
      group.end = this.#size = before + tape.offset;
    }
  }

  /** Whether a record is the first to come of one of the input's row groups. */
  #reachesGroup(tape: Tape): boolean {
    const row = rowOf(tape, this.shapes.members);
    const before = this.#nextGroup;
    while (this.#nextGroup < this.#firstRows.length && row >= this.#firstRows[this.#nextGroup]) this.#nextGroup++;
    return this.#nextGroup > before;
  }
}

/** The `ROW` of the record that `members` were last matched with. */
export function rowOf(tape: Tape, members: Members): number {
  return valueOfToken(tape, members.tokenOf(ROW)) as number;
}

function unwritable(tape: Tape): LookasideError {
  const record = quoted(tape.text(tape.root));
  const problem = `it nests more than ${MAX_NESTING} deep, or a name lacks its quotes`;
  return new LookasideError('LIMIT', `${record} cannot be written as Parquet: ${problem}. Write JSON Lines instead.`);
}

function isFull(group: SpooledGroup | undefined): boolean {
  return group === undefined || group.count >= GROUP_ROWS || group.end - group.start >= GROUP_BYTES;
}
