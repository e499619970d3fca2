#!/usr/bin/env node
import { run } from './program.js';

const outcome = await run(process.argv.slice(2), process);
// Dying of the signal itself, once tidied up, tells a calling shell to stop its own loop too.
if (typeof outcome === 'string') process.kill(process.pid, outcome);
else process.exitCode ||= outcome;
