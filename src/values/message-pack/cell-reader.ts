import type { Cell } from '../spanned-object.js';
import type { TextBytes } from '../text-bytes.js';
import { ShapedReader } from './reader.js';
import type { ObjectMaker } from './shapes.js';

/** Reads the fields of objects into cells, and leaves their texts where they are. */
export class CellReader extends ShapedReader {
  readonly #source: TextBytes;

  constructor(source: TextBytes, objects: ObjectMaker) {
    super(source.bytes, source.bytes.length, objects);
    this.#source = source;
  }

  /** Reads the object from `start` up to `end`, which has a field for each of `cells`. It throws where `read` would. */
  readInto(cells: readonly Cell[], start: number, end: number): void {
    const source = this.#source;
    this.begin(start + 1, end);
    this.shape();
    for (let field = 0; field < cells.length; field++) {
      const length = this.textLength();
      if (length < 0) {
        cells[field].setValue(this.item());
        continue;
      }
      const at = this.skip(length);
      if (!source.isUtf8(at, at + length)) this.notText();
      cells[field].setText(source, at, at + length);
    }
    this.finish();
  }
}
