/** What is done to each line before it is parsed: comments go, and aligned columns get tabs. Line ends all stay. */
import { ByteStream } from './byte-stream.js';
import { afterLastLine } from './bytes.js';
import { chunksOf } from './chunks.js';

const CHUNK_BYTES = 256 * 1024;

/** What the user has said about the lines. */
export interface LineOptions {
  /** What starts a comment. */
  comments?: readonly string[];
  /** Whether any run of spaces and tabs separates two cells. */
  aligned?: boolean;
}

/** What a comment must be told from. */
export interface LineSyntax {
  /** The character between cells, where a cell may hold spaces. */
  delimiter?: string;
  /** The characters after which, as at the start of a line, a quote opens quoted text. Absent where quotes are text. */
  quotesAfter?: string;
  /** Whether quoted text may hold line ends, and whether a backslash escapes in it. */
  multiline?: boolean;
  backslashes?: boolean;
}

/** `stream` with its lines filtered; itself, if there is nothing to do. */
export function filterLines(stream: ByteStream, options: LineOptions, syntax: LineSyntax): ByteStream {
  if (!options.comments?.length && !options.aligned) return stream;
  const filter = new LineFilter(options, syntax);
  async function* pieces(): AsyncGenerator<Buffer> {
    for await (const chunk of chunksOf(stream, afterLastLine, CHUNK_BYTES)) yield filter.run(chunk);
  }
  return new ByteStream(pieces(), stream.live);
}

/** The start of a file without its comments, as far as they can be told before its syntax is known. */
export function withoutComments(sample: Buffer, { comments }: LineOptions): Buffer {
  return comments?.length ? new LineFilter({ comments }, { delimiter: '\t' }).run(sample) : sample;
}

class LineFilter {
  readonly #comments: readonly string[];
  readonly #aligned: boolean;
  readonly #syntax: LineSyntax;
  /** Whether the last line ended inside quotes. */
  #quoted = false;

  constructor({ comments = [], aligned = false }: LineOptions, syntax: LineSyntax) {
    this.#comments = comments;
    this.#aligned = aligned;
    this.#syntax = syntax;
  }

  /** Takes whole lines. */
  run(chunk: Buffer): Buffer {
    const filtered = chunk.toString().replace(/[^\r\n]+/g, (line) => {
      const kept = this.#uncommented(line);
      return this.#aligned ? kept.trim().replace(/[ \t]+/g, '\t') : kept;
    });
    return Buffer.from(filtered);
  }

  #uncommented(line: string): string {
    const { quotesAfter, multiline, backslashes } = this.#syntax;
    if (!multiline) this.#quoted = false;
    if (!line.includes('"') && !this.#comments.some((mark) => line.includes(mark))) return line;
    /** The last character that was not a space. */
    let last = this.#quoted ? '"' : '';
    for (let at = 0; at < line.length; at++) {
      const character = line[at];
      if (this.#quoted) {
        if (character === '"' ? line[at + 1] === '"' : character === '\\' && backslashes) at++;
        else this.#quoted = character !== '"';
      } else if (this.#startsComment(line, at, last === '')) {
        return line.slice(0, at).trimEnd();
      } else if (character === '"') {
        this.#quoted = quotesAfter?.includes(last) ?? false;
      }
      if (character !== ' ' || quotesAfter === ' ') last = character;
    }
    return line;
  }

  /** A mark starts a comment first in its line, or after a blank: that of `C#` or `http://` is part of a word. */
  #startsComment(line: string, at: number, first: boolean): boolean {
    if (!first && line[at - 1] !== ' ' && line[at - 1] !== '\t') return false;
    const mark = this.#comments.find((each) => line.startsWith(each, at));
    const { delimiter } = this.#syntax;
    if (mark === undefined || first || delimiter === undefined) return mark !== undefined;
    // A cell that is `#fff`, or that holds `Flat #5` and has others after it, is no comment either.
    return (line[at + mark.length] ?? ' ') === ' ' || !line.includes(delimiter, at - 1);
  }
}
