import type { SchemaTree } from 'hyparquet';
import { plainText } from '../json/stringify.js';
import { NONE, type Tape } from '../json/tape.js';
import { Members, valueOfToken } from '../json/tokens.js';
import { QUOTE } from '../text/bytes.js';
import { type Levels, written } from './column-chunks.js';
import type { Pages } from './pages.js';
import { TextPages } from './text-pages.js';

/**
 * Deals JSON values out to the leaves of a schema that `Shape` made of them. Each leaf notes two levels for every value
 * or gap: at which list above it something repeats, and how many of the nodes above it are there.
 */
export class Shredder {
  /** Those beneath this node, in the order of their column chunks. */
  readonly leaves: Leaf[];
  /** Of the latest object that it took, whether or not they are columns. */
  readonly members: Members;
  readonly #children: Shredder[];
  /** The levels of this node when it is there. */
  readonly #definition: number;
  readonly #repetition: number;
  readonly #isList: boolean;

  /** `path` leads from the schema's root to the node. */
  constructor(path: SchemaTree[]) {
    const { element, children } = path[path.length - 1];
    this.#definition = path.length - 1;
    this.#repetition = path.filter((node) => node.element.repetition_type === 'REPEATED').length;
    this.#isList = element.converted_type === 'LIST';
    this.#children = this.#isList
      ? [new Shredder([...path, children[0], children[0].children[0]])]
      : children.map((child) => new Shredder([...path, child]));
    this.members = new Members(children.map((child) => child.element.name));
    this.leaves = element.type ? [new Leaf(path)] : this.#children.flatMap((child) => child.leaves);
  }

  /** Takes a token, or a gap for `NONE`. */
  add(tape: Tape, token: number, repetition = 0): void {
    const children = this.#children;
    if (token === NONE || tape.isNull(token)) {
      this.#addGap(repetition, this.#definition - 1);
    } else if (children.length === 0) {
      this.leaves[0].add(tape, token, repetition);
    } else if (this.#isList) {
      if (tape.after(token) === token + 1) this.#addGap(repetition, this.#definition);
      for (let item = token + 1; item < tape.after(token); item = tape.after(item)) {
        children[0].add(tape, item, item === token + 1 ? repetition : this.#repetition + 1);
      }
    } else {
      this.members.match(tape, token);
      for (let at = 0; at < children.length; at++) children[at].add(tape, this.members.found[at], repetition);
    }
  }

  #addGap(repetition: number, definition: number): void {
    for (const leaf of this.leaves) leaf.addGap(repetition, definition);
  }
}

class Leaf {
  readonly #path: SchemaTree[];
  readonly #levels: Levels;
  /** Text goes from bytes to bytes. Whatever else is gathered in `#values`, with `null` for a gap. */
  readonly #texts: TextPages | undefined;
  readonly #values: unknown[] = [];
  readonly #isLong: boolean;

  constructor(path: SchemaTree[]) {
    const { type } = path[path.length - 1].element;
    this.#path = path;
    this.#levels = { definitionLevels: [], repetitionLevels: [], maxDefinitionLevel: path.length - 1 };
    this.#texts = type === 'BYTE_ARRAY' ? new TextPages() : undefined;
    this.#isLong = type === 'INT64';
  }

  add(tape: Tape, token: number, repetition: number): void {
    this.#levels.repetitionLevels.push(repetition);
    this.#levels.definitionLevels.push(this.#levels.maxDefinitionLevel);
    if (this.#texts && tape.opener(token) === QUOTE && !tape.isEscaped(token)) {
      this.#texts.addSpan(tape.bytes, tape.start(token) + 1, tape.end(token) - 1);
      return;
    }
    const value = valueOfToken(tape, token);
    if (this.#texts) this.#texts.add(plainText(value));
    else this.#values.push(this.#isLong ? BigInt(value as number) : value);
  }

  addGap(repetition: number, definition: number): void {
    this.#levels.repetitionLevels.push(repetition);
    this.#levels.definitionLevels.push(definition);
    if (!this.#texts) this.#values.push(null);
  }

  pages(): Pages {
    const path = this.#path;
    if (this.#texts) return this.#texts.pages(path, this.#levels);
    return written(path, path[path.length - 1].element, true, { ...this.#levels, values: this.#values });
  }
}
