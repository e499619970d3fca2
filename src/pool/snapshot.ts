import { checkName, checkObject, show } from '../arguments.js';
import { MappedDictionary } from '../dictionary/dictionary.js';
import { checkPath, openReader } from '../dictionary/open.js';
import type { Reader } from '../dictionary/reader.js';
import { LookasideError } from '../errors.js';
import type { Listed } from './messages.js';

/** One version of one dictionary, which stays open while any snapshot has it. */
interface Version {
  reader: Reader;
  snapshots: number;
}

/**
 * One version of each of a pool's dictionaries. A call holds its snapshot until its reply is decoded: that keeps the
 * handles good for the worker, and rows can only be decoded by the file that they came from.
 */
export class Snapshot {
  /** What a worker needs to open the same mappings: `Listed[]` as JSON, which is quick to send and to compare. */
  readonly listing: string;
  readonly #versions: Map<string, Version>;
  #holders = 1;

  private constructor(versions: Map<string, Version>) {
    this.#versions = versions;
    for (const version of versions.values()) version.snapshots++;
    const listed = [...versions].map(([name, { reader }]): Listed => [name, reader.handle, reader.options]);
    this.listing = JSON.stringify(listed);
  }

  /** Opens the option `dictionaries`, for one holder. Those that are open already get a reference of their own. */
  static open(dictionaries: object): Snapshot {
    const versions = new Map<string, Version>();
    try {
      for (const [name, source] of Object.entries(checkObject('dictionaries', dictionaries))) {
        versions.set(name, { reader: openSource(`dictionaries.${name}`, source), snapshots: 0 });
      }
    } catch (error) {
      for (const { reader } of versions.values()) reader.close();
      throw error;
    }
    return new Snapshot(versions);
  }

  get names(): string[] {
    return [...this.#versions.keys()];
  }

  /** The dictionary `name`, or an error that lists the names. */
  reader(name: string): Reader {
    const version = this.#versions.get(checkName("a dictionary's name", name));
    if (version) return version.reader;
    const names = this.names.map(show).join(', ') || 'none';
    throw new LookasideError('NOT_FOUND', `The pool has no dictionary named ${show(name)}. It has ${names}.`);
  }

  /** A new snapshot, which takes `reader` over as `name`. It shares the others unread, since they may be damaged. */
  with(name: string, reader: Reader): Snapshot {
    return new Snapshot(new Map(this.#versions).set(name, { reader, snapshots: 0 }));
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  /** Says whether that was the last holder. */
  release(): boolean {
    if (--this.#holders > 0) return false;
    for (const version of this.#versions.values()) if (--version.snapshots === 0) version.reader.close();
    return true;
  }
}

function openSource(label: string, source: unknown): Reader {
  if (!(source instanceof MappedDictionary)) return openReader(checkPath(label, source));
  const { handle, options } = MappedDictionary.readerOf(source);
  return openReader(handle, options);
}
