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

/** Makes an object from the values of its fields, which start at `items[at]`. */
type Assembler = (items: readonly unknown[], at: number) => unknown;

/** Makes the objects of one file's shapes. Damaged bytes make it throw plain errors. */
export class ObjectMaker {
  readonly #shapes: Shapes;
  readonly #assemblers: Assembler[] = [];

  constructor(shapes: Shapes) {
    this.#shapes = shapes;
  }

  /** The number of the shape whose object starts at `bytes[start]`. */
  static shapeAt(bytes: Uint8Array, start: number): number {
    const first = bytes[start] - FIRST_SHAPE;
    return first < SHORT_SHAPES ? first : first + bytes[start + 1] * SHORT_SHAPES;
  }

  /** How many fields a shape has. */
  fieldCount(shape: number): number {
    const names = this.#shapes[shape];
    if (names === undefined) throw new Error('its shape is unknown');
    return names.length;
  }

  /** An object of a known shape, with the values from `items[at]` on. */
  make(shape: number, items: readonly unknown[], at: number): unknown {
    this.#assemblers[shape] ??= makeAssembler(this.#shapes[shape]);
    return this.#assemblers[shape](items, at);
  }
}

/** An object literal is allocated whole, with its final layout; adding fields by name is several times slower. */
function makeAssembler(names: readonly string[]): Assembler {
  const literal = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(String(name)));
  try {
    const fields = names.map((name, index) => `${literal(name)}: items[at + ${index}]`);
    return new Function('items', 'at', `return { ${fields.join(', ')} };`) as Assembler;
  } catch {
    // The host forbids making code from strings.
    return (items, at) => Object.fromEntries(names.map((name, index) => [name, items[at + index]]));
  }
}
