import { mapChunks } from '../../executor/chunks.js';
import { Executor } from '../../executor/executor.js';
import type { SharedBytes } from '../../executor/slot.js';
import { quoted } from '../read/faults.js';
import type { TableInput } from '../read/input.js';
import { keysOfRow, namesIn } from './aliases.js';
import type { Feed } from './feed.js';
import { entryColumns, NONE } from './table-columns.js';
import { type TableEntries, type TableEntryPlan, TableService } from './table-service.js';

const CHUNK_BYTES = 512 * 1024;

/** What spreadsheets call the row of sums below a table. */
const TOTAL = /^(?:(?:grand )?totals?|totale|totaal|summe|gesamt|итого|合計|合计):?$/i;

/** Feeds the rows of CSV, TSV or plain lines to a build. Its chunks become entries on as many threads as pay. */
export async function feedTable(feed: Feed, input: TableInput): Promise<void> {
  const { layout, position } = input;
  if (layout.columns.length === 0) return;
  const { threads, signal, warn } = feed.options;
  const plan = planEntries(feed, input);
  const module = new URL('./table-service.js', import.meta.url).href;
  const callerService = () => new TableService(plan);
  const executor = new Executor<TableService>({ module, plan, threads, callerService });
  const pack = async (chunk: SharedBytes, owner: object) =>
    (await executor.run('pack', chunk, { kind: 'batch', owner })).value;
  let lastKey = '';
  try {
    for await (const { result } of mapChunks(executor, input.chunks(CHUNK_BYTES), pack, signal)) {
      addEntries(feed, plan, result, position.line);
      position.advance(result.lines, result.tally);
      feed.hasEmptyEnds ||= result.hasEmptyEnds;
      lastKey = result.lastKey ?? lastKey;
      await feed.endChunk(input);
    }
  } finally {
    await executor.close();
  }
  if (layout.used > 1 && feed.count > 1 && TOTAL.test(lastKey)) {
    warn(`${position.name} ends with the key ${quoted(lastKey)}. If that row holds totals, remove it.`);
  }
}

function planEntries(feed: Feed, input: TableInput): TableEntryPlan {
  const { dialect, columns, used, header } = input.layout;
  const { trim, ragged, ranges, emptyTo, folded, sparse } = feed.options;
  const keyRules = { trim, ranges, emptyTo, folded, sparse };
  const chosen = entryColumns(feed, input);
  feed.parts = chosen.keys.length;
  if (chosen.value === NONE) feed.fields = chosen.names;
  // An object lists names such as "2024" first, and a repeated one once.
  const model = Object.fromEntries(chosen.names.map((name, field) => [name, chosen.fields[field]]));
  const [names, fields] = [Object.keys(model), Object.values(model)];
  const shape = chosen.value === NONE && names.length > 0 ? feed.sink.shapeOf(model) : undefined;
  const hasHeader = header !== undefined;
  return { ...chosen, ...keyRules, names, fields, shape, dialect, columns, used, hasHeader, ragged };
}

/** Adds the entries of the chunk that starts on `firstLine`, in order. */
function addEntries(feed: Feed, plan: TableEntryPlan, { output, plain }: TableEntries, firstLine: number): void {
  const { keys, names, value } = plan;
  const valueFrom = (fields: string[]) => {
    if (value !== NONE) return fields[0];
    return names.length === 0 || Object.fromEntries(names.map((name, field) => [name, fields[field]]));
  };
  const example = valueFrom(names);
  let start = 0;
  for (const { after, key, aliases, fields, weight, line } of plain) {
    feed.addPacked(output.subarray(start, after), example, firstLine);
    const others = aliases.map((cell) => namesIn(cell, feed.options.aliasSeparator));
    const all = keysOfRow(key.slice(0, keys.length), plan.aliases, others);
    feed.addEach(all, valueFrom(fields), weight, firstLine + line, key[keys.length]);
    start = after;
  }
  feed.addPacked(output.subarray(start), example, firstLine);
}
