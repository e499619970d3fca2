import { tmpdir } from 'node:os';
import { checkObject, type OptionNames } from '../../arguments.js';
import { checkMemoryBytes } from '../../build/options.js';
import { checkPath, type Path } from '../../dictionary/open.js';

/** How much memory a sort may take, and where the rest goes. */
export interface SpillOptions {
  /** The memory for sorting. What does not fit is spilled. Default: 256 MiB. */
  memoryBytes?: number;
  /** Where to spill. Default: the system's temporary directory. */
  tmpDir?: Path;
}

/** The options of a job that sorts. */
export interface JobOptions extends SpillOptions {
  /** Stops the job and frees what it holds. Its output then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** The names of `JobOptions`. */
export const JOB_OPTIONS: OptionNames<JobOptions> = { memoryBytes: true, tmpDir: true, signal: true };

/** `SpillOptions`, checked and with their defaults. */
export interface Budget {
  memoryBytes: number;
  tmpDir: string;
}

/** Checks the options that every job shares. */
export function checkBudget(options: SpillOptions): Budget {
  const { memoryBytes, tmpDir = tmpdir() } = checkObject('options', options);
  return { memoryBytes: checkMemoryBytes(memoryBytes), tmpDir: checkPath('tmpDir', tmpDir) };
}
