#include "search/ranking.h"

#include <algorithm>
#include <tuple>

#include "search/limits.h"

namespace lookaside {
namespace {

constexpr unsigned kWeightBits = 56;

// Distance and weight as one number that is lower for a better match.
uint64_t merit(const Match& match) {
  constexpr uint64_t kHeaviest = (uint64_t{1} << kWeightBits) - 1;
  return uint64_t{match.distance} << kWeightBits | (kHeaviest - std::min(match.entry.weight, kHeaviest));
}

}  // namespace

bool ranksBefore(const Match& a, const Match& b) {
  return std::tuple(merit(a), a.lead, a.folded, a.entry.key) < std::tuple(merit(b), b.lead, b.folded, b.entry.key);
}

void Ranking::start(size_t limit) {
  constexpr size_t kKeptCapacity = 1 << 14;
  if (matches_.capacity() + spare_.capacity() > kKeptCapacity) {
    matches_ = std::vector<Match>();
    spare_ = std::vector<Match>();
    tickets_ = std::vector<Ticket>();
  }
  steps_ = &StepCounter::ofThread();
  limit_ = limit;
  matches_.clear();
  settled_ = 0;
  copiedBytes_ = 0;
  full_ = false;
}

bool Ranking::offer(Bytes folded, const Entry& entry, unsigned distance) {
  steps_->count(1);
  Match match{entry, folded, leadingWord(folded), distance};
  if (full_ && ranksBefore(worst_, match)) return false;
  copiedBytes_ += folded.size();
  checkCandidateBytes(copiedBytes_ + matches_.size() * sizeof(Match));
  match.folded = arena_.copy(folded);
  if (entry.key.data() == folded.data()) match.entry.key = match.folded;
  match.entry.value.part = part_;
  matches_.push_back(match);
  // Trimming now and then bounds the memory, and sets a bar that most later offers fail at once.
  if (matches_.size() >= 32 && matches_.size() / 2 >= limit_) best();
  return true;
}

std::vector<Match>& Ranking::best() {
  if (matches_.size() == settled_) return matches_;
  tickets_.clear();
  for (uint32_t i = 0; i < matches_.size(); i++) tickets_.push_back({matches_[i].lead, i, 0});

  // Key order first. It brings repeats together, and leaves the second sort nothing but numbers to compare.
  const auto identity = [&](const Ticket& ticket) {
    return std::tie(matches_[ticket.match].folded, matches_[ticket.match].entry.key);
  };
  std::sort(tickets_.begin(), tickets_.end(), countingSteps([&](const Ticket& a, const Ticket& b) {
              return a.order != b.order ? a.order < b.order : identity(a) < identity(b);
            }));
  uint32_t kept = 0;
  uint64_t keptLead = 0;
  for (const Ticket ticket : tickets_) {
    steps_->count(1);
    const bool repeat = kept > 0 && ticket.order == keptLead && identity(ticket) == identity(tickets_[kept - 1]);
    const uint64_t order = merit(matches_[ticket.match]);
    if (!repeat) kept++;
    if (!repeat || order < tickets_[kept - 1].order) tickets_[kept - 1] = {order, ticket.match, kept};
    keptLead = ticket.order;
  }
  tickets_.resize(kept);
  const auto byMerit = countingSteps(
      [](const Ticket& a, const Ticket& b) { return std::tie(a.order, a.place) < std::tie(b.order, b.place); });
  if (!std::is_sorted(tickets_.begin(), tickets_.end(), byMerit)) std::sort(tickets_.begin(), tickets_.end(), byMerit);

  settled_ = std::min<size_t>(kept, limit_);
  spare_.clear();
  for (size_t i = 0; i < settled_; i++) {
    steps_->count(1);
    spare_.push_back(matches_[tickets_[i].match]);
    spare_.back().entry.value.tied = i + 1 < settled_ && tickets_[i].order == tickets_[i + 1].order;
  }
  matches_.swap(spare_);
  full_ = settled_ == limit_ && settled_ > 0;
  if (full_) worst_ = matches_.back();
  return matches_;
}

}  // namespace lookaside
