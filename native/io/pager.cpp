#include "io/pager.h"

#include <algorithm>

#include "io/pages.h"

namespace lookaside {
namespace {

// A request costs the system more than its bytes do, up to about this many.
constexpr size_t kClusterBytes = 32 << 10;
// After these every attempt is patient, so that all end even if their pages are evicted as fast as they come.
constexpr size_t kMostRounds = 64;

}  // namespace

// Makes a pager the current one, and puts back what was there, however the attempts end.
class Pager::Turn {
 public:
  explicit Turn(Pager& pager) : pager_(pager), outer_(std::exchange(current, &pager)), attempt_(pager.attempt_) {}
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() {
    pager_.attempt_ = attempt_;
    current = outer_;
  }

 private:
  Pager& pager_;
  Pager* outer_;
  AttemptState attempt_;
};

void Pager::inRounds(size_t begin, size_t end, const Attempt& attempt) {
  struct Pending {
    size_t number;
    bool patient;
  };
  const Turn turn(*this);
  notes_.resize(kNotes);
  diskReads_ = diskReads();
  std::vector<Pending> pending;
  for (size_t number = begin; number < end; number++) pending.push_back({number, false});
  for (size_t rounds = 1; !pending.empty(); rounds++) {
    round_++;
    size_t kept = 0;
    for (const auto [number, patient] : pending) {
      attempt_ = {patient};
      attempt(number);
      if (attempt_.postponed) pending[kept++] = {number, attempt_.reads > kMostRetracedReads || rounds >= kMostRounds};
    }
    pending.resize(kept);
  }
}

bool Pager::request(Bytes mapped, Bytes within) {
  if (!within.empty()) {
    const size_t before = reinterpret_cast<uintptr_t>(&mapped.front()) % kClusterBytes;
    const size_t after = ~reinterpret_cast<uintptr_t>(&mapped.back()) % kClusterBytes;
    const auto offset = static_cast<size_t>(mapped.data() - within.data());
    mapped = within.substr(0, offset + mapped.size() + after).substr(offset - std::min(before, offset));
  }
  // The count of reads tells whether they were cached, even for a file of which `mincore` would not.
  requestPages(mapped);
  const uint64_t before = std::exchange(diskReads_, diskReads());
  const bool cached = diskReads_ == before;
  requests_ += cached ? 0 : 1;
  for (uintptr_t page = pageOf(&mapped.front()); page <= pageOf(&mapped.back()); page++) {
    notes_[page % kNotes] = {tagOf(page), cached ? uint16_t{0} : round_};
  }
  return cached;
}

}  // namespace lookaside
