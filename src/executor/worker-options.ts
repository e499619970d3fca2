/** How workers are started: with which of Node's flags, and how many fit in the address space. */
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { ResourceLimits } from 'node:worker_threads';
import { optionsChecker, wrongType } from '../arguments.js';

/** By default V8 reserves 512 MiB for each thread's compiled code, and aborts the process if it cannot. */
const SMALL_CODE_RANGE_MB = 32;
/** The rest of a worker: its stack, its arena of `malloc`, and a heap to begin with. */
const WORKER_MB = 192;
/** What is left for the calling thread to grow into. */
const SPARE_MB = 256;

const checkNames = optionsChecker<ResourceLimits>('resourceLimits', {
  maxOldGenerationSizeMb: true,
  maxYoungGenerationSizeMb: true,
  codeRangeSizeMb: true,
  stackSizeMb: true,
});

/** Checks the option `resourceLimits`, in which Node.js would ignore whatever is no number. */
export function checkResourceLimits(limits: ResourceLimits | undefined): ResourceLimits | undefined {
  if (limits === undefined) return undefined;
  for (const [name, size] of Object.entries(checkNames(limits, 'resourceLimits'))) {
    if (size === undefined || (typeof size === 'number' && size >= 0)) continue;
    throw wrongType(`resourceLimits.${name}`, 'a number of MiB', size);
  }
  return { ...limits };
}

/** How many workers to start, and their limits. */
export interface WorkerBudget {
  count: number;
  resourceLimits: ResourceLimits | undefined;
}

/**
 * What is `wanted`, or under a limit on the address space (`ulimit -v`) as many small workers as fit, perhaps none.
 * Those that are `starting` already have yet to take their share.
 */
export function fitAddressSpace(wanted: WorkerBudget, starting: number): WorkerBudget {
  const free = wanted.count > 0 ? freeAddressSpace() : Infinity;
  if (free === Infinity) return wanted;
  const codeRangeSizeMb = wanted.resourceLimits?.codeRangeSizeMb || SMALL_CODE_RANGE_MB;
  const each = WORKER_MB + codeRangeSizeMb + (wanted.resourceLimits?.stackSizeMb ?? 0);
  const count = Math.max(0, Math.min(wanted.count, Math.floor((free / 2 ** 20 - SPARE_MB) / each) - starting));
  return { count, resourceLimits: { ...wanted.resourceLimits, codeRangeSizeMb } };
}

/** In bytes. Only Linux enforces such a limit, and tells of it. */
function freeAddressSpace(): number {
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'utf8'));
    const used = limit && /^VmSize:\s+(\d+)/m.exec(readFileSync('/proc/self/status', 'utf8'));
    return used ? Number(limit[1]) - 1024 * Number(used[1]) : Infinity;
  } catch {
    return Infinity;
  }
}

/**
 * Workers inherit Node's flags, but with `--input-type` they may refuse to start from a file. A list of their own
 * must not hold V8's flags, so it keeps just those that decide how modules load.
 */
export function workerFlags(): string[] | undefined {
  if (!process.execArgv.some((flag) => flag.startsWith('--input-type'))) return undefined;
  const text = { type: 'string' } as const;
  const options = {
    import: text,
    loader: text,
    'experimental-loader': text,
    require: { ...text, short: 'r' },
    conditions: { ...text, short: 'C' },
  };
  const { tokens } = parseArgs({ args: process.execArgv, options, strict: false, tokens: true });
  return tokens.flatMap((it) => (it.kind === 'option' && it.name in options ? [`--${it.name}=${it.value}`] : []));
}
