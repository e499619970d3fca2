import { ByteWriter } from '../../../values/byte-writer.js';
import { writeShortNumber } from '../../../values/short-number.js';
import type { Cell, SpannedObject } from '../../../values/spanned-object.js';
import { TextBytes } from '../../../values/text-bytes.js';
import * as ascii from '../text/bytes.js';
import { plainJson } from './stringify.js';

const { BACKSLASH, CLOSE_OBJECT, OPEN_OBJECT, QUOTE } = ascii;

/** The fields of a `SpannedObject`, each with all that goes before its value. */
export type JsonLayout = { label: TextBytes; cell: Cell }[];

/** What goes before the value of a field: a comma unless it is the `first`, its name and a colon. */
export function labelOf(name: string, first: boolean): TextBytes {
  return new TextBytes(Buffer.from(`${first ? '' : ','}${JSON.stringify(name)}:`));
}

/** Prepares for `JsonWriter.object`. */
export function jsonLayout({ names, cells }: SpannedObject): JsonLayout {
  return names.map((name, field) => ({ label: labelOf(name, field === 0), cell: cells[field] }));
}

/** Writes what `plainJson` gives, as UTF-8. Text that needs no escape is copied. */
export class JsonWriter extends ByteWriter {
  value(value: unknown): void {
    if (typeof value !== 'number' || !writeShortNumber(value, this)) this.writeText(plainJson(value));
  }

  text(source: TextBytes, start: number, end: number): void {
    this.reserve(end - start + 2);
    this.bytes[this.length++] = QUOTE;
    if (source.copyIfPlain(start, end, BACKSLASH, this)) {
      this.bytes[this.length++] = QUOTE;
    } else {
      this.length--;
      this.value(source.text(start, end));
    }
  }

  object(layout: JsonLayout): void {
    this.writeByte(OPEN_OBJECT);
    for (let field = 0; field < layout.length; field++) {
      const { label, cell } = layout[field];
      label.copy(0, label.bytes.length, this);
      if (cell.source) this.text(cell.source, cell.start, cell.end);
      else this.value(cell.value);
    }
    this.writeByte(CLOSE_OBJECT);
  }
}
