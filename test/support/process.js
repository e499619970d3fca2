import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));

/** The arguments that make Node.js run `source` as a module, with `args` in `process.argv` from index 1. */
export const scriptArguments = (source, ...args) => ['--expose-gc', '--input-type=module', '-e', source, ...args];

/** Where such a module must run, for it to find `lookaside`. */
export const inProject = { cwd: root };

/** Runs `source` in a process of its own, and returns what it printed, as JSON. */
export function runScript(source, args = [], { under = [], ...options } = {}) {
  const [command, ...rest] = [...under, process.execPath, ...scriptArguments(source, ...args)];
  const { status, signal, stdout, stderr, error } = spawnSync(command, rest, {
    ...inProject,
    encoding: 'utf8',
    ...options,
  });
  if (status !== 0) throw new Error(`The script ended with ${error ?? signal ?? status}:\n${stderr}`);
  return JSON.parse(stdout);
}
