#pragma once

#include <optional>
#include <vector>

#include "search/rarity.h"
#include "store/fst/fst_store.h"
#include "store/words/gram_list.h"
#include "store/words/layout.h"

namespace lookaside {

// No key is longer, and the rest of a query is not read.
constexpr size_t kQueryBytes = 65535;

// Words or grams, and where the list of each lies.
class Vocabulary {
 public:
  Vocabulary(const Section& automaton, NarrowArray offsets);

  const Fst& automaton() const { return terms_; }
  // Empty if no key has the term.
  Stretch listOf(Bytes term) const;
  // The lists of all terms that start so, which lie back to back.
  Stretch listsOfPrefix(Bytes prefix) const;

 private:
  Stretch listsOf(uint64_t begin, uint64_t end) const;

  Fst terms_;
  NarrowArray offsets_;
};

// Reads the section of layout.h, and leads from its numbers to the shards' keys.
class WordIndex {
 public:
  WordIndex(const std::vector<FstStore*>& shards, Bytes section);

  uint64_t keys() const { return sizes_.keys; }
  const Rarity& rarity() const { return rarity_; }
  // The ranks, and the seats, of the keys that have these leading parts.
  Stretch stretchOf(Bytes leadingParts) const;

  const Vocabulary& words() const { return words_; }
  const NarrowArray& wordLists() const { return wordLists_; }
  uint64_t wordListsLength() const { return words_.listsOfPrefix({}).end; }
  // Turns a number in a word's list into a rank.
  uint64_t rankFrom(uint64_t listed) const {
    if (listed - 1 >= keys()) throwDamage("a word is in a key that does not exist");
    return keys() - listed;
  }

  std::optional<GramList> listOfGram(Bytes gram) const;
  uint64_t massAt(uint64_t seat) const {
    return masses_.at(firstWhere(1, massSeats_.size(), [&](uint64_t run) { return massSeats_.at(run) > seat; }) - 1);
  }
  uint64_t rankAt(uint64_t seat) const { return ranks_.at(seat); }

  // Replaces `key` with the folded key of this rank.
  void spell(uint64_t rank, std::string& key) const;
  // The same for several, whose cache misses then overlap.
  void spellAll(const std::vector<uint64_t>& ranks, std::vector<std::string>& keys) const;
  // Offers the entries of that key.
  void offer(uint64_t rank, Bytes key, Ranking& ranking, unsigned distance = 0) const;

  // Steps for `rehearse`. The first asks for a gram's whole list. The others spell a key, or return false.
  void rehearseGram(Bytes gram) const;
  bool rehearseKey(uint64_t seat, std::string& key) const;
  bool rehearseRank(uint64_t rank, std::string& key) const;

 private:
  struct Place {
    uint16_t shard;
    uint64_t ordinal;
  };

  Section piece(Piece which) const;
  NarrowArray table(Piece which) const;
  Place placeOf(uint64_t rank) const;

  Bytes section_;
  std::vector<FstStore*> shards_;
  ListSizes sizes_;
  Rarity rarity_;
  NarrowArray places_;
  NarrowArray wordLists_;
  Vocabulary words_;
  NarrowArray ranks_;
  NarrowArray masses_;
  NarrowArray massSeats_;
  Bytes gramLists_;
  Vocabulary grams_;
};

}  // namespace lookaside
