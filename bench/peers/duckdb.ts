/** DuckDB in a process of its own, whose memory can then be watched. */
import { fork } from 'node:child_process';
import { once } from 'node:events';

/** What a statement gave, and how long it took. */
export interface Outcome {
  seconds: number;
  rows: unknown[][];
}

/** A database in memory. */
export interface DuckDb {
  pid: number;
  run(sql: string): Promise<Outcome>;
  stop(): void;
}

/** Starts the process. */
export async function startDuckDb(): Promise<DuckDb> {
  const child = fork(new URL('duckdb-process.ts', import.meta.url));
  await once(child, 'message');
  const run = async (sql: string) => {
    child.send(sql);
    const [reply] = (await once(child, 'message')) as [Outcome | string];
    if (typeof reply === 'string') throw new Error(`DuckDB refused ${sql}: ${reply}`);
    return reply;
  };
  return { pid: child.pid ?? 0, run, stop: () => child.kill() };
}

/** A path as SQL. */
export function literal(path: string): string {
  return `'${path.replaceAll("'", "''")}'`;
}
