/**
 * Encoded rows, as they go from any thread to the one that writes the file:
 *
 *     u32 length of the pages | each leaf's dictionary and pages | u32 length of the rest | a serialised `Piece`
 */
import { deserialize, serialize } from 'node:v8';
import type { ColumnChunk } from 'hyparquet';
import type { ByteWriter } from '../../../values/byte-writer.js';
import type { OpenFile } from '../../read/parquet/file.js';
import type { EncodedLeaf } from './leaf-writer.js';

/** Some rows: a row group, or part of one. */
export interface Piece {
  rows: number;
  leaves: EncodedLeaf[];
  /** If they are a whole row group of the input, whose own leaves are then to be copied and not among `leaves`. */
  copies: { file: OpenFile; chunks: ColumnChunk[] } | undefined;
}

/** The pages of one leaf of a piece. */
export interface LeafPages extends EncodedLeaf {
  dictionary: Buffer;
  data: Buffer;
}

/** Appends a piece, whose pages `encode` appends. */
export function writePiece(out: ByteWriter, encode: () => Piece): void {
  const head = out.skip(4);
  const piece = serialize(encode());
  out.view.setUint32(head, out.length - head - 4, true);
  const tail = out.skip(4);
  out.view.setUint32(tail, piece.length, true);
  out.writeBytes(piece);
}

/** The pieces in `bytes`, whose pages are not copied. */
export function* readPieces(bytes: Buffer): Generator<Omit<Piece, 'leaves'> & { leaves: LeafPages[] }> {
  for (let at = 0; at < bytes.length; ) {
    const take = (length: number) => {
      at += length;
      return bytes.subarray(at - length, at);
    };
    const tail = at + 4 + take(4).readUInt32LE();
    const end = tail + 4 + bytes.readUInt32LE(tail);
    const piece: Piece = deserialize(Buffer.from(bytes.subarray(tail + 4, end)));
    const leaves = piece.leaves.map((leaf) => ({
      ...leaf,
      dictionary: take(leaf.dictionaryBytes),
      data: take(leaf.dataBytes),
    }));
    yield { ...piece, leaves };
    at = end;
  }
}
