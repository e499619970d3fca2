import { availableParallelism } from 'node:os';
import { checkBoolean, optionsChecker } from '../arguments.js';
import { checkPath, type Path } from '../dictionary/open.js';
import type { LinkModel } from '../dictionary/types.js';
import { checkThreads } from '../executor/executor.js';
import { startingModel } from '../link/model.js';
import { mustLearn } from '../lookup/check.js';
import { MODES } from '../lookup/modes.js';
import { WrongUsage } from '../remedies.js';
import { enrichInput } from './enrich/enrich-input.js';
import { Learner } from './enrich/learner.js';
import { isWritable, withOutputFile, withOutputStream } from './enrich/output.js';
import type { ByteSink, EnrichReport, EnrichSettings, OpenLookup } from './enrich/types.js';
import { checkLookups, type FileLookup, openLookup, type UnopenedLookup } from './lookups.js';
import { namesListed } from './read/columns.js';
import { counted } from './read/faults.js';
import { formatOfName } from './read/format.js';
import { isSameFile, listFiles } from './read/listing.js';
import { withInputs } from './read/sequence.js';
import { type CommandFace, checkReading, NOTATION_OPTIONS, optional, READ_OPTIONS } from './reading.js';
import type { Inputs, NotationOptions, ReadOptions } from './types.js';

/** Options of `enrichFile`. */
export interface EnrichFileOptions extends ReadOptions, NotationOptions {
  /** Small inputs, and 1, start no workers. Default: one for each processor; for lookups that search nothing, at most 8. */
  threads?: number;
  /** Whether an added cell that a spreadsheet would run as a formula gets a leading apostrophe. Default: `true`. */
  escapeFormulas?: boolean;
  /** Whether CSV starts with a byte-order mark. Default: if the input had one, or was not UTF-8. */
  bom?: boolean;
}

/** What `enrichFile` did. It counts the input's records, whatever `keep` and `limit` made of them. */
export interface EnrichFileResult {
  rows: number;
  /**
   * One for each lookup. `ties` are the records whose best match only key order set apart from the next. One that
   * links has the `model` that it used.
   */
  lookups: { matched: number; missed: number; ties: number; model?: LinkModel }[];
}

/** What the command adds for enrichment. */
export interface EnrichFace extends CommandFace {
  /** Called at the end, while the dictionaries are still open. */
  summarise(report: EnrichReport, lookups: OpenLookup[]): void;
}

const checkOptions = optionsChecker<EnrichFileOptions>('enrichFile', {
  ...READ_OPTIONS,
  ...NOTATION_OPTIONS,
  threads: true,
  escapeFormulas: true,
  bom: true,
});

/**
 * Writes the records of files with what the lookups find for them, as `lookaside enrich` does. An `output` that is a
 * path appears whole or not at all, and so may be the input. One that is a stream is ended.
 *
 * @example
 * await enrichFile(['orders.csv'], 'out.csv', [{ dictionary: 'cities.dict', on: 'town', as: 'city', match: 'fuzzy' }]);
 */
export async function enrichFile(
  inputs: Inputs,
  output: Path | NodeJS.WritableStream,
  lookups: readonly FileLookup[],
  options: EnrichFileOptions = {},
): Promise<EnrichFileResult> {
  const { signal, onWarning } = checkOptions(options);
  const enrichTo = (target: string | ByteSink) => enrichAndReport(inputs, target, lookups, options);
  const { rows, counts, models } = await (isWritable(output)
    ? withOutputStream(output, signal, enrichTo)
    : enrichTo(checkPath('output', output)));
  for (const [index, { unreadable }] of counts.entries()) {
    if (unreadable > 0)
      onWarning?.(`lookups[${index}] missed ${counted(unreadable, 'row')} whose point cannot be read.`);
  }
  return {
    rows,
    lookups: counts.map(({ matched, ties }, index) => ({
      matched,
      missed: rows - matched,
      ties,
      ...(models[index] && { model: models[index] }),
    })),
  };
}

/** `enrichFile`, with all that the command's summary tells. */
export async function enrichAndReport(
  inputs: Inputs,
  output: string | ByteSink,
  lookups: readonly FileLookup[],
  given: EnrichFileOptions,
  face?: EnrichFace,
): Promise<EnrichReport & { models: (LinkModel | undefined)[] }> {
  const { paths, options } = checkReading(inputs, given, face);
  const unopened = checkLookups(lookups, options);
  const mostThreads = Math.max(...unopened.map(({ lookup }) => MODES[lookup.search.match].mostThreads));
  const settings: EnrichSettings = {
    ...options,
    threads: checkThreads(given.threads ?? Math.min(availableParallelism(), mostThreads)),
    escapeFormulas: optional('escapeFormulas', given.escapeFormulas, checkBoolean) ?? true,
    bom: optional('bom', given.bom, checkBoolean),
    onProgress: face?.onProgress,
  };
  if (typeof output === 'string') await checkOutput(output, unopened);
  const named = unopened.flatMap(({ lookup }) => lookup.on);
  const files = await listFiles(paths, { ...options, wanted: namesListed(named, () => false) });
  const opened: OpenLookup[] = [];
  try {
    for (const each of unopened) opened.push(await openLookup(each, settings, face));
    settings.wanted = opened.flatMap(({ lookup }) => lookup.on);
    const learner = opened.some(({ lookup }) => mustLearn(lookup)) ? new Learner(opened) : undefined;
    settings.learner = learner;
    const pass = async (sink: ByteSink, how: EnrichSettings) => {
      if (typeof output !== 'string' || formatOfName(output) !== 'parquet') {
        return withInputs(files, how, (input) => enrichInput(input, opened, sink, how));
      }
      const { enrichToParquet } = await import('./enrich/parquet/enrich-to-parquet.js');
      return enrichToParquet(files, opened, sink, how);
    };
    const enrichTo = async (sink: ByteSink) => {
      if (files.every(({ size }) => size !== undefined)) await learner?.learnAhead(pass, settings);
      return pass(sink, settings);
    };
    const report = await (typeof output === 'string' ? withOutputFile(output, enrichTo) : enrichTo(output));
    // An input with no rows has come to no learning.
    await learner?.learn(settings.signal);
    const used = learner?.withModels(opened) ?? opened;
    face?.summarise(report, used);
    return { ...report, models: used.map(modelOf) };
  } finally {
    for (const { reader } of opened) reader.close();
  }
}

function modelOf({ lookup, reader }: OpenLookup): LinkModel | undefined {
  return lookup.model === 'none' ? startingModel(reader.description.keyParts) : lookup.model;
}

async function checkOutput(output: string, lookups: UnopenedLookup[]): Promise<void> {
  const [unwritten] = /\.(xlsx|zip|zst)$/i.exec(output) ?? [];
  if (unwritten)
    throw new WrongUsage(`enrich does not write ${unwritten}; name the output .csv, .jsonl, .parquet or .gz`);
  for (const { path } of lookups) {
    if (await isSameFile(path, output)) throw new WrongUsage(`the output would replace the dictionary ${path}`);
  }
}
