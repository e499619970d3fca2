/** Delta, Hudi and Iceberg keep deleted rows in their files, and a log beside them that says which. */
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { LookasideError, systemCode } from '../../errors.js';
import type { Warn } from './position.js';

const PROBLEM = 'whose files also hold rows that were deleted or replaced. Export it as Parquet';

/** Refuses a folder that is such a table. */
export function refuseTable(folder: string): void {
  const kind = tableAt(folder);
  if (kind) throw new LookasideError('BAD_FORMAT', `${folder} is ${kind} table, ${PROBLEM}.`);
}

/** Warns once of each table that has one of `files`. Whoever names them may know that they are current. */
export function warnOfTables(files: { path: string }[], warn: Warn): void {
  const seen = new Set<string>();
  for (const { path } of files.filter((file) => file.path.endsWith('.parquet'))) {
    for (let folder = dirname(resolve(path)); !seen.has(folder); folder = dirname(folder)) {
      seen.add(folder);
      const kind = tableAt(folder);
      if (kind) warn(`${path} is part of ${kind} table, ${PROBLEM}.`);
    }
  }
}

function tableAt(folder: string): string | undefined {
  if (existsSync(join(folder, '_delta_log'))) return 'a Delta';
  if (existsSync(join(folder, '.hoodie'))) return 'a Hudi';
  try {
    const isIceberg = readdirSync(join(folder, 'metadata')).some((name) =>
      /^v?\d.*\.metadata\.json(\.gz)?$/.test(name),
    );
    return isIceberg ? 'an Iceberg' : undefined;
  } catch (error) {
    if (systemCode(error) === undefined) throw error;
    return undefined;
  }
}
