/** Runs whole processes, and writes the files that they read. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fsyncSync, openSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The script of the `lookaside` command. */
export const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

/** The greatest memory that a process was seen to have, in MB. */
export interface Memory {
  /** All that is resident, as the kernel's own high-water mark has it. */
  resident: number;
  /** What is resident and belongs to no file, so that no other process can share it. */
  private: number;
}

/** Watches a process's memory until the returned function is called. */
export function watchMemory(pid: number): () => Memory {
  const peak: Memory = { resident: 0, private: 0 };
  const look = (): void => {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    const field = (name: string): number =>
      (Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)?.[1] ?? 0) * 1024) / 1e6;
    peak.resident = Math.max(peak.resident, field('VmHWM'));
    peak.private = Math.max(peak.private, field('RssAnon'));
  };
  const timer = setInterval(look, 20);
  return () => {
    clearInterval(timer);
    return peak;
  };
}

/** What a process took. */
export type Run = Memory & { seconds: number };

/** Runs the `lookaside` command to its end. */
export const lookaside = (...args: string[]): Promise<Run> => runProcess(process.execPath, MAIN, ...args);

/** Runs a program to its end. */
export async function runProcess(program: string, ...args: string[]): Promise<Run> {
  const start = performance.now();
  const child = spawn(program, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const messages = child.stderr.toArray();
  const stop = watchMemory(child.pid ?? 0);
  const [status] = await once(child, 'exit');
  const result = { ...stop(), seconds: (performance.now() - start) / 1000 };
  if (status !== 0) throw new Error(`${args.join(' ')} failed: ${(await messages).join('')}`);
  return result;
}

/** Writes `header` and then `count` lines, and waits for the disk so that its work does not fall into a timing. */
export function writeLines(path: string, header: string, count: number, line: (n: number) => string): void {
  const descriptor = openSync(path, 'w');
  writeFileSync(descriptor, `${header}\n`);
  for (let first = 0; first < count; first += 10_000) {
    const lines = Array.from({ length: Math.min(10_000, count - first) }, (_, i) => line(first + i));
    writeFileSync(descriptor, `${lines.join('\n')}\n`);
  }
  fsyncSync(descriptor);
  closeSync(descriptor);
}
