import { createReadStream } from 'node:fs';
import { type FileHandle, open, stat, writeFile } from 'node:fs/promises';
import { addAbortSignal, type Readable } from 'node:stream';
import { fromSystemError, LookasideError } from '../../../errors.js';
import { wordingOf } from '../../../remedies.js';
import { openScratchFile } from '../scratch-file.js';
import { ByteStream } from './byte-stream.js';
import { EMPTY, LF } from './bytes.js';

/** How much is read, or unpacked, at a time. */
export const READ_BYTES = 512 * 1024;
const LEAST_READ_BYTES = 4096;

/** Enough for the header of a tar file, which has the latest signature. */
const SIGNATURE_BYTES = 512;

/** How much more is unpacked after an error, to see whether damage caused it. This takes about a second. */
const CHECKED_BYTES = 256 * 1024 * 1024;

/** The path that stands for standard input, or for a program's stream. */
export const STDIN = '-';

/** Where bytes come from, other than by a path. */
export interface SourceOptions {
  /** What the path `STDIN` reads, and what messages call it. */
  stdin?: Readable;
  stdinName?: string;
  signal?: AbortSignal;
}

/** The bytes of a file or a stream. Unpacking it replaces them with what it holds. */
export class Source {
  /** The name for messages. */
  readonly name: string;
  /** The size as stored, known for a regular file only. */
  readonly size: number | undefined;
  /** The name whose extension hints at the format: inside an archive, that of its file. */
  contentName: string;
  /** Whether the bytes are a sheet of a workbook, as CSV. */
  isSheet = false;
  /** A sentence for any error about the content, where another choice would have given other content. */
  advice: string | undefined;
  bytes: ByteStream;
  /** The start of `bytes`. */
  signature = EMPTY;
  /** How much of `size` has been read. */
  progress = (): number => this.#read;
  #read = 0;
  #unpacked = false;
  readonly #closers: (() => unknown)[] = [];

  private constructor(name: string, size: number | undefined, stream: Readable, signal: AbortSignal | undefined) {
    this.name = this.contentName = name;
    this.size = size;
    this.bytes = new ByteStream(this.#piecesOf(stream, signal));
    this.onClose(() => stream.destroy());
    if (signal) addAbortSignal(signal, stream);
  }

  /** Opens `path`. Nothing is read before `sniff`. */
  static async open(path: string, { stdin, stdinName = 'standard input', signal }: SourceOptions): Promise<Source> {
    if (path === STDIN && stdin) return new Source(stdinName, undefined, stdin, signal);
    const stats = await stat(path).catch((error) => {
      throw fromSystemError(error, `read ${path}`);
    });
    const size = stats.isFile() ? stats.size : undefined;
    // Each read allocates this much, and among thousands of small files large buffers would keep the collector busy.
    const highWaterMark = Math.min(READ_BYTES, Math.max(size ?? Infinity, LEAST_READ_BYTES));
    return new Source(path, size, createReadStream(path, { highWaterMark }), signal);
  }

  /** Reads the `signature`. */
  async sniff(): Promise<void> {
    this.signature = await this.bytes.peek((start) => start.length >= SIGNATURE_BYTES || start.includes(LF));
  }

  /** Goes on with what the bytes unpack to. */
  async replace(pieces: AsyncIterable<Buffer>, contentName: string): Promise<void> {
    this.bytes = new ByteStream(pieces);
    this.contentName = contentName;
    this.#unpacked = true;
    await this.sniff();
  }

  /** The bytes as a file, for a format whose index is at its end. A stream has to be put down first. */
  async asFile(): Promise<FileHandle> {
    const streamed = this.size === undefined || this.#unpacked;
    try {
      const file = await (streamed ? openScratchFile() : open(this.name));
      this.onClose(() => file.close().catch(() => undefined));
      if (streamed) await writeFile(file, this.bytes);
      return file;
    } catch (error) {
      throw fromSystemError(error, streamed ? `copy ${this.name} to the temporary folder` : `read ${this.name}`);
    }
  }

  /** The error to report for `error`. Damage in a packed file shows as bad rows first, and in its checksum last. */
  readonly explain = async (error: unknown): Promise<unknown> => {
    if (!(error instanceof LookasideError) || !['BAD_INPUT', 'BAD_FORMAT'].includes(error.code)) return error;
    if (this.advice) return new LookasideError(error.code, `${wordingOf(error)} ${this.advice}`);
    if (!this.#unpacked || this.size === undefined) return error;
    try {
      let checked = 0;
      for await (const piece of this.bytes) {
        checked += piece.length;
        if (checked > CHECKED_BYTES) break;
      }
    } catch (damage) {
      if (damage instanceof LookasideError && damage.code === 'CORRUPT') return damage;
    }
    return error;
  };

  /** Has `close` call `closer`. */
  onClose(closer: () => unknown): void {
    this.#closers.push(closer);
  }

  /** Frees all that reading took, and fails a read that is waiting. */
  readonly close = async (): Promise<void> => {
    await Promise.all(this.#closers.splice(0).map((closer) => closer()));
  };

  async *#piecesOf(stream: AsyncIterable<Buffer>, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
    try {
      for await (const piece of stream) {
        this.#read += piece.length;
        yield piece;
      }
    } catch (error) {
      throw signal?.aborted ? signal.reason : fromSystemError(error, `read ${this.name}`);
    }
  }
}
