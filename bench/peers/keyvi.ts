import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { python } from '../../scripts/tools/peers.js';

function run<T>(...args: string[]): T {
  const script = fileURLToPath(new URL('keyvi_words.py', import.meta.url));
  const output = execFileSync(python('keyvi', ['keyvi==0.7.7']), [script, ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 30,
  });
  return JSON.parse(output) as T;
}

/** Has keyvi compile the word list at `words` to `output`. Returns the seconds, not counting the reading of the list. */
export function keyviBuild(words: string, output: string): number {
  return run<{ seconds: number }>('build', words, output).seconds;
}

/** Has keyvi compile a dictionary of JSON values to `output`. Returns its values for the keys that are `asked`. */
export function keyviJson(entries: Iterable<[string, unknown]>, output: string, asked: readonly string[]): unknown[] {
  writeFileSync(`${output}.jsonl`, Array.from(entries, (entry) => JSON.stringify(entry)).join('\n'));
  writeFileSync(`${output}.asked`, JSON.stringify(asked));
  return run('build_json', `${output}.jsonl`, output, `${output}.asked`);
}

/** Has keyvi find every match of each query, with an exact prefix of 0. */
export function keyviFuzzy(
  path: string,
  queries: readonly string[],
  edits: number,
): { seconds: number; found: string[][] } {
  writeFileSync(`${path}.queries`, queries.join('\n'));
  return run('fuzzy', path, `${path}.queries`, String(edits));
}
