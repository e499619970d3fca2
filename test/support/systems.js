// What only some systems can do. Elsewhere its tests are listed as skipped. CI is Linux, and so runs them all.
import { execFileSync } from 'node:child_process';

/** Has /proc, limits that `prlimit` sets, and a cache from which one file can be evicted. */
export const LINUX = process.platform === 'linux';

/** Has modes, owners, named pipes and signals that can be caught, and lets a mapped file be cut short. */
export const UNIX = process.platform !== 'win32';

/** How a child that killed itself ends, as its `exit` event gives it. */
export const KILLED = UNIX ? [null, 'SIGKILL'] : [1, null];

/** The start of a command that runs under a limit such as `nofile=64`. Linux only. */
export const limitedTo = (limit) => ['prlimit', `--${limit}`, '--'];

/** Drops a file from the cache. Linux only. */
export const evict = (path) => execFileSync('dd', [`if=${path}`, 'iflag=nocache', 'count=0', 'status=none']);
