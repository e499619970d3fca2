import { resolve } from 'node:path';
import type { LinkModel } from '../../dictionary/types.js';
import { withOutputFile } from '../../files/enrich/output.js';
import { isSameFile } from '../../files/read/listing.js';
import { WrongUsage } from '../../remedies.js';
import type { FlaggedLookup } from './lookup-flags.js';

/** Refuses a `--save-model` that would replace a dictionary, another model, or one of the command's other `files`. */
export async function checkModelPaths(lookups: FlaggedLookup[], files: string[]): Promise<void> {
  const taken = [...files, ...lookups.map(({ dictionary }) => String(dictionary))];
  for (const { saveModel, match } of lookups) {
    if (saveModel === undefined || match !== 'link') continue;
    for (const other of taken) {
      const same = resolve(other) === resolve(saveModel) || (await isSameFile(other, saveModel));
      if (same) throw new WrongUsage(`--save-model would replace ${other}`);
    }
    taken.push(saveModel);
  }
}

/** Writes the model of each lookup that has a `--save-model`. */
export async function saveModels(lookups: FlaggedLookup[], models: (LinkModel | undefined)[]): Promise<void> {
  for (const [index, { saveModel }] of lookups.entries()) {
    if (saveModel === undefined || models[index] === undefined) continue;
    const json = Buffer.from(`${JSON.stringify(models[index], undefined, 2)}\n`);
    await withOutputFile(saveModel, (sink) => sink.write(json));
  }
}
