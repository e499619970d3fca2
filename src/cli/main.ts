#!/usr/bin/env node
const args = process.argv.slice(2);

function load(): Promise<Pick<typeof import('./program.js'), 'run'>> {
  // A job's module imports the package, and must find there the classes and the loader that the command uses.
  if (args[0] === 'stream') return import('./program.js');
  const isPlainGet = args[0] === 'get' && args.length > 2 && args.every((arg) => /^[^-]/.test(arg));
  return isPlainGet ? import('../bundle/get.js') : import('../bundle/program.js');
}

const { run } = await load();
const outcome = await run(args, process);
// Dying of the signal itself, once tidied up, tells a calling shell to stop its own loop too.
if (typeof outcome === 'number') process.exitCode ||= outcome;
else if (process.platform !== 'win32') process.kill(process.pid, outcome);
// Windows cannot raise one. This is what Unix shells report for Ctrl-C.
else process.exitCode = 130;
