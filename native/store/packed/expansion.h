#pragma once

#include <map>

#include "store/store.h"

namespace lookaside {

// Makes the values of one answer plain. They last as long as both this and the arena's content do.
class Expansion {
 public:
  Expansion(const std::vector<std::unique_ptr<Store>>& stores, Arena& arena) : stores_(stores), arena_(arena) {}

  void expand(Value& value) {
    if (isPacked(value.tag)) unpack(value);
  }

 private:
  void unpack(Value& value);
  char* decodeLarge(const SymbolTable& symbols, Bytes codes, size_t length);
  // Counts `length` bytes against the limit of an answer.
  void spend(size_t length);

  const std::vector<std::unique_ptr<Store>>& stores_;
  Arena& arena_;
  size_t spent_ = 0;
  // By codes and length. However many entries share a large value, it is decoded once, and freed with the answer.
  std::map<std::pair<const char*, size_t>, std::unique_ptr<char[]>> large_;
};

}  // namespace lookaside
