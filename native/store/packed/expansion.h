#pragma once

#include <array>
#include <map>
#include <utility>

#include "store/store.h"

namespace lookaside {

// Makes the values of one answer plain. They last as long as both this and the arena's content do.
class Expansion {
 public:
  Expansion(const std::vector<std::unique_ptr<Store>>& stores, Arena& arena) : stores_(stores), arena_(arena) {}

  // Gives the value its plain tag and length. Its bytes are there only after `finish`.
  void add(Value& value) {
    if (isPacked(value.tag)) unpack(value);
  }
  void finish() { SymbolTable::decode(waiting_.data(), std::exchange(count_, 0)); }

 private:
  void unpack(Value& value);
  // Returns where the value will be.
  char* startDecoding(const SymbolTable& symbols, Bytes codes, size_t length);

  const std::vector<std::unique_ptr<Store>>& stores_;
  Arena& arena_;
  size_t bytes_ = 0;
  std::array<SymbolTable::Decoding, 128> waiting_;
  size_t count_ = 0;
  // By codes and length. However many entries share a large value, it is decoded once, and freed with the answer.
  std::map<std::pair<const char*, size_t>, std::unique_ptr<char[]>> large_;
};

}  // namespace lookaside
