import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { Readable, Writable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { open } from 'lookaside';
import { run } from '../../dist/cli/program.js';
import { scratch } from '../support/scratch.js';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

function collector() {
  const pieces = [];
  const write = (piece, _encoding, done) => done(null, pieces.push(Buffer.from(piece)));
  return Object.assign(new Writable({ write }), { text: () => Buffer.concat(pieces).toString() });
}

/** Runs a command line in this process. With `terminal`, its standard error passes for one, and with `screen` its output. */
export async function lookaside(args, input = '', { terminal = false, screen = false } = {}) {
  const stdin = input instanceof Readable ? input : Readable.from([Buffer.from(input)]);
  const stdout = Object.assign(collector(), { isTTY: screen });
  const stderr = Object.assign(collector(), { isTTY: terminal });
  const status = await run(args, { stdin, stdout, stderr });
  return { status, out: stdout.text(), err: stderr.text() };
}

/** Starts a command line as a process. `ended` resolves to its status or signal and its standard error. */
export function start(args, nodeArgs = []) {
  const child = spawn(process.execPath, [...nodeArgs, MAIN, ...args]);
  let err = '';
  child.stderr.on('data', (piece) => (err += piece));
  // A command that has ended early leaves its input unread.
  child.stdin.on('error', () => undefined);
  const ended = new Promise((resolve) =>
    child.on('close', (status, signal) => resolve({ status: status ?? signal, err })),
  );
  return Object.assign(child, { ended });
}

/** A scratch folder: `path(name)` as in `scratch`, and `file(name, content)`, which also writes it. */
export function folder() {
  const path = scratch();
  const file = (name, content) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  return { path, file };
}

/** The entries of the dictionary at `path`, as `[key, value]`, with the weight third where it is not 0. */
export function entriesOf(path, options) {
  const dictionary = open(path, options);
  const entries = [...dictionary.entries()].map(({ key, value, weight }) =>
    weight ? [key, value, weight] : [key, value],
  );
  dictionary.close();
  return entries;
}

/** The values of some JSON Lines. */
export function parseLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}
