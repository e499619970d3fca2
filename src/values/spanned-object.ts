import { TextBytes } from './text-bytes.js';

const NO_TEXT = new TextBytes(new Uint8Array(0));

/** One field of a `SpannedObject`: a span of UTF-8 if it has a `source`, and otherwise `value`. */
export class Cell {
  source: TextBytes | undefined = NO_TEXT;
  start = 0;
  end = 0;
  value: unknown = null;

  setText(source: TextBytes, start: number, end: number): void {
    // Storing a pointer costs a call to the collector, and mostly it is the same one.
    if (this.source !== source) this.source = source;
    this.start = start;
    this.end = end;
  }

  setValue(value: unknown): void {
    this.source = undefined;
    this.value = value;
  }

  /** As JavaScript has it. */
  get(): unknown {
    return this.source ? this.source.text(this.start, this.end) : this.value;
  }
}

/**
 * Stands for one object after another with the same names, whose texts stay in the bytes that they came in. A reader
 * fills its cells, and a writer copies from them, so a row passes from one format to another with no string made.
 */
export class SpannedObject {
  readonly names: string[];
  readonly cells: Cell[];

  /**
   * `model` has a cell for each name. It may have been through any code that picks or renames the fields of real
   * objects, and so has their order too.
   */
  constructor(model: Record<string, Cell>) {
    this.names = Object.keys(model);
    this.cells = Object.values(model);
  }

  /** The object that it stands for at present. */
  get(): Record<string, unknown> {
    const { names, cells } = this;
    // Assigning to this name would set the prototype, unless the field is there already.
    const object: Record<string, unknown> = names.includes('__proto__') ? this.#blank() : {};
    for (let field = 0; field < names.length; field++) object[names[field]] = cells[field].get();
    return object;
  }

  #blank(): Record<string, unknown> {
    return Object.fromEntries(this.names.map((name) => [name, null]));
  }
}
