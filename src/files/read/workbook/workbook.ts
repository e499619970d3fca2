import { posix } from 'node:path';
import { LookasideError, messageOf } from '../../../errors.js';
import type { ZipArchive } from '../archives/zip-archive.js';
import { ByteStream } from '../text/byte-stream.js';
import { builtInFormat, formatOfCode, type NumberFormat } from './cells.js';
import { RichText, TextList, unescaped } from './texts.js';
import { parseXml, withoutEntities, type XmlHandler } from './xml.js';

/** The most that the shared strings, or the rows of a sheet, may come to. */
const MAX_TEXT_BYTES = 1024 * 1024 * 1024;

/** A sheet, as the workbook lists it. */
export interface Sheet {
  name: string;
  /** The part with its cells. A chart has none. */
  path: string | undefined;
  isHidden: boolean;
}

/** The parts of a workbook that all its sheets refer to (ECMA-376, 18.2). */
export class Workbook {
  readonly sheets: Sheet[] = [];
  readonly strings = new TextList();
  /** By the index of a cell's style. */
  readonly formats: NumberFormat[] = [];
  is1904 = false;
  /** Whether its writer asks that formulas be calculated on opening, as a program does that cannot. */
  isUncalculated = false;

  constructor(
    readonly name: string,
    readonly archive: ZipArchive,
    readonly signal: AbortSignal | undefined,
  ) {}

  /** Reads them, starting from the part at `main`. */
  async load(main: string): Promise<void> {
    const folder = posix.dirname(main);
    const related = await this.#relationships(folder, posix.basename(main));
    await this.parse(main, {
      open: (name, attributes) => {
        const given = attributes();
        if (name === 'workbookPr') this.is1904 ||= isTrue(given.date1904);
        if (name === 'calcPr') this.isUncalculated = isTrue(given.fullCalcOnLoad);
        if (name !== 'sheet') return;
        const [, id] = Object.entries(given).find(([key]) => key.endsWith(':id')) ?? [];
        const path = related.find((part) => part.id === id && part.type === 'worksheet')?.path;
        const isHidden = /hidden/i.test(given.state ?? '');
        this.sheets.push({ name: unescaped(withoutEntities(given.name)), path, isHidden });
      },
    });
    const [styles, strings] = ['styles', 'sharedStrings'].map(
      (type) => related.find((part) => part.type === type)?.path ?? posix.join(folder, `${type}.xml`),
    );
    if (this.archive.find(styles)) await this.#readFormats(styles);
    if (this.archive.find(strings)) await this.#readStrings(strings);
  }

  /** Parses the part at `path`. */
  async parse(path: string, handler: XmlHandler): Promise<void> {
    const entry = this.archive.find(path);
    if (entry === undefined) throw this.unreadable(`it lacks ${path}`);
    const stream = new ByteStream(this.archive.read(entry));
    try {
      await parseXml(stream, handler, this.signal);
    } catch (error) {
      if (error instanceof LookasideError || this.signal?.aborted) throw error;
      // If damage is the cause, the checksum at the end will say so.
      for await (const _ of stream) this.signal?.throwIfAborted();
      throw this.unreadable(`${path}: ${messageOf(error)}`);
    }
  }

  /** Adds to the shared strings, or to the rows of a sheet. */
  keep(list: TextList, text: string): void {
    list.push(text);
    if (list.bytes + 4 * list.length > MAX_TEXT_BYTES) throw this.tooLarge('more than 1 GiB of text');
  }

  /** The error for a workbook that passes a limit. */
  tooLarge(excess: string): LookasideError {
    return new LookasideError('LIMIT', `${this.name} holds ${excess}. Save the sheet as CSV.`);
  }

  /** The error for a workbook that is not as the standard has it. */
  unreadable(problem: string): LookasideError {
    const message = `${this.name} cannot be read as a workbook (${problem}). Save it again, or as CSV.`;
    return new LookasideError('BAD_FORMAT', message);
  }

  async #relationships(folder: string, file: string): Promise<{ id?: string; type: string; path: string }[]> {
    const related: { id?: string; type: string; path: string }[] = [];
    await this.parse(posix.join(folder, '_rels', `${file}.rels`), {
      open(name, attributes) {
        if (name !== 'Relationship') return;
        const { Id: id, Type = '', Target } = attributes();
        const path = posix.resolve('/', folder, withoutEntities(Target).replaceAll('\\', '/')).slice(1);
        related.push({ id, type: posix.basename(Type), path });
      },
    });
    return related;
  }

  #readFormats(path: string): Promise<void> {
    const spelled = new Map<number, NumberFormat>();
    // Conditional formats have elements of the same names, which are not the cells' own.
    let list = '';
    return this.parse(path, {
      open: (name, attributes) => {
        if (/^(numFmts|cellXfs|cellStyleXfs|dxfs)$/.test(name)) list = name;
        const { numFmtId, formatCode } = attributes();
        const id = Number(numFmtId);
        if (list === 'numFmts' && name === 'numFmt') spelled.set(id, formatOfCode(withoutEntities(formatCode)));
        if (list === 'cellXfs' && name === 'xf') this.formats.push(spelled.get(id) ?? builtInFormat(id));
      },
    });
  }

  #readStrings(path: string): Promise<void> {
    const rich = new RichText();
    return this.parse(path, {
      open: (name) => rich.open(name),
      close: (name, text) => (name === 'si' ? this.keep(this.strings, rich.take()) : rich.close(name, text)),
    });
  }
}

function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}
