import type { Command } from 'commander';
import { addExamples } from './options.js';

/** Adds `lookaside stream`. Its commands use the process's own descriptors, because `reduce` reads synchronously. */
export function registerStream(program: Command): void {
  const stream = program
    .command('stream')
    .summary('run a phase of a map-reduce job for Hadoop Streaming, mrjob or Spark')
    .description(
      'Run one phase of the module that mapReduce takes, from standard input to standard output. A pair is a line: ' +
        'its key, a tab, and its value as JSON. The module finds dictionaries by name in the directories of ' +
        'LOOKASIDE_PATH, then in the working directory.',
    );
  addExamples(stream, 'lookaside stream map job.js < texts.txt | LC_ALL=C sort | lookaside stream reduce job.js');
  const phases = () => import('./stream/phases.js');
  stream
    .command('map')
    .description("pass each line to the module's map, and print the pairs, combined if it has a combine")
    .argument('<module>', 'the job')
    .option('--json', 'parse each line as JSON; otherwise it is passed as a string')
    .action(async (module: string, { json = false }) => (await phases()).map(module, json));
  stream
    .command('reduce')
    .description("pass each run of lines with one key to the module's reduce, and print its result")
    .argument('<module>', 'the job')
    .action(async (module: string) => (await phases()).reduce(module));

  // The other half of python/lookaside_spark, with which they ship and change. Their options are one JSON object.
  const hidden = (usage: string) => stream.command(usage, { hidden: true });
  hidden('describe <options>').action(async (json) => (await import('./stream/spark/describe.js')).describe(json));
  hidden('lookup <path> <options>')
    .option('--form <form>', 'how the answers are written', 'tagged')
    .action(async (path, json, { form }) => (await import('./stream/spark/lookup.js')).lookup(path, json, form));
  hidden('learn <path> <options>').action(async (path, json) =>
    (await import('./stream/spark/lookup.js')).learnModel(path, json),
  );
  for (const name of ['route', 'shard', 'publish'] as const) {
    hidden(`${name} <path> <options>`).action(async (path, json) =>
      (await import('./stream/spark/build.js'))[name](path, json),
    );
  }
}
