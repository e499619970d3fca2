#include "binding/script_decompressor.h"

#include "binding/convert.h"

namespace lookaside {

std::string ScriptDecompressor::expand(Codec codec, Bytes block, size_t limit) {
  const Napi::Env env = function_.Env();
  // One query may expand many blocks, and must not hold on to them all.
  const Napi::HandleScope scope(env);
  const auto copy = Napi::Buffer<char>::Copy(env, block.data(), block.size());
  const Napi::Value result =
      function_.Value().Call({numberFrom(env, static_cast<uint64_t>(codec)), copy, numberFrom(env, limit)});
  if (result.IsString()) throw Damage("a block cannot be expanded (" + result.As<Napi::String>().Utf8Value() + ")");
  return std::string(bytesFrom(result));
}

}  // namespace lookaside
