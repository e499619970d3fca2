import { Parser } from 'saxen';
import type { ByteStream } from '../text/byte-stream.js';

/** An element's attributes as they are written. Making them is most of the work of parsing, so it waits for a call. */
export type Attributes = () => Record<string, string | undefined>;

/** Hears of a document's elements, by their names without a prefix. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  /** `text` is what stands between the previous tag and this one. */
  close?(name: string, text: string): void;
}

/** The parser goes over an unfinished text again with each piece, so pieces are large and texts are bounded. */
const PIECE_BYTES = 128 * 1024;
const MAX_TEXT_BYTES = 16 * 1024 * 1024;

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** Parses XML as it comes. Throws a plain error if it is bad. */
export async function parseXml(stream: ByteStream, handler: XmlHandler, signal?: AbortSignal): Promise<void> {
  const parser = new Parser();
  const local = (name: string) => name.slice(name.indexOf(':') + 1);
  let text = '';
  let sinceTag = 0;
  parser.on('openTag', (name, attributes) => {
    text = '';
    sinceTag = 0;
    handler.open(local(name), attributes);
  });
  parser.on('closeTag', (name) => handler.close?.(local(name), text));
  parser.on('text', (written) => {
    text += withoutEntities(withLineFeeds(written));
  });
  parser.on('cdata', (written) => {
    text += withLineFeeds(written);
  });
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  while (!stream.ended) {
    signal?.throwIfAborted();
    const piece = await stream.peek((bytes) => bytes.length >= PIECE_BYTES);
    stream.skip(piece.length);
    sinceTag += piece.length;
    if (sinceTag > MAX_TEXT_BYTES) throw new Error(`it has a text of more than ${MAX_TEXT_BYTES / 2 ** 20} MiB`);
    decoder ??= new TextDecoder(piece[0] === 0xff ? 'utf-16le' : piece[0] === 0xfe ? 'utf-16be' : 'utf-8');
    parser.write(decoder.decode(piece, { stream: !stream.ended }));
  }
  parser.end();
}

/** Text or an attribute's value, decoded. The parser's own function cuts characters beyond U+FFFF short. */
export function withoutEntities(written = ''): string {
  if (!written.includes('&')) return written;
  return written.replace(/&(?:#(\d+|x[\da-f]+)|(amp|lt|gt|quot|apos));/gi, (whole, number, name) =>
    number ? String.fromCodePoint(Number(`0${number}`)) : (ENTITIES[name] ?? whole),
  );
}

function withLineFeeds(written: string): string {
  return written.includes('\r') ? written.replace(/\r\n?/g, '\n') : written;
}
