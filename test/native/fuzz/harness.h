// What the fuzzers share. An input is a dictionary's files, joined by `kFileBreak`; scripts/native/seeds.js makes some.
#pragma once

#include <string>
#include <vector>

#include "io/bytes.h"

namespace lookaside::fuzz {

constexpr Bytes kFileBreak = "<next file>";

using Files = std::vector<std::string>;

Files splitFiles(const uint8_t* data, size_t size);

// Opens the files, and runs every query and `verify`. Any outcome but an answer or an `Error` is a fault.
void exercise(const Files& files);

}  // namespace lookaside::fuzz
