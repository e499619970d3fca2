#pragma once

#include <zlib.h>

#include "io/bytes.h"

namespace lookaside {

// zlib's CRC-32, which Node.js exports to addons. Pass an earlier result to continue it.
inline uint32_t checksum(Bytes bytes, uint32_t before = 0) {
  if (bytes.empty()) return before;  // zlib takes a null pointer as a request to start again
  return static_cast<uint32_t>(crc32_z(before, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

}  // namespace lookaside
