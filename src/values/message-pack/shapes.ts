/** The field names of each kind of object, which are stored once instead of in every value. */
export type Shapes = string[][];

/** An object starts with its shape's number: this plus the number, or from the 33rd on, two bytes. */
export const FIRST_SHAPE = 0x40;
/** How many shapes are numbered with one byte. */
export const SHORT_SHAPES = 32;

/** Every thread that reads objects parses the shapes, so objects that are used as maps must not swell them. */
const MAX_SHAPES = 4096;
const MAX_SHAPE_CHARS = 1 << 19;

/** The shapes that start with some names. */
interface Branch {
  /** Of the shape that has just those. */
  number?: number;
  readonly next: Map<string, Branch>;
}

/** Numbers the shapes of one file, in the order first met. */
export class ShapeNumbers {
  readonly shapes: Shapes = [];
  readonly #root: Branch = { number: undefined, next: new Map() };
  #chars = 0;

  /** The number of the shape with these names, or `undefined` if it is new and there is no room for it. */
  numberOf(names: string[]): number | undefined {
    let branch: Branch | undefined = this.#root;
    for (let i = 0; i < names.length && branch !== undefined; i++) branch = branch.next.get(names[i]);
    return branch?.number ?? this.#add(names);
  }

  #add(names: string[]): number | undefined {
    const chars = names.reduce((sum, name) => sum + name.length + 3, this.#chars);
    if (this.shapes.length === MAX_SHAPES || chars > MAX_SHAPE_CHARS) return undefined;
    this.#chars = chars;
    let branch = this.#root;
    for (const name of names) {
      const next = branch.next.get(name) ?? { number: undefined, next: new Map() };
      branch.next.set(name, next);
      branch = next;
    }
    branch.number = this.shapes.push(names) - 1;
    return branch.number;
  }
}

/** Gives the values of an object's fields, one after another. */
export interface FieldSource {
  item(): unknown;
}

/** Makes the objects of one file's shapes. Damaged bytes make it throw plain errors. */
export class ObjectMaker {
  readonly #shapes: Shapes;
  readonly #assemblers: Maker<readonly unknown[]>[] = [];
  readonly #readers: Maker<FieldSource>[] = [];

  constructor(shapes: Shapes) {
    this.#shapes = shapes;
  }

  /** The number of the shape whose object starts at `bytes[start]`. */
  static shapeAt(bytes: Uint8Array, start: number): number {
    const first = bytes[start] - FIRST_SHAPE;
    return first < SHORT_SHAPES ? first : first + bytes[start + 1] * SHORT_SHAPES;
  }

  /** An object with the `count` values from `items[at]` on. */
  assemble(shape: number, items: readonly unknown[], at: number, count: number): unknown {
    const names = this.#shapes[shape];
    if (names?.length !== count) throw new Error('its fields do not fit its shape');
    this.#assemblers[shape] ??= compile(
      names,
      (field) => `from[at + ${field}]`,
      (from, index) => from[index],
    );
    return this.#assemblers[shape](items, at);
  }

  /** An object with the next values of `source`. */
  read(shape: number, source: FieldSource): unknown {
    const names = this.#shapes[shape];
    if (names === undefined) throw new Error('its shape is unknown');
    this.#readers[shape] ??= compile(
      names,
      () => 'from.item()',
      (from) => from.item(),
    );
    return this.#readers[shape](source, 0);
  }
}

type Maker<From> = (from: From, at: number) => unknown;

/**
 * An object literal is allocated whole, with its final layout; adding fields by name is several times slower. `code`
 * spells the value of a field, and `value` gives the same where the host forbids making code from strings.
 */
function compile<From>(names: readonly string[], code: (field: number) => string, value: Maker<From>): Maker<From> {
  const literal = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(String(name)));
  try {
    const fields = names.map((name, field) => `${literal(name)}: ${code(field)}`);
    return new Function('from', 'at', `return { ${fields.join(', ')} };`) as Maker<From>;
  } catch {
    return (from, at) => Object.fromEntries(names.map((name, field) => [name, value(from, at + field)]));
  }
}
