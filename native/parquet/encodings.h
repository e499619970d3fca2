// Parquet's encodings of levels and values. Every one of values is decoded to PLAIN, so the rest knows only that:
// values of a fixed `width` back to back, or for a width of 0, each after its length in four bytes.
#pragma once

#include "columns/columns.h"

namespace lookaside {

// Numbered as in parquet.thrift.
enum class Encoding : uint8_t { kDeltaBinaryPacked = 5, kDeltaLengthByteArray, kDeltaByteArray, kByteStreamSplit = 9 };

// The hybrid of run lengths and bit packing, which holds levels and dictionary indexes. `T` has one byte or four.
// Decoding fills `out` with numbers below `limit`, and returns how many of them are `limit - 1`.
template <class T>
size_t decodeRuns(Bytes runs, unsigned bits, uint64_t limit, Array<T> out);
template <class T>
void encodeRuns(Array<T> numbers, unsigned bits, Output& out);

void decodeToPlain(Encoding encoding, Bytes encoded, size_t width, size_t count, Output& out);

}  // namespace lookaside
