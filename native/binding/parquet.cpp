// The kernels of native/parquet. Those that take a `ByteWriter` append to it.
#include "binding/arrays.h"
#include "binding/exports.h"
#include "parquet/cells.h"
#include "parquet/compression.h"
#include "parquet/encodings.h"
#include "parquet/plain.h"

namespace lookaside {
namespace {

bool holdsBytes(Napi::Value array) { return array.As<Napi::TypedArray>().ElementSize() == 1; }

unsigned bitsFrom(Napi::Value number) { return static_cast<unsigned>(std::min<uint64_t>(integerFrom(number), 64)); }

// (bytes, writer)
Napi::Value callCompressSnappy(Call call, ThreadState& state) {
  compressSnappy(bytesFrom(call[0]), freshOutput(state));
  appendTo(call[1], state.output);
  return {};
}

// (block, the array to fill)
template <void (*expand)(Bytes, char*, size_t)>
Napi::Value callExpand(Call call, ThreadState& /*state*/) {
  const Bytes room = bytesFrom(call[1]);
  expand(bytesFrom(call[0]), const_cast<char*>(room.data()), room.size());
  return {};
}

// (runs, bits, limit, the array to fill) → how many are the limit less one
Napi::Value callDecodeRuns(Call call, ThreadState& /*state*/) {
  const auto decode = [&](auto out) {
    return decodeRuns(bytesFrom(call[0]), bitsFrom(call[1]), integerFrom(call[2]), out);
  };
  return numberFrom(call.Env(),
                    holdsBytes(call[3]) ? decode(arrayOf<uint8_t>(call[3])) : decode(arrayOf<uint32_t>(call[3])));
}

// (numbers, bits, writer)
Napi::Value callEncodeRuns(Call call, ThreadState& state) {
  const auto encode = [&](auto numbers) { encodeRuns(numbers, bitsFrom(call[1]), freshOutput(state)); };
  holdsBytes(call[0]) ? encode(arrayOf<uint8_t>(call[0])) : encode(arrayOf<uint32_t>(call[0]));
  appendTo(call[2], state.output);
  return {};
}

// (encoding, bytes, width, count, writer)
Napi::Value callDecodeToPlain(Call call, ThreadState& state) {
  const auto encoding = static_cast<Encoding>(std::min<uint64_t>(integerFrom(call[0]), UINT8_MAX));
  decodeToPlain(encoding, bytesFrom(call[1]), integerFrom(call[2]), integerFrom(call[3]), freshOutput(state));
  appendTo(call[4], state.output);
  return {};
}

// (plain values, the offsets to fill) → { longest, allUtf8 }
Napi::Value callFindOffsets(Call call, ThreadState& /*state*/) {
  const PlainSummary summary = findOffsets(bytesFrom(call[0]), arrayOf<uint32_t>(call[1]));
  auto result = Napi::Object::New(call.Env());
  result["longest"] = numberFrom(call.Env(), summary.longest);
  result["allUtf8"] = summary.allUtf8;
  return result;
}

// (plain values, width, whether it is needed, the indexes to fill, writer) → the size of the dictionary, or 0 for none
Napi::Value callFindDistinct(Call call, ThreadState& state) {
  const size_t count = findDistinct(bytesFrom(call[0]), integerFrom(call[1]), call[2].ToBoolean(),
                                    arrayOf<uint32_t>(call[3]), freshOutput(state));
  if (count > 0) appendTo(call[4], state.output);
  return numberFrom(call.Env(), count);
}

// (plain values, sort order) → [least, greatest] or undefined
Napi::Value callFindBounds(Call call, ThreadState& state) {
  const auto bounds = findBounds(bytesFrom(call[0]), static_cast<SortOrder>(bitsFrom(call[1])));
  if (!bounds) return {};
  const auto copy = [&](Bytes bytes) -> napi_value {
    Napi::ArrayBuffer buffer = newBuffer(call.Env(), bytes.size());
    bytes.copy(static_cast<char*>(buffer.Data()), bytes.size());
    return buffer;
  };
  return state.makeArray.Call({copy(bounds->first), copy(bounds->second)});
}

LeafType leafTypeFrom(Napi::Value cell, Napi::Value value) {
  const auto leaf = value.As<Napi::Object>();
  return {static_cast<CellType>(bitsFrom(cell)), integerFrom(leaf["width"]),
          static_cast<uint8_t>(integerFrom(leaf["maxDefinition"]))};
}

Array<uint32_t> wordsIfAny(Napi::Value array) {
  return array.IsUndefined() ? Array<uint32_t>() : arrayOf<uint32_t>(array);
}

// (type of cell, `LeafReader`, columns, first cell, end) → how many of the page's values are then taken
Napi::Value callLoadCells(Call call, ThreadState& state) {
  const auto reader = call[1].As<Napi::Object>();
  const auto values = reader.Get("values").As<Napi::Object>();
  PageCursor page{
      arrayOf<uint8_t>(reader["definitions"]), wordsIfAny(reader["indexes"]), bytesFrom(values["bytes"]),
      wordsIfAny(values["offsets"]),           integerFrom(reader["entry"]),  integerFrom(reader["stored"])};
  loadCells(leafTypeFrom(call[0], reader["leaf"]), page, columnsFrom(call[2]), integerFrom(call[3]),
            integerFrom(call[4]), freshOutput(state));
  appendTo(call[2].As<Napi::Object>()["heap"], state.output);
  return numberFrom(call.Env(), page.stored);
}

// (type of cell, leaf, columns, column, rows, the levels to fill, writer) → [entries, values]
Napi::Value callStoreCells(Call call, ThreadState& state) {
  const Columns columns = columnsFrom(call[2]);
  const CellsStored done =
      storeCells(leafTypeFrom(call[0], call[1]), {&columns, integerFrom(call[3]) * columns.capacity},
                 arrayOf<int32_t>(call[4]), arrayOf<uint8_t>(call[5]), freshOutput(state));
  appendTo(call[6], state.output);
  return state.makeArray.Call({numberFrom(call.Env(), done.entries), numberFrom(call.Env(), done.values)});
}

}  // namespace

void defineParquet(Napi::Object exports) {
  define<callCompressSnappy>(exports, "compressSnappy");
  define<callExpand<expandSnappy>>(exports, "expandSnappy");
  define<callExpand<expandLz4>>(exports, "expandLz4");
  define<callDecodeRuns>(exports, "decodeRuns");
  define<callEncodeRuns>(exports, "encodeRuns");
  define<callDecodeToPlain>(exports, "decodeToPlain");
  define<callFindOffsets>(exports, "findOffsets");
  define<callFindDistinct>(exports, "findDistinct");
  define<callFindBounds>(exports, "findBounds");
  define<callLoadCells>(exports, "loadCells");
  define<callStoreCells>(exports, "storeCells");
}

}  // namespace lookaside
