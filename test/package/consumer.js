// A project outside the checkout that depends on Lookaside, as a user's would.
import { spawnSync } from 'node:child_process';
import { cpSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

/** What each program in app/ prints. */
export const ANSWERS = {
  population: 755050,
  fuzzy: ['Kraków'],
  enriched: [{ town: 'lodzz', city: { population: 768755 }, city_key: 'Łódź', city_distance: 1 }],
  missing: 'NOT_FOUND',
};

// `npm run` describes the checkout in variables and puts its tools on the path, and a user has neither.
const OURS = /^(npm_(command|lifecycle_|package_|config_local_prefix)|NODE_PATH|LOOKASIDE_ADDON)/;
const environment = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OURS.test(name))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

export class Consumer {
  /** Makes the project in `folder`, with the programs of app/. */
  constructor(folder) {
    this.folder = folder;
    cpSync(new URL('app', import.meta.url), folder, { recursive: true });
    writeFileSync(this.path('package.json'), '{ "name": "consumer", "private": true }');
  }

  path(...names) {
    return join(this.folder, ...names);
  }

  /** The options with which a process runs in the project. */
  settings(env = {}) {
    return { cwd: this.folder, env: { ...environment, ...env } };
  }

  /** Runs a command in the project, and returns its `status`, `stdout` and `stderr`. */
  attempt([command, ...args], env = {}) {
    const result = spawnSync(command, args, { ...this.settings(env), encoding: 'utf8' });
    if (result.error) throw result.error;
    return result;
  }

  /** Runs a command that must succeed, and returns what it printed. */
  run(...command) {
    const { status, stdout, stderr } = this.attempt(command);
    if (status !== 0) throw new Error(`${command.join(' ')} ended with ${status}:\n${stdout}${stderr}`);
    return stdout;
  }

  install(...args) {
    this.run('npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);
  }

  answers(program, node = process.execPath) {
    return JSON.parse(this.run(node, program));
  }
}
