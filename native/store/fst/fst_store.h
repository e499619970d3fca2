// The FST kind. The automaton turns a key into its ordinal, which leads through a table of offsets to its group.
// A plain list of keys needs none of that, and is the automaton alone. Exact lookups take the hash index, if any.
#pragma once

#include <optional>

#include "search/automaton_walker.h"
#include "search/index.h"
#include "store/container.h"
#include "store/fst/hash_index.h"
#include "store/fst/ordinals.h"
#include "store/fst/paged_walker.h"
#include "store/fst/weight_tree.h"

namespace lookaside {

class FstStore final : public ContainerStore, public Index {
 public:
  FstStore(FileRef file, const Header& header);

  bool advance(Lookup& lookup, Arena& arena) override;
  Index* index() override { return this; }

  Walker& forward() override { return forward_.current(); }
  Walker* backward() override { return backward_ ? &backward_->current() : nullptr; }
  void offer(Bytes key, unsigned distance, Ranking& ranking) override;
  void offerHeaviest(Bytes prefix, unsigned distance, Ranking& ranking) override;
  std::unique_ptr<Cursor> seek(Bytes least) override;

  // What a word index needs. It knows keys by their ordinals.
  const Fst& automaton() const { return fst_; }
  Section wordIndex() const { return section(SectionType::kWordIndex); }
  Section linkIndex() const { return section(SectionType::kLinkIndex); }
  const Header& header() const { return header_; }
  void offerAt(uint64_t ordinal, Bytes key, unsigned distance, Ranking& ranking) const;

 private:
  class Listing;

  struct Walkers {
    explicit Walkers(const Fst& fst) : plain(fst), paged(fst) {}
    Walker& current() { return Pager::current == nullptr ? static_cast<Walker&>(plain) : paged; }

    AutomatonWalker<Fst> plain;
    PagedWalker paged;
  };

  Fst automatonIn(SectionType type) const;
  bool hasRecords() const { return offsets_.size() != 0; }
  bool walk(Lookup& lookup) const;
  // Of a prefix that some key has. It has no state if the attempt is postponed.
  KeyRange rangeOf(Bytes prefix) const;
  // In a compressed file, keys that share a value may share its group, so the offsets do not say where a group ends.
  // There this is only its likely extent, and `readerOf` goes on beyond it.
  Bytes groupAt(uint64_t ordinal) const;
  ByteReader readerOf(Bytes group) const;
  bool mayReadGroup(uint64_t ordinal) const;
  template <class Visit>
  void visitGroup(Bytes key, uint64_t ordinal, Visit&& visit) const;

  Fst fst_;
  Walkers forward_;
  std::optional<Walkers> backward_;
  Bytes records_;
  NarrowArray offsets_;
  std::optional<WeightTree> weights_;
  std::optional<HashIndex> hashIndex_;
};

}  // namespace lookaside
