// A dictionary's groups of words or phrases that mean the same. Being in one group is not transitive: `st` may be
// `street` and `saint`.
#pragma once

#include <unordered_map>
#include <vector>

#include "text/words.h"

namespace lookaside {

class Synonyms {
 public:
  struct Phrase {
    Bytes text;  // its words, with a space between
    size_t words = 0;
    std::vector<uint32_t> groups;  // none if it only starts a longer phrase
  };
  // Where a text has a phrase, in words.
  struct Mention {
    size_t first;
    size_t end;
    const Phrase* phrase;
  };

  // `stored` has a line for each group, with tabs between its phrases.
  Synonyms(Bytes stored, WordFolder& folder);

  // Those in the first words of a text, by their start and then the longest first. None spans two parts of a key.
  void find(const std::vector<Word>& words, std::vector<Mention>& mentions) const;
  // Null if it is in no group.
  const Phrase* phraseOf(Bytes text) const;
  // The one spelling for two phrases: the shorter in words, and of equals the second, unless their group has a single
  // word and they are none. Null if they are no synonyms.
  const Phrase* commonForm(const Phrase& a, const Phrase& b) const;

  // One may come more than once.
  template <class Visit>
  void forEachSynonym(const Phrase& phrase, Visit&& visit) const {
    for (const uint32_t group : phrase.groups) {
      for (const Phrase* other : groups_[group]) {
        if (other != &phrase) visit(*other);
      }
    }
  }

 private:
  void add(const std::vector<Word>& words);

  Arena texts_;
  std::unordered_map<Bytes, Phrase> phrases_;
  std::vector<std::vector<const Phrase*>> groups_;
};

}  // namespace lookaside
