// What lies between a query's words and a key's, for every search of a word index: their folding, synonyms, and the
// vowels that Arabic and Hebrew leave out. The index holds words only as they were written. So a search also looks for
// the query's *other words*, and each candidate is compared after both texts are *reworded* to agree where they can.
#pragma once

#include <optional>

#include "search/abjads.h"
#include "search/synonyms.h"
#include "store/words/word_index.h"

namespace lookaside {

class Wording {
 public:
  struct Reworded {
    Bytes query;
    Bytes key;
    bool wereAlike;  // the two had no difference that it took away
    double doubt;    // from 0 to 1: how much was guessed
  };

  // `first` is the shard that holds `index`, which takes keys to have so many `parts`.
  Wording(const WordIndex& index, const FstStore& first, unsigned parts);

  const Synonyms& synonyms() const { return synonyms_; }
  // At most how many keys have all the words of a phrase.
  uint64_t keysWithAll(Bytes phrase) const;
  // How many keys have a word, or its commonest synonym.
  uint64_t keysWith(Bytes word) const;

  // Returns the text folded as words are. That and its words last until the next query.
  Bytes setQuery(Bytes text);
  const std::vector<Word>& queryWords() const { return query_.words; }
  const std::vector<Synonyms::Mention>& queryMentions() const { return query_.mentions; }
  // The query's words, and those of the index that may stand for them. Empty if there are no more.
  const std::vector<Word>& otherWords();
  bool mayReword() const { return !query_.mentions.empty() || query_.isBare || hasBareKeys_; }

  // The same for the folded key of this rank. Both last until the next key, as does its rewording.
  Bytes setKey(uint64_t rank, Bytes key);
  const std::vector<Word>& keyWords();
  // Nothing if both stay as they are.
  std::optional<Reworded> reword();

 private:
  struct Text {
    Arena arena;
    Bytes folded;
    bool isBare = false;
    std::vector<Word> words;
    std::vector<Synonyms::Mention> mentions;
    // For each word, what takes its place in a rewording.
    std::vector<std::optional<Bytes>> replacements;

    bool isReplaced(size_t first, size_t end) const;
    void replace(size_t first, size_t end, Bytes text);
    Bytes rewritten(Arena& into) const;
  };

  void addVocalised(Bytes word);
  // Returns whether some differed.
  bool replaceSynonyms();
  // Returns the doubt.
  double replaceBareWords(Text& bare, const Text& full);

  const WordIndex& index_;
  unsigned parts_;
  WordFolder folder_;
  bool transliterates_;
  bool hasBareKeys_;
  Synonyms synonyms_;
  Vocaliser vocaliser_;
  Text query_;
  Text key_;
  Ranking spellings_{key_.arena};
  std::vector<Word> otherWords_;
};

}  // namespace lookaside
