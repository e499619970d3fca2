#include "store/keyvi/completion.h"

#include <algorithm>
#include <tuple>

#include "search/limits.h"

namespace lookaside {
namespace {

// keyvi stores inner weights only above this depth; further down the slot may be another state's.
constexpr size_t kWeightedDepth = 30;

// Narrows the bound of a state's parent. An inner weight stops at 65,535, which therefore bounds nothing.
uint32_t narrow(uint32_t bound, const KeyviAutomaton::Node& node, size_t depth) {
  const uint16_t inner = depth < kWeightedDepth ? node.innerWeight() : UINT16_MAX;
  return inner == UINT16_MAX ? bound : std::min<uint32_t>(bound, inner);
}

// Keeps the best keys so far, the worst of them on top.
class Shortlist {
 public:
  explicit Shortlist(size_t limit) : limit_(limit) {}

  // Also asked of a prefix and its bound: no key under it can do better than those two.
  bool wants(Bytes key, uint32_t weight) const {
    if (keys_.size() < limit_) return true;
    return limit_ > 0 && (weight != keys_[0].weight ? weight > keys_[0].weight : key < keys_[0].key);
  }

  void offer(Bytes key, uint32_t weight, State state) {
    if (!wants(key, weight)) return;
    if (keys_.size() == limit_) {
      std::pop_heap(keys_.begin(), keys_.end(), isBetter);
      bytes_ -= sizeof(WeightedKey) + keys_.back().key.size();
      keys_.pop_back();
    }
    bytes_ += sizeof(WeightedKey) + key.size();
    checkCandidateBytes(bytes_);
    keys_.push_back({std::string(key), weight, state});
    std::push_heap(keys_.begin(), keys_.end(), isBetter);
  }

  std::vector<WeightedKey> take() { return std::move(keys_); }

 private:
  static bool isBetter(const WeightedKey& a, const WeightedKey& b) {
    return std::tie(b.weight, a.key) < std::tie(a.weight, b.key);
  }

  size_t limit_;
  size_t bytes_ = 0;
  std::vector<WeightedKey> keys_;
};

struct Pending {
  State state;
  size_t below;  // how many bytes past the prefix
  uint32_t bound;
  uint8_t label;
};

}  // namespace

uint32_t weightBound(const KeyviAutomaton& automaton, Bytes prefix) {
  uint32_t bound = UINT32_MAX;
  State state = automaton.root();
  for (size_t depth = 0;; depth++) {
    const auto node = automaton.node(state);
    bound = narrow(bound, node, depth);
    if (depth == std::min(prefix.size(), kWeightedDepth)) return bound;
    state = node.next(static_cast<uint8_t>(prefix[depth]));
  }
}

// Depth first, the most promising child first. A best-first search would visit a little less, but where the weights
// pass 65,535 and bound nothing, its queue would hold the whole subtree.
std::vector<WeightedKey> findHeaviest(const KeyviAutomaton& automaton, Bytes prefix, State start, unsigned distance,
                                      const Ranking& ranking) {
  Shortlist best(ranking.limit());
  std::vector<Pending> stack{{start, 0, weightBound(automaton, prefix), 0}};
  std::vector<State> path;
  std::string key(prefix);
  WalkMeter meter(automaton);
  while (!stack.empty()) {
    const Pending here = stack.back();
    stack.pop_back();
    key.resize(prefix.size() + here.below);
    if (here.below > 0) key.back() = static_cast<char>(here.label);
    if (!ranking.mayAccept(distance, here.bound) || !best.wants(key, here.bound)) continue;

    path.resize(here.below);
    const bool repeats = !path.empty() && path[path.size() / 2] == here.state;
    if (repeats || key.size() > automaton.longestPath()) throwDamage("the automaton has a cycle");
    path.push_back(here.state);
    meter.count(1, path.size());

    const auto node = automaton.node(here.state);
    if (node.isFinal()) best.offer(key, weightOf(node), here.state);
    const auto siblings = static_cast<ptrdiff_t>(stack.size());
    node.forEachEdge([&](uint8_t label, State target) {
      stack.push_back({target, here.below + 1, narrow(here.bound, automaton.node(target), key.size() + 1), label});
    });
    std::sort(stack.begin() + siblings, stack.end(), [](const Pending& a, const Pending& b) {
      return std::tie(a.bound, b.label) < std::tie(b.bound, a.label);
    });
  }
  return best.take();
}

}  // namespace lookaside
