// What lies between a query's words and a key's, for every search of a word index: their folding, synonyms, and the
// ways of other scripts. The index holds words only as they were written. So a search also looks for
// the query's *other words*, and each candidate is compared after both texts are *reworded* to agree where they can.
#pragma once

#include <optional>

#include "search/sounds.h"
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
  bool mayReword() const { return !query_.mentions.empty() || seeksSounds(); }

  // The same for the folded key of this rank. Both last until the next key, as does its rewording.
  Bytes setKey(uint64_t rank, Bytes key);
  const std::vector<Word>& keyWords();
  // Nothing if both stay as they are.
  std::optional<Reworded> reword();

 private:
  struct Text {
    Arena arena;
    Bytes folded;
    uint8_t script = 0;
    std::vector<Word> words;
    std::vector<Synonyms::Mention> mentions;
    // For each word, what takes its place in a rewording.
    std::vector<std::optional<Bytes>> replacements;

    bool isReplaced(size_t first, size_t end) const;
    void replace(size_t first, size_t end, Bytes text);
    Bytes rewritten(Arena& into) const;
  };

  // Those of the other side than the query.
  uint8_t otherScripts() const { return query_.script == kLatin ? kForeign : query_.script != 0 ? kLatin : 0; }
  bool seeksSounds() const { return (soughtScripts_ & otherScripts()) != 0; }
  void prepareSounds();
  void addSoundAlikes(SoundPattern& pattern);
  // Returns whether some differed.
  bool replaceSynonyms();
  // These two return a doubt.
  double doubtOfLookalikes() const;
  double replaceForeignWords();

  const WordIndex& index_;
  unsigned parts_;
  WordFolder folder_;
  uint8_t scripts_;
  uint8_t soughtScripts_;  // those common enough to search for
  Synonyms synonyms_;
  // Of each of the query's first words, and of it with the next. Made when they are first needed.
  std::vector<std::optional<SoundPattern>> sounds_;
  Text query_;
  Text key_;
  Ranking spellings_{key_.arena};
  std::vector<Word> otherWords_;
};

}  // namespace lookaside
