// A keyvi dictionary, searched in place. Integers and cells are handed over as they lie in the file, so only the values
// that make it into a result are ever decoded.
#pragma once

#include "search/automaton_walker.h"
#include "search/index.h"
#include "store/keyvi/automaton.h"
#include "store/store.h"

namespace lookaside {

class KeyviStore final : public Store, public Index {
 public:
  explicit KeyviStore(FileRef file);

  const std::string& path() const override { return file_->path(); }
  void checkIntact() const override { file_->checkIntact(); }
  void verify(Progress& progress) override;
  bool advance(Lookup& lookup, Arena& arena) override;
  Index* index() override { return this; }

  Walker& forward() override { return forward_; }
  void offer(Bytes key, unsigned distance, Ranking& ranking) override;
  void offerHeaviest(Bytes prefix, unsigned distance, Ranking& ranking) override;
  std::unique_ptr<Cursor> seek(Bytes least) override;

 private:
  class Listing;

  bool walk(Lookup& lookup) const;
  // Where a prefix that a walk has found leads.
  State stateOf(Bytes prefix) const;
  Value valueAt(State state) const;
  Entry entryAt(Bytes key, State state) const;

  FileRef file_;
  KeyviHeader header_;
  KeyviAutomaton automaton_;
  AutomatonWalker<KeyviAutomaton> forward_;
};

}  // namespace lookaside
