// The two ways in which a compressed file *packs* a value. Stores and searches pass a packed value on like any other,
// and only those that a query returns are expanded.
//
//   shared = varint length of a group | its offset in the records, in the bytes that are left
//   coded  = varint length of the value | the codes of its symbols
//
// The records start with the values that several entries have, each as a group of one bare entry, which may be coded.
#pragma once

#include "search/entry.h"
#include "store/packed/symbol_table.h"

namespace lookaside {

// Added to the tag of a value that is coded.
constexpr unsigned kCodedTag = 8;

inline bool isPacked(Tag tag) { return tag >= Tag::kShared && tag < Tag::kKeyviInteger; }

// Where a shared value's group lies.
struct SharedPlace {
  uint64_t offset;
  uint64_t length;

  static SharedPlace read(Bytes reference) {
    ByteReader reader(reference);
    const uint64_t length = reader.varint();
    uint64_t offset = 0;
    for (size_t i = reader.rest().size(); i > 0; i--) offset = offset << 8 | load<uint8_t>(&reader.rest()[i - 1]);
    return {offset, length};
  }

  std::string reference() const {
    std::string out;
    appendVarint(out, length);
    return out.append(bytesOf(offset).substr(0, widthOf(offset)));
  }
};

// What one file's packed values refer to. That of a plain file is empty, so that a packed value in it is damage.
class PackedValues {
 public:
  // A value whose reference was followed, and whose length was read.
  struct Opened {
    Bytes bytes;  // the value, or its codes
    uint64_t length;
    Tag tag;
    bool coded;
  };

  PackedValues() = default;
  PackedValues(Bytes shared, SymbolTable symbols) : shared_(shared), symbols_(symbols) {}

  // The start of the records.
  Bytes shared() const { return shared_; }
  const SymbolTable& symbols() const { return symbols_; }

  // What a lookup that has found `value` will read next.
  Bytes storedBytes(const Value& value) const { return value.tag == Tag::kShared ? groupOf(value) : value.bytes; }
  Opened open(Value value) const;

 private:
  Bytes groupOf(const Value& value) const;

  Bytes shared_;
  SymbolTable symbols_;
};

}  // namespace lookaside
