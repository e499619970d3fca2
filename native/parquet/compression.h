// Snappy and LZ4 blocks, which Node.js lacks. Sparkey's and keyvi's files hold Snappy too.
#pragma once

#include "columns/output.h"

namespace lookaside {

void compressSnappy(Bytes plain, Output& out);

// Each fills exactly `size` bytes at `out`, or throws `Damage`.
void expandSnappy(Bytes block, char* out, size_t size);
void expandLz4(Bytes block, char* out, size_t size);

}  // namespace lookaside
