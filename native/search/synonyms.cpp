#include "search/synonyms.h"

#include <algorithm>

#include "io/stop_check.h"

namespace lookaside {
namespace {

// Each mention in a query is tried with each in a key, so only those in the first words count.
constexpr size_t kMostPhrasedWords = 64;

}  // namespace

Synonyms::Synonyms(Bytes stored, WordFolder& folder) : groups_(1) {
  Arena arena;
  std::vector<Word> words;
  for (size_t start = 0; start < stored.size();) {
    countSteps(8);
    const size_t end = std::min(stored.find_first_of("\t\n", start), stored.size());
    arena.clear();
    splitWords(folder.foldText(stored.substr(start, end - start), arena), words);
    if (!words.empty() && words.size() <= kMostPhrasedWords) add(words);
    if (stored.substr(end, 1) == "\n") groups_.emplace_back();
    start = end + 1;
  }
}

void Synonyms::add(const std::vector<Word>& words) {
  std::string text;
  Phrase* phrase = nullptr;
  for (size_t i = 0; i < words.size(); i++) {
    text.append(i > 0 ? " " : "").append(words[i].text);
    const Bytes kept = texts_.copy(text);
    phrase = &phrases_.try_emplace(kept, Phrase{kept, i + 1, {}}).first->second;
  }
  const auto group = static_cast<uint32_t>(groups_.size() - 1);
  if (phrase == nullptr || (!phrase->groups.empty() && phrase->groups.back() == group)) return;
  phrase->groups.push_back(group);
  groups_.back().push_back(phrase);
}

void Synonyms::find(const std::vector<Word>& words, std::vector<Mention>& mentions) const {
  mentions.clear();
  const size_t count = phrases_.empty() ? 0 : std::min(words.size(), kMostPhrasedWords);
  std::string text;
  for (size_t first = 0; first < count; first++) {
    const auto place = static_cast<ptrdiff_t>(mentions.size());
    text = words[first].text;
    for (size_t end = first + 1;; end++) {
      const auto found = phrases_.find(text);
      if (found == phrases_.end()) break;
      if (!found->second.groups.empty()) mentions.insert(mentions.begin() + place, {first, end, &found->second});
      if (end == count || !areInOnePart(words[end - 1], words[end])) break;
      text.append(" ").append(words[end].text);
    }
  }
}

const Synonyms::Phrase* Synonyms::phraseOf(Bytes text) const {
  const auto found = phrases_.empty() ? phrases_.end() : phrases_.find(text);
  return found == phrases_.end() ? nullptr : &found->second;
}

const Synonyms::Phrase* Synonyms::commonForm(const Phrase& a, const Phrase& b) const {
  countSteps();
  const auto group = std::find_first_of(a.groups.begin(), a.groups.end(), b.groups.begin(), b.groups.end());
  if (group == a.groups.end()) return nullptr;
  const Phrase* shortest = a.words < b.words ? &a : &b;
  for (auto other = groups_[*group].begin(); shortest->words > 1 && other != groups_[*group].end(); ++other) {
    if ((*other)->words == 1) shortest = *other;
  }
  return shortest;
}

}  // namespace lookaside
