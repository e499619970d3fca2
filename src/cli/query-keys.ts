import { MappedDictionary } from '../dictionary/dictionary.js';
import { joinKey, type KeyShape } from '../dictionary/key-parts.js';
import { KeyPacker } from '../dictionary/packed-keys.js';
import type { Key } from '../dictionary/types.js';
import { LookasideError } from '../errors.js';
import { counted, quoted } from '../files/read/faults.js';
import { respell } from '../lookup/spelling.js';

/** Reads the text of a command's queries as keys of one dictionary, whose parts have tabs between them. */
export class QueryKeys {
  readonly #shape: KeyShape;
  #packer: KeyPacker | undefined;

  /** With `prose`, the last part is running text, and may hold tabs of its own. */
  constructor(
    private readonly dictionary: MappedDictionary,
    private readonly options: { hex?: boolean; prose?: boolean } = {},
  ) {
    this.#shape = MappedDictionary.readerOf(dictionary).description;
  }

  /** The text of each of a query's parts. */
  split(query: string): string[] {
    const { keyParts } = this.#shape;
    if (keyParts === 1) return [query];
    const parts = query.split('\t');
    if (this.options.prose && parts.length > keyParts) parts.push(parts.splice(keyParts - 1).join('\t'));
    if (parts.length === keyParts) return parts;
    throw new LookasideError(
      'BAD_INPUT',
      `${quoted(query)} has ${counted(parts.length, 'part')}, and the dictionary's keys have ${keyParts}. ` +
        "Put one tab between each two, as in $'PL\\tKraków'.",
    );
  }

  /** The key as it is written. */
  exact(query: string): Key | Key[] {
    return asKey(this.options.hex ? this.split(query).map(fromHex) : this.split(query));
  }

  /** The key without its stray spaces, or in the other Unicode form, unless the dictionary has it as it is. */
  tidy(query: string): Key | Key[] {
    if (this.options.hex) return this.exact(query);
    return asKey(respell(this.split(query), true, (parts) => this.dictionary.has(asKey(parts))));
  }

  /** Whether the query is a point that cannot be read. */
  isUnreadable(query: string): boolean {
    if (this.#shape.ranges === undefined) return false;
    this.#packer ??= new KeyPacker();
    this.#packer.clear();
    this.#packer.add(joinKey('query', this.tidy(query), this.#shape));
    return MappedDictionary.readerOf(this.dictionary).lookUp(this.#packer).unreadable(0);
  }
}

function asKey(parts: Key[]): Key | Key[] {
  return parts.length === 1 ? parts[0] : parts;
}

function fromHex(query: string): Uint8Array {
  const bytes = Buffer.from(query.trim(), 'hex');
  if (2 * bytes.length === query.trim().length) return bytes;
  throw new LookasideError(
    'BAD_INPUT',
    `${quoted(query)} is not hexadecimal. Give two digits a byte, or leave --hex out.`,
  );
}
