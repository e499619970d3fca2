import { forCode, keepWording } from './remedies.js';

/** What went wrong, for programs. The message says the same for people. */
export type ErrorCode =
  | 'NOT_FOUND'
  | 'BAD_FORMAT'
  | 'CORRUPT'
  | 'FILE_CHANGED'
  | 'CLOSED'
  | 'UNSUPPORTED'
  | 'DUPLICATE_KEY'
  | 'BAD_INPUT'
  | 'LIMIT'
  | 'IO'
  | 'TASK_FAILED';

/** Every failure other than a wrong argument (`TypeError`, `RangeError`) or an abort (the signal's reason). */
export class LookasideError extends Error {
  /** The kind of failure. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(forCode(message), options);
    keepWording(this, message);
    this.code = code;
  }
}
LookasideError.prototype.name = 'LookasideError';

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node.js system error, such as `'ENOENT'`. */
export function systemCode(error: unknown): string | undefined {
  return error instanceof Error && 'syscall' in error && 'code' in error ? String(error.code) : undefined;
}

/** Turns a system error met while trying to `action` (say, `read a.csv`) into ours. Other errors pass unchanged. */
export function fromSystemError(error: unknown, action: string): unknown {
  const code = systemCode(error);
  if (code === undefined) return error;
  const missing = code === 'ENOENT' || code === 'ENOTDIR';
  return new LookasideError(missing ? 'NOT_FOUND' : 'IO', `Cannot ${action}: ${messageOf(error)}`, { cause: error });
}
