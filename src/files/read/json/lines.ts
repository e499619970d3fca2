import { isAscii } from 'node:buffer';
import { ByteWriter } from '../../../values/byte-writer.js';
import { shifted } from '../faults.js';
import { missingFrom, type Partition } from '../partitions.js';
import { OPEN_OBJECT } from '../text/bytes.js';
import { valueOfToken } from './parse.js';
import { Tape } from './tape.js';

/**
 * Calls `visit` for each line of a chunk of JSON Lines that is not blank, with its record, its text and the number of
 * lines before it. Returns the number of lines. A `LineFault` from `visit` is given the line. A `parse` of the caller's
 * own is also the judge of what is JSON.
 */
export function forEachRecord(
  chunk: Buffer,
  visit: (record: unknown, text: string, line: number) => void,
  parse?: (text: string) => unknown,
): number {
  const tape = new Tape(chunk, 0);
  // Slicing a string is far cheaper than decoding a span.
  const ascii = isAscii(chunk) ? chunk.toString('latin1') : undefined;
  let line = 0;
  try {
    for (; tape.next(); line++) {
      const { root } = tape;
      const text = ascii?.slice(tape.start(root), tape.end(root)) ?? tape.text(root);
      if (text === '') continue;
      if (!parse && !tape.isJson()) throw tape.error();
      visit(parse ? parse(text) : tape.isSpecial(root) ? valueOfToken(tape, root) : JSON.parse(text), text, line);
    }
  } catch (error) {
    throw shifted(error, line);
  }
  return line;
}

/** Ends each object of JSON Lines with the partitions for which it has no field of its own. */
export async function* withPartitions(chunks: AsyncIterable<Buffer>, partitions: Partition[]): AsyncGenerator<Buffer> {
  const out = new ByteWriter(1 << 20);
  const asMember = (partition: Partition) => `,${partition.map((part) => JSON.stringify(part)).join(':')}`;
  for await (const chunk of chunks) {
    const tape = new Tape(chunk, 1);
    // What the last record was given. The next most likely has the same names.
    let last: { spellings: Buffer[]; added: Buffer } | undefined;
    let copied = 0;
    out.clear();
    while (tape.next()) {
      const { root } = tape;
      if (!tape.isJson() || tape.opener(root) !== OPEN_OBJECT) continue;
      if (last === undefined || !tape.hasNames(root, last.spellings)) {
        const own = tape.inside(root).map((member) => tape.name(member));
        const members = missingFrom(own, partitions).map(asMember).join('');
        const spellings = own.map((name) => Buffer.from(JSON.stringify(name).slice(1, -1)));
        last = { spellings, added: Buffer.from(own.length === 0 ? members.slice(1) : members) };
      }
      out.writeBytes(chunk, copied, tape.end(root) - 1);
      out.writeBytes(last.added);
      copied = tape.end(root) - 1;
    }
    out.writeBytes(chunk, copied);
    yield out.written();
  }
}
