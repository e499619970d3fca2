#!/usr/bin/env node
const args = process.argv.slice(2);
const isPlainGet = args[0] === 'get' && args.length > 2 && args.every((arg) => /^[^-]/.test(arg));
const { run } = await (isPlainGet ? import('./plain-get.js') : import('./program.js'));

const outcome = await run(args, process);
// Dying of the signal itself, once tidied up, tells a calling shell to stop its own loop too.
if (typeof outcome === 'string') process.kill(process.pid, outcome);
else process.exitCode ||= outcome;
