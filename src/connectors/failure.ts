import { LookasideError, messageOf } from '../errors.js';

/** Puts `error` in context: "Cannot `action`: its message. `outcome`". Ours keep their code; a client's become `IO`. */
export function failure(action: string, error: unknown, outcome = ''): LookasideError {
  const ours = error instanceof LookasideError;
  const message = `Cannot ${action}: ${messageOf(error).replace(/\.?\s*$/, '.')} ${outcome}`.trimEnd();
  return new LookasideError(ours ? error.code : 'IO', message, { cause: ours ? (error.cause ?? error) : error });
}

/** The error for data that its destination cannot hold. `failure` adds where it was going. */
export function badInput(message: string): LookasideError {
  return new LookasideError('BAD_INPUT', message);
}
