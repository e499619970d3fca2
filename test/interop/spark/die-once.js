// Preloaded into `lookaside stream`. The first process of each command to get well into its input kills itself.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';

const { readSync } = fs;
const command = process.argv[process.argv.indexOf('stream') + 1];
let bytes = 0;

fs.readSync = (descriptor, ...rest) => {
  const count = readSync(descriptor, ...rest);
  if (descriptor === 0) bytes += count;
  if (bytes > 100_000 && claim()) process.kill(process.pid, 'SIGKILL');
  return count;
};
syncBuiltinESMExports();

function claim() {
  try {
    fs.mkdirSync(join(process.env.DEATHS, command));
    return true;
  } catch (error) {
    if (error.code === 'EEXIST') return false;
    throw error;
  }
}
