// A keyvi file, versions 2 and 3. A record is a big-endian u32 length, then a JSON object.
//
//   magic | dictionary record | array record | N labels | N 16-bit words | [value record | values]
#pragma once

#include "io/mapped_file.h"

namespace lookaside {

// What the number on a final state means.
enum class KeyviType : uint8_t {
  kKeyOnly = 1,
  kInteger = 2,
  kString = 3,    // the offset of bytes that end at a zero
  kJson = 5,      // the offset of a cell: varint length | codec | MessagePack
  kWeighted = 6,  // an integer whose low 32 bits are also the key's weight
  kFloats = 7,    // the offset of a cell of floats
};

struct KeyviHeader {
  static constexpr Bytes kMagic{"KEYVIFSA"};

  unsigned version = 0;
  KeyviType type = KeyviType::kKeyOnly;
  uint64_t root = 0;
  uint64_t keys = 0;
  Bytes record;  // the dictionary record, which holds the manifest
  Bytes labels;
  Bytes words;
  Bytes values;
};

// Finds the parts of a file, and checks that they are all there.
KeyviHeader readKeyviHeader(const MappedFile& file);

}  // namespace lookaside
