import type { ErrorCode } from '../../errors.js';
import { carryErrorClass } from '../../executor/thrown.js';

/** The longest record, in bytes. Far above real use, it stops an unclosed quote from swallowing all memory. */
export const MAX_RECORD_BYTES = 64 * 1024 * 1024;

/** How deep JSON may nest. */
export const MAX_NESTING = 256;

/**
 * Something wrong on a line of a chunk. Whoever reads a chunk does not know where in the file it lies, since counting
 * lines ahead of the readers would cost a pass over every byte; `Position` turns this into a `LookasideError`.
 */
export class LineFault extends Error {
  readonly code: ErrorCode;
  /** How many lines after the chunk's first. */
  line: number;

  constructor(code: ErrorCode, message: string, line = 0) {
    super(message);
    this.code = code;
    this.line = line;
  }
}

carryErrorClass(LineFault);

/** Moves a fault `lines` further down. Other errors pass unchanged. */
export function shifted(error: unknown, lines: number): unknown {
  if (error instanceof LineFault) error.line += lines;
  return error;
}

/** Text from the input, fit for a message: short, quoted and with its control characters escaped. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text);
}

/** A count with its noun: `1 row`, `1,200 rows`. */
export function counted(count: number, one: string, many = `${one}s`): string {
  // toLocaleString would load ICU's number data, which takes longer than a small command.
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

/** The cell or word around `at`, to show in a message. */
export function excerpt(text: string, at: number): string {
  const before = /[^\r\n\t,;"]*$/.exec(text.slice(Math.max(0, at - 20), at))?.[0];
  return `${before}${/^[^\r\n\t,;"]*/.exec(text.slice(at, at + 20))?.[0]}`;
}
