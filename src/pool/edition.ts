import { checkName, checkObject, show } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { checkPath, openReader } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import { LookasideError } from '../errors.js';
import type { Listed } from './messages.js';
import type { PoolOptions } from './types.js';

/**
 * One version of each of a pool's dictionaries. A request holds its edition until its reply is decoded: that keeps
 * the handles good for the worker, and rows can only be decoded by the file that they came from.
 */
export class Edition {
  /** What a worker needs to open the same mappings. */
  readonly listing: string;
  readonly #readers = new Map<string, Reader>();
  #holders = 1;

  /** Opens the dictionaries, for one holder. Those that are open already get a reference of their own. */
  constructor(dictionaries: PoolOptions['dictionaries']) {
    try {
      for (const [name, source] of Object.entries(checkObject('dictionaries', dictionaries))) {
        this.#readers.set(name, openSource(`dictionaries.${name}`, source));
      }
    } catch (error) {
      this.release();
      throw error;
    }
    this.listing = JSON.stringify([...this.#readers].map(([name, it]): Listed => [name, it.handle, it.options]));
  }

  /** The dictionary `name`, or an error that lists the names. */
  reader(name: string): Reader {
    const reader = this.#readers.get(checkName("a dictionary's name", name));
    if (reader) return reader;
    const names = [...this.#readers.keys()].map(show).join(', ') || 'none';
    throw new LookasideError('NOT_FOUND', `The pool has no dictionary named ${show(name)}. It has ${names}.`);
  }

  /** A new edition, in which `name` is `replacement`. */
  with(name: string, replacement: MappedDictionary): Edition {
    const others = [...this.#readers].map(([each, reader]) => [each, new MappedDictionary(reader)]);
    return new Edition({ ...Object.fromEntries(others), [name]: replacement });
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders === 0) for (const reader of this.#readers.values()) reader.close();
  }
}

function openSource(label: string, source: unknown): Reader {
  if (!(source instanceof MappedDictionary)) return openReader(checkPath(label, source));
  const { handle, options } = MappedDictionary.readerOf(source);
  return openReader(handle, options);
}
