#pragma once

#include <napi.h>

#include "store/decompressor.h"

namespace lookaside {

// Expands blocks with the codecs of src/values/codecs.ts.
class ScriptDecompressor final : public Decompressor {
 public:
  // `function` is (codec, block, limit) → the bytes, or why the block is bad.
  void use(const Napi::Function& function) { function_ = Napi::Persistent(function); }

  std::string expand(Codec codec, Bytes block, size_t limit) override;

 private:
  Napi::FunctionReference function_;
};

}  // namespace lookaside
