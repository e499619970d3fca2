import { LookasideError, messageOf } from '../../../errors.js';

/** Real tables shrink some 5 to 30 times. A file made to exhaust its reader grows a thousand times, or far more. */
const MAX_RATIO = 200;
/** Below this size the ratio does no harm. */
const HARMLESS_BYTES = 256 * 1024 * 1024;

/** Whether `packed` bytes may unpack to `unpacked`, however large that is. */
export function isInProportion(packed: number, unpacked: number): boolean {
  return unpacked <= MAX_RATIO * packed;
}

/** Refuses a file of which `packed` bytes unpack to `unpacked`, if that is out of all proportion. */
export function checkRatio(name: string, packed: number, unpacked: number): void {
  if (unpacked <= HARMLESS_BYTES || isInProportion(packed, unpacked)) return;
  const size = `more than ${HARMLESS_BYTES / 2 ** 20} MiB and ${MAX_RATIO} times its size`;
  throw new LookasideError('LIMIT', `${name} unpacks to ${size}. If you trust it, unpack it first.`);
}

/** The error for a packed file that its library gave up on. */
export function damaged(name: string, kind: string, cause: unknown): LookasideError {
  const message = `${name} is a damaged or incomplete ${kind} file (${messageOf(cause)}). Fetch or pack it again.`;
  return new LookasideError('CORRUPT', message, { cause });
}
