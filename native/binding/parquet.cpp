// The kernels of native/parquet. Those that take a `ByteWriter` append to it.
#include "binding/arrays.h"
#include "binding/exports.h"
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
}

}  // namespace lookaside
