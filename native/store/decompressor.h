#pragma once

#include <string>

#include "io/bytes.h"

namespace lookaside {

// Numbered as in keyvi's cells. Mirrored in src/values/codecs.ts.
enum class Codec : uint8_t { kNone = 0, kZlib = 1, kSnappy = 2, kZstd = 3 };

// Expands compressed blocks. The codecs come from whoever opens a dictionary, and are called on that thread only.
class Decompressor {
 public:
  virtual ~Decompressor() = default;

  // Throws `Damage` if `block` is not valid, or holds more than `limit` bytes.
  virtual std::string expand(Codec codec, Bytes block, size_t limit) = 0;
};

}  // namespace lookaside
