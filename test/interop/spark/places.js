// The example that Spark and mrjob both run, and what the local pool makes of it.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, dirname } from 'node:path';
import { fileURLToPath } from 'node:url';

export const inProject = (name) => fileURLToPath(new URL(`../../../${name}`, import.meta.url));
export const MAIN = inProject('dist/cli/main.js');
export const TEXTS = inProject('examples/places/texts.txt');

export const sortedLines = (output) => output.toString().split('\n').filter(Boolean).sort();

/** Builds the example's dictionary at `path`, and returns the lines that the example prints on the pool. */
export function runOnPool(path) {
  execFileSync(process.execPath, [inProject('examples/places/build.js'), path]);
  return sortedLines(execFileSync(process.execPath, [inProject('examples/places/on-pool.js'), path, TEXTS]));
}

/** Makes `folder` hold the command, as an installation would, and returns a `PATH` that has it and `python`. */
export function install(folder, python) {
  mkdirSync(folder);
  writeFileSync(`${folder}/lookaside`, `#!/bin/sh\nexec '${process.execPath}' '${MAIN}' "$@"\n`, { mode: 0o755 });
  return [folder, dirname(python), process.env.PATH].join(delimiter);
}
