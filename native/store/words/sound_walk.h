#pragma once

#include "io/stop_check.h"
#include "search/sounds.h"
#include "store/fst/fst.h"

namespace lookaside {

// Finds the words of an index that cost least, by a walk that gives up wherever a closer word is known.
class SoundWalk {
 public:
  SoundWalk(const Fst& words, SoundPattern& pattern) : words_(words), pattern_(pattern) {}

  // Each with its cost, in no order.
  std::vector<std::pair<double, std::string>> run() {
    // Most words have a close one, which a short walk finds.
    for (const unsigned most : {SoundPattern::kEdit - 1, 2 * SoundPattern::kEdit}) {
      most_ = std::min(most, SoundPattern::mostCostOf(pattern_.word().size()));
      if (found_.empty()) visit(words_.root());
    }
    return std::move(found_);
  }

 private:
  void visit(State state) {
    countSteps(4);
    const Fst::Node node = words_.node(state);
    if (const unsigned cost = pattern_.costOf(word_.size()); node.isFinal() && cost <= most_) {
      found_.emplace_back(cost, word_);
      most_ = std::min(most_, cost + SoundPattern::kEdit);
    }
    for (unsigned edge = 0; edge < node.edgeCount() && word_.size() < SoundPattern::kMaxLetters && left_ > 0; edge++) {
      if (node.label(edge) < 'a' || node.label(edge) > 'z') continue;
      left_--;
      word_.push_back(static_cast<char>(node.label(edge)));
      // A word that differs much at its start is seldom the one, and there are very many.
      if (pattern_.read(word_) <= std::min<size_t>(most_, 4 + 3 * word_.size())) visit(node.target(edge));
      word_.pop_back();
    }
  }

  const Fst& words_;
  SoundPattern& pattern_;
  unsigned most_ = 0;
  size_t left_ = 1 << 20;  // bounds the walk of a damaged automaton
  std::string word_;
  std::vector<std::pair<double, std::string>> found_;
};

}  // namespace lookaside
