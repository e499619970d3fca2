#include "store/fst/paged_walker.h"

#include <array>

#include "search/automaton_walker.h"
#include "store/fst/ordinals.h"

namespace lookaside {
namespace {

// An automaton whose state 1 has no edges and ends no key.
constexpr std::array<char, 32> kDeadEnd{};

// Shows a state that is still on the disk as a dead end, so that a walk goes on along its other branches.
class PagedFst {
 public:
  PagedFst(const Fst& fst, Pager& pager) : fst_(fst), pager_(&pager) {}

  State root() const { return fst_.root(); }
  Fst::Node node(State state) const {
    return mayRead(pager_, fst_, state) ? fst_.node(state) : Fst::Node({kDeadEnd.data(), 2}, 1);
  }
  void prefetch(State state) const {
    fst_.prefetch(state);
    // So even a patient walk asks for a level's states before it reads any.
    if (pager_->isPatient()) pager_->ask(fst_.bytesAt(state), fst_.states());
  }
  uint64_t keyCount() const { return fst_.keyCount(); }
  uint64_t longestPath() const { return fst_.longestPath(); }

 private:
  Fst fst_;
  Pager* pager_;
};

}  // namespace

void PagedWalker::walk(const Pattern& pattern, const HitSink& sink) {
  AutomatonWalker(PagedFst(fst_, *Pager::current)).walk(pattern, sink);
}

size_t PagedWalker::follow(Bytes text, std::vector<size_t>& keyLengths) {
  return AutomatonWalker(PagedFst(fst_, *Pager::current)).follow(text, keyLengths);
}

}  // namespace lookaside
