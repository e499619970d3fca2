#pragma once

#include "io/bytes.h"

namespace lookaside {

// The CRC-32 of zlib, which only Node.js on Unix would lend to an addon. Pass an earlier result to continue it.
uint32_t checksum(Bytes bytes, uint32_t before = 0);

}  // namespace lookaside
