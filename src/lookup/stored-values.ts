import { LARGE_VALUE_BYTES } from '../dictionary/large-values.js';
import type { Reader } from '../dictionary/reader.js';
import type { Rows } from '../dictionary/rows.js';
import { CellReader } from '../values/message-pack/cell-reader.js';
import { ObjectMaker } from '../values/message-pack/shapes.js';
import { Cell, SpannedObject } from '../values/spanned-object.js';
import { Tag } from '../values/tags.js';
import { TextBytes } from '../values/text-bytes.js';
import { pickFields } from './added-values.js';
import type { CheckedLookup } from './check.js';

const { MessagePack, Text } = Tag;

/** The cells of all the fields of a shape, and what a writer made of those that the lookup adds. */
interface Shaped<Layout> {
  cells: Cell[];
  layout: Layout | undefined;
}

/**
 * The commonest values of one lookup, texts and objects, for a writer that copies their bytes. Whatever it declines,
 * a damaged value included, is to be asked of `AddedValues`.
 */
export class StoredValues<Layout> {
  /** The bytes of the batch's rows. */
  source!: TextBytes;
  readonly #reader: Reader;
  readonly #fields: string[] | undefined;
  readonly #layOut: (object: SpannedObject) => Layout | undefined;
  /** By shard, and then by the number of the shape. */
  readonly #shapes: Shaped<Layout>[][] = [];
  #readers: CellReader[] = [];
  #rows!: Rows;
  /** Whether the batch's keys and values are UTF-8 together, which is far quicker to see than for each. */
  #allText: boolean | undefined;

  /** `layOut` is called once for each shape, and may decline it. */
  constructor({ fields }: CheckedLookup, reader: Reader, layOut: (object: SpannedObject) => Layout | undefined) {
    this.#reader = reader;
    this.#fields = fields;
    this.#layOut = layOut;
  }

  /** Moves to the rows of another batch. */
  use(rows: Rows): void {
    this.#rows = rows;
    this.source = new TextBytes(rows.bytes.subarray(0, rows.length));
    this.#allText = undefined;
    this.#readers = [];
  }

  /** Whether the row's value is text, and its bytes in `source` are that text. */
  isText(row: number): boolean {
    const rows = this.#rows;
    const { source } = this;
    if (rows.tag(row) !== Text) return false;
    const start = rows.valueStart(row);
    const end = rows.valueEnd(row);
    this.#allText ??= source.isUtf8(rows.keyStart(0), rows.length);
    return (this.#allText && source.isBoundary(start) && source.isBoundary(end)) || source.isUtf8(start, end);
  }

  /** If the row's value is an object: the layout of its shape, whose cells then hold its fields. */
  object(row: number): Layout | undefined {
    const rows = this.#rows;
    const start = rows.valueStart(row);
    const end = rows.valueEnd(row);
    if (rows.tag(row) !== MessagePack || end - start >= LARGE_VALUE_BYTES) return undefined;
    if (!ObjectMaker.startsAt(rows.bytes, start, end)) return undefined;
    const part = rows.part(row);
    const shape = ObjectMaker.shapeAt(rows.bytes, start);
    try {
      const { cells, layout } = this.#shapes[part]?.[shape] ?? this.#learn(part, shape);
      this.#readers[part] ??= new CellReader(this.source, this.#reader.results.decoder(part).objects);
      if (layout !== undefined) this.#readers[part].readInto(cells, start, end);
      return layout;
    } catch {
      // Decoding it fails too, and says why.
      return undefined;
    }
  }

  #learn(part: number, shape: number): Shaped<Layout> {
    const cells: Cell[] = [];
    const item = () => cells[cells.push(new Cell()) - 1];
    const whole = this.#reader.results.decoder(part).objects.read(shape, { item });
    const model = pickFields(whole, this.#fields) as Record<string, Cell>;
    this.#shapes[part] ??= [];
    this.#shapes[part][shape] = { cells, layout: this.#layOut(new SpannedObject(model)) };
    return this.#shapes[part][shape];
  }
}
