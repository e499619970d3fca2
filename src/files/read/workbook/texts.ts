import { ByteWriter } from '../../../values/byte-writer.js';

/** A list of texts that lies outside the heap, which a large workbook would otherwise fill. */
export class TextList {
  readonly #bytes = new ByteWriter(1 << 16);
  readonly #starts = new ByteWriter(1 << 12);
  length = 0;

  /** The size of all the texts, as UTF-8. */
  get bytes(): number {
    return this.#bytes.length;
  }

  push(text: string): void {
    const at = this.#starts.skip(4);
    this.#starts.view.setUint32(at, this.#bytes.length);
    this.#bytes.writeText(text.toWellFormed());
    this.length++;
  }

  /** The text at an index below `length`. */
  at(index: number): string {
    const { view } = this.#starts;
    const end = index + 1 < this.length ? view.getUint32(4 * index + 4) : this.#bytes.length;
    return this.#bytes.bytes.toString(undefined, view.getUint32(4 * index), end);
  }
}

/** Gathers a shared or an inline string: its runs of rich text, without the phonetic guides of Japanese. */
export class RichText {
  #text = '';
  #isPhonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.#isPhonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.#isPhonetic = false;
    else if (name === 't' && !this.#isPhonetic) this.#text += text;
  }

  /** The string so far, after which another begins. */
  take(): string {
    const text = this.#text;
    this.#text = '';
    return unescaped(text);
  }
}

/** A workbook writes what XML cannot hold as `_x000D_`. */
export function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}
