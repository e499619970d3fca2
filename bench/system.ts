/** The page cache and the disk, as one process may see and steer them without touching anyone else's. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

/** What a disk is asked for at least. */
export const PAGE_BYTES = 4096;

/** Drops a file that nobody has mapped from the page cache. `dd` does it with `posix_fadvise`. */
export function evict(path: string): void {
  execFileSync('dd', [`if=${path}`, 'iflag=nocache', 'count=0', 'status=none']);
}

/** Reads a file into the page cache. */
export function preload(path: string): void {
  execFileSync('cat', [path], { stdio: 'ignore' });
}

/** How many bytes this process has made the system read from disks. */
export function diskBytesRead(): number {
  return Number(/read_bytes: (\d+)/.exec(readFileSync('/proc/self/io', 'utf8'))?.[1]);
}

/** The JavaScript heap in use after a full collection, with the buffers that it holds. */
export function heapBytes(): number {
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
