import type { Command } from 'commander';
import type { MappedDictionary } from '../../dictionary/dictionary.js';
import { counted } from '../../files/read/faults.js';
import { stringifyTagged } from '../../values/tagged-json.js';
import { showBytes } from '../build-options.js';
import { type ReadingFlags, withDictionary } from '../dictionaries.js';
import { addExamples, path, readingOptions } from '../options.js';
import type { Terminal } from '../terminal.js';

const PRINT_CHARS = 64 * 1024;

/** Adds `lookaside dump`, `info` and `verify`. */
export function registerInspections(program: Command, terminal: Terminal): void {
  const add = (name: string, summary: string, description: string) =>
    program.command(name).summary(summary).description(description).argument('<dict>', 'the dictionary', path);

  const dumping = add(
    'dump',
    'print every entry as JSON Lines',
    'Print every entry as a line of { key, value, weight }, which build --format dump restores exactly.',
  ).option('--prefix <text>', 'only the keys that start with this');
  for (const option of readingOptions()) dumping.addOption(option);
  addExamples(
    dumping,
    'lookaside dump cities.dict | head',
    'lookaside dump a.dict | lookaside build --format dump -o b.dict',
  );
  dumping.action((file: string, flags: ReadingFlags & { prefix?: string }) =>
    withDictionary(file, flags, (dictionary) => dump(dictionary, flags.prefix, terminal)),
  );

  addExamples(
    add('info', 'describe a dictionary', 'Say what a dictionary is and how it was built.'),
    'lookaside info cities.dict --json',
  )
    .option('--json', 'print one JSON object')
    .action((file: string, { json }: { json?: boolean }) =>
      withDictionary(file, {}, (dictionary) => terminal.print(json ? infoJson(dictionary) : infoText(dictionary))),
    );

  addExamples(
    add('verify', 'check a dictionary for damage', 'Check every byte of a dictionary, which lookups do not.'),
    'lookaside verify new.dict && mv new.dict live.dict',
  ).action((file: string) =>
    withDictionary(file, {}, async (dictionary) => {
      terminal.progress('Verifying', undefined, showBytes(dictionary.info.bytes));
      await dictionary.verify();
      await terminal.print(`${file}: OK, ${counted(dictionary.size, 'entry', 'entries')}\n`);
    }),
  );
}

async function dump(dictionary: MappedDictionary, prefix: string | undefined, terminal: Terminal): Promise<void> {
  let text = '';
  let count = 0;
  const { QueryKeys } = await import('../query-keys.js');
  const bounds = prefix === undefined ? {} : { prefix: new QueryKeys(dictionary).exact(prefix) };
  for (const { key, to, value, weight } of dictionary.entries(bounds)) {
    const end = to === undefined ? '' : `,"to":${stringifyTagged(to)}`;
    text += `{"key":${stringifyTagged(key)}${end},"value":${stringifyTagged(value)},"weight":${weight}}\n`;
    count++;
    if (text.length < PRINT_CHARS) continue;
    await terminal.print(text);
    terminal.progress('Dumping', prefix === undefined ? count / dictionary.size : undefined);
    text = '';
  }
  await terminal.print(text);
}

function infoJson({ size, info }: MappedDictionary): string {
  return `${stringifyTagged({ size, ...info, metadata: info.metadata ?? null })}\n`;
}

function infoText({ size, info }: MappedDictionary): string {
  const lines = {
    entries: size,
    bytes: `${info.bytes} (${showBytes(info.bytes)})`,
    format: `${info.format}, version ${info.version}`,
    kind: info.kind,
    ...(info.keyParts > 1 && { 'key parts': info.keyParts }),
    ...(info.ranges && { ranges: info.ranges }),
    fold: info.fold.join(', ') || 'none',
    duplicates: info.duplicates,
    ...(info.hashIndex && { 'hash index': 'yes' }),
    ...(info.link && { 'link index': 'yes' }),
    ...(info.compress && { compressed: 'yes' }),
    shards: info.shards,
    ...(info.fields.length > 0 && { fields: info.fields.join(', ') }),
    ...(info.metadata !== undefined && { metadata: stringifyTagged(info.metadata) }),
  };
  return Object.entries(lines)
    .map(([name, value]) => `${name.padEnd(12)}${value}\n`)
    .join('');
}
