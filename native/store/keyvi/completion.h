#pragma once

#include <string>
#include <vector>

#include "search/ranking.h"
#include "store/keyvi/automaton.h"

namespace lookaside {

// The weight of the key that ends at `node`, in a file that has weights.
inline uint32_t weightOf(const KeyviAutomaton::Node& node) { return static_cast<uint32_t>(node.value().number); }

// The most that a key starting with `prefix` can weigh, according to the states on the way.
uint32_t weightBound(const KeyviAutomaton& automaton, Bytes prefix);

struct WeightedKey {
  std::string key;
  uint32_t weight;
  State state;
};

// The heaviest keys under `prefix`, which leads to `start`: as many as `ranking` takes, less those that it would refuse
// at this distance. They come in no order.
std::vector<WeightedKey> findHeaviest(const KeyviAutomaton& automaton, Bytes prefix, State start, unsigned distance,
                                      const Ranking& ranking);

}  // namespace lookaside
