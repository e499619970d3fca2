/** How a value's bytes are to be read. Mirrors `Tag` in native/search/entry.h. */
export const Tag = {
  /** No bytes: the value of a bare key. */
  True: 0,
  /** A string, as UTF-8. */
  Text: 1,
  Bytes: 2,
  /** See message-pack/writer.ts. Objects name one of the file's shapes. */
  MessagePack: 3,
  /** See tagged-json.ts. For the few values that MessagePack does not take. */
  TaggedJson: 4,
  /** Collected values: for each, a varint of `length << 4 | tag`, then its bytes. */
  List: 5,
  /** A `Float32Array`. */
  Floats: 6,
  /** These three occur only in keyvi files; see keyvi.ts. */
  KeyviInteger: 16,
  KeyviJson: 17,
  KeyviFloats: 18,
  Missing: 255,
} as const;

/** One of the tags. */
export type Tag = (typeof Tag)[keyof typeof Tag];

/** The most bytes that one encoded value may take. */
export const MAX_VALUE_BYTES = 256 * 1024 * 1024;
