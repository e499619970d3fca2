import { buildFromFiles, readRecords } from 'lookaside/files';
import { entriesOf } from '../cli/run.js';
import { scratch } from '../support/scratch.js';

const path = scratch();
let builds = 0;

/** All the records of `inputs`, and the warnings. */
export async function recordsOf(inputs, options) {
  const records = [];
  const warnings = [];
  for await (const record of readRecords(inputs, { onWarning: (text) => warnings.push(text), ...options })) {
    records.push(record);
  }
  return { records, warnings };
}

/** The entries of a dictionary built from `inputs`, and the warnings. */
export async function builtFrom(inputs, options) {
  const warnings = [];
  const target = path(`${builds++}.dict`);
  await buildFromFiles(target, inputs, { onWarning: (text) => warnings.push(text), ...options });
  return { entries: entriesOf(target), warnings };
}

/** The flags that a message tells the user to pass, as a shell would hand them over. */
export function flagsNamedIn(message) {
  const [, flags = ''] = /\bpass (--.*?)\.( |$)/m.exec(message) ?? [];
  return Array.from(flags.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word);
}
