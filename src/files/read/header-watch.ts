import { option } from '../../remedies.js';
import { listNames, looseName } from './columns.js';
import type { Input, InputOptions } from './input.js';

/** Compares the headers of the tables that are read together. Parts with no header each start with other cells. */
export class HeaderWatch {
  /** The options for the next file. Whether a first row may be data is asked of the first table alone. */
  options: InputOptions;
  readonly #doubtful: boolean;
  #first: { name: string; cells: Set<string> } | undefined;
  #warned = false;

  constructor(options: InputOptions) {
    this.options = options;
    this.#doubtful = options.header === undefined;
  }

  /** Takes each input as it is opened. */
  see(input: Input): void {
    const cells = input.kind === 'table' ? input.layout.header?.cells : undefined;
    if (cells === undefined || !this.#doubtful || this.#warned) return;
    const { name } = input.position;
    this.options = { ...this.options, header: true };
    this.#first ??= { name, cells: new Set(cells.map(looseName)) };
    const first = this.#first;
    if (2 * cells.filter((cell) => first.cells.has(looseName(cell))).length > Math.min(cells.length, first.cells.size))
      return;
    this.#warned = true;
    this.options.warn(
      `${name} starts with ${listNames(cells)}, unlike ${first.name}, and each first row was taken as a header. ` +
        `If they are data, pass ${option('header', false)}.`,
    );
  }
}
