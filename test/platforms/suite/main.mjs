// The suite that runs on every platform, with nothing but the installed package. Each check asserts what it can, and
// returns what it saw, to be compared with what the checkout's own build sees. The report goes to a file, since Wine's
// programs cannot write to a pipe.
import { writeFileSync } from 'node:fs';
import * as files from './files.mjs';
import * as searches from './searches.mjs';
import * as sharing from './sharing.mjs';

const report = {};
for (const [name, check] of Object.entries({ ...files, ...searches, ...sharing })) {
  try {
    report[name] = { saw: await check() };
  } catch (error) {
    report[name] = { failed: `${error.stack}\n${error.cause?.stack ?? ''}` };
  }
  writeFileSync('report.json', JSON.stringify(report, null, 1));
}
