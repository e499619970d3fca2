/**
 * `lookaside get` with keys and no flags, as scripts call it in a loop. Loading modules is nearly all of its time, so it
 * does without the parser of flags, and scripts/bundle.js makes one file of all that it imports.
 */
import { answerAll } from '../cli/answers.js';
import { withDictionary } from '../cli/dictionaries.js';
import { type Outcome, outcomeOf } from '../cli/outcome.js';
import type { Streams } from '../cli/terminal.js';

/** As `run` of cli/program.ts. */
export function run([, path, ...keys]: string[], streams: Streams): Promise<Outcome> {
  return outcomeOf(streams, (terminal) =>
    withDictionary(path, {}, (dictionary) => answerAll(dictionary, 'get', keys, {}, terminal)),
  );
}
