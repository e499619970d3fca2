#include "store/words/wording.h"

#include <algorithm>
#include <cmath>

#include "io/stop_check.h"
#include "store/words/sound_walk.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

// How many words of a text are compared by sound, and how many of the index's words are looked for in place of each.
constexpr size_t kMostSoundedWords = 12, kSoundAlikes = 6;
constexpr size_t kMostOtherWords = 256;
constexpr size_t kShortestLookalike = 4;
// Among no more keys than this, even a script that few of them have is worth a search.
constexpr uint64_t kFewKeysToSound = 1 << 15;

// A word, or it and the next with a space between. Empty if that cannot be compared by sound.
std::string spanOf(const std::vector<Word>& words, size_t first, size_t count) {
  if (first + count > words.size() || (count == 2 && !areInOnePart(words[first], words[first + 1]))) return {};
  std::string span(words[first].text);
  if (count == 2) span.append(" ").append(words[first + 1].text);
  return SoundPattern::takes(span) ? span : std::string();
}

}  // namespace

Wording::Wording(const WordIndex& index, const FstStore& first, unsigned parts)
    : index_(index),
      parts_(parts),
      folder_(first.facts().fold),
      scripts_(first.header().scripts),
      soughtScripts_(index.keys() <= kFewKeysToSound ? scripts_ : first.header().commonScripts),
      synonyms_(first.facts().synonyms, folder_) {}

uint64_t Wording::keysWithAll(Bytes phrase) const {
  const size_t space = phrase.find(' ');
  const Stretch list = index_.words().listOf(phrase.substr(0, space));
  const uint64_t keys = list.end - list.begin;
  return space == Bytes::npos ? keys : std::min(keys, keysWithAll(phrase.substr(space + 1)));
}

uint64_t Wording::keysWith(Bytes word) const {
  const Stretch list = index_.words().listOf(word);
  uint64_t keys = list.end - list.begin;
  if (const Synonyms::Phrase* phrase = synonyms_.phraseOf(word)) {
    synonyms_.forEachSynonym(*phrase, [&](const Synonyms::Phrase& other) {
      countSteps();
      keys = std::max(keys, keysWithAll(other.text));
    });
  }
  return keys;
}

Bytes Wording::setQuery(Bytes text) {
  text = text.substr(0, kQueryBytes);
  query_.arena.clear();
  query_.folded = folder_.foldText(text, query_.arena);
  query_.script = scripts_ != 0 ? scriptOf(text) : 0;
  splitWords(query_.folded, query_.words);
  synonyms_.find(query_.words, query_.mentions);
  sounds_.clear();
  return query_.folded;
}

void Wording::prepareSounds() {
  const bool isForeign = query_.script != kLatin;
  for (size_t i = sounds_.size(); i < 2 * std::min(query_.words.size(), kMostSoundedWords); i++) {
    std::string span = spanOf(query_.words, i / 2, 1 + i % 2);
    sounds_.emplace_back();
    if (!span.empty()) sounds_.back().emplace(std::move(span), isForeign, isForeign ? query_.script : scripts_);
  }
}

Bytes Wording::setKey(uint64_t rank, Bytes key) {
  countSteps(static_cast<int64_t>(key.size()));
  key_.arena.clear();
  key_.words.clear();
  std::optional<Bytes> spelling;
  const bool crosses = (scripts_ & otherScripts()) != 0;
  if ((crosses && scripts_ != kLatin) || folder_.needsSpelling()) {
    spellings_.start(SIZE_MAX);
    index_.offer(rank, key, spellings_);
    for (const Match& match : spellings_.best()) {
      if (!spelling || isWordier(match.entry.key, *spelling)) spelling = match.entry.key;
    }
  }
  const Bytes spelled = splitKey(spelling.value_or(key), parts_).last;
  key_.script = crosses ? scriptOf(spelled) : 0;
  return key_.folded = folder_.foldKey(splitKey(key, parts_).last, spelled, key_.arena);
}

const std::vector<Word>& Wording::keyWords() {
  if (key_.words.empty()) splitWords(key_.folded, key_.words);
  return key_.words;
}

const std::vector<Word>& Wording::otherWords() {
  otherWords_.clear();
  std::vector<Word> words;
  for (const Synonyms::Mention& mention : query_.mentions) {
    synonyms_.forEachSynonym(*mention.phrase, [&](const Synonyms::Phrase& other) {
      countSteps();
      if (otherWords_.size() >= kMostOtherWords || keysWithAll(other.text) == 0) return;
      splitWords(other.text, words);
      otherWords_.insert(otherWords_.end(), words.begin(), words.end());
    });
  }
  if (seeksSounds()) prepareSounds();
  for (size_t i = 0; seeksSounds() && i < sounds_.size(); i++) {
    if (sounds_[i]) addSoundAlikes(*sounds_[i]);
  }
  if (!otherWords_.empty()) otherWords_.insert(otherWords_.end(), query_.words.begin(), query_.words.end());
  return otherWords_;
}

// Adds the likeliest of the index's words: those that are closest, and that most keys have.
void Wording::addSoundAlikes(SoundPattern& pattern) {
  if (index_.words().automaton().keyCount() == 0) return;
  auto found = SoundWalk(index_.words().automaton(), pattern).run();
  for (auto& [cost, word] : found) cost -= std::log(static_cast<double>(keysWithAll(word) + 1));
  std::sort(found.begin(), found.end());
  found.resize(std::min(found.size(), kSoundAlikes));
  for (const auto& each : found) otherWords_.push_back({query_.arena.copy(each.second), false});
}

std::optional<Wording::Reworded> Wording::reword() {
  const bool isOtherSide = (key_.script & otherScripts()) != 0;
  if (query_.mentions.empty() && !isOtherSide) return std::nullopt;
  query_.replacements.assign(query_.words.size(), {});
  key_.replacements.assign(keyWords().size(), {});
  const bool differed = replaceSynonyms();
  double doubt = doubtOfLookalikes();
  if (isOtherSide) doubt += (1 - doubt) * replaceForeignWords();
  const Reworded result{query_.rewritten(key_.arena), key_.rewritten(key_.arena), !differed && doubt == 0, doubt};
  return result.query == query_.folded && result.key == key_.folded && doubt == 0 ? std::nullopt
                                                                                  : std::optional(result);
}

// Pairs them off from the left, so that `st louis street` agrees with `saint louis st`.
bool Wording::replaceSynonyms() {
  bool differed = false;
  synonyms_.find(key_.words, key_.mentions);
  for (const auto& asked : query_.mentions) {
    for (const auto& stored : key_.mentions) {
      const Synonyms::Phrase* form = synonyms_.commonForm(*asked.phrase, *stored.phrase);
      if (form == nullptr || query_.isReplaced(asked.first, asked.end) || key_.isReplaced(stored.first, stored.end)) {
        continue;
      }
      query_.replace(asked.first, asked.end, form->text);
      key_.replace(stored.first, stored.end, form->text);
      differed |= asked.phrase != stored.phrase;
    }
  }
  return differed;
}

// `joan` looks like a typo of `john`. But where the lists know both, in different groups, it is likely another name.
double Wording::doubtOfLookalikes() const {
  const auto isLookalike = [](Bytes a, Bytes b) {
    if (a.size() != b.size() || a.size() < kShortestLookalike) return false;
    const auto [i, j] = std::mismatch(a.begin(), a.end(), b.begin());
    return i != a.end() && std::equal(i + 1, a.end(), j + 1);
  };
  for (const auto& asked : query_.mentions) {
    for (const auto& stored : key_.mentions) {
      if (query_.isReplaced(asked.first, asked.end) || key_.isReplaced(stored.first, stored.end)) continue;
      if (isLookalike(asked.phrase->text, stored.phrase->text)) return 0.5 / static_cast<double>(query_.words.size());
    }
  }
  return 0;
}

// The scripts do not agree on where a word ends, as in `abd allh` and `abdullah`, so two words may stand for one.
double Wording::replaceForeignWords() {
  struct Pair {
    double share;  // of the letters that are guessed
    size_t asked;  // as `sounds_` is numbered
    size_t stored;
  };
  std::vector<Pair> pairs;
  prepareSounds();
  for (size_t stored = 0; stored < 2 * std::min(key_.words.size(), kMostSoundedWords); stored++) {
    const std::string span = spanOf(key_.words, stored / 2, 1 + stored % 2);
    for (size_t asked = 0; asked < sounds_.size() && !span.empty(); asked += 1 + stored % 2) {
      if (!sounds_[asked]) continue;
      const unsigned most = SoundPattern::mostCostOf((span.size() + sounds_[asked]->word().size()) / 2);
      const double cost = sounds_[asked]->cost(span, most);
      if (cost <= most)
        pairs.push_back({cost / most * SoundPattern::kMostCostOfLetter / SoundPattern::kEdit, asked, stored});
    }
  }
  std::stable_sort(pairs.begin(), pairs.end(), [](const Pair& a, const Pair& b) { return a.share < b.share; });
  double guessed = 0;
  for (const auto& [share, asked, stored] : pairs) {
    const size_t askedEnd = (asked + 1) / 2 + 1, storedEnd = (stored + 1) / 2 + 1;
    if (query_.isReplaced(asked / 2, askedEnd) || key_.isReplaced(stored / 2, storedEnd)) continue;
    const Bytes span = key_.arena.copy(spanOf(key_.words, stored / 2, 1 + stored % 2));
    const Bytes respelled = key_.arena.copy(sounds_[asked]->respell(span));
    query_.replace(asked / 2, askedEnd, query_.script == kLatin ? sounds_[asked]->word() : respelled);
    key_.replace(stored / 2, storedEnd, query_.script == kLatin ? respelled : span);
    guessed += share;
  }
  return guessed / static_cast<double>(std::max<size_t>(query_.words.size(), 1));
}

bool Wording::Text::isReplaced(size_t first, size_t end) const {
  while (first < end && !replacements[first]) first++;
  return first < end;
}

void Wording::Text::replace(size_t first, size_t end, Bytes text) {
  for (size_t i = first; i < end; i++) replacements[i] = i == first ? text : Bytes();
}

Bytes Wording::Text::rewritten(Arena& into) const {
  std::string text;
  const char* copied = folded.data();
  for (size_t i = 0; i < words.size(); i++) {
    if (!replacements[i]) continue;
    text.append(copied, words[i].text.data()).append(*replacements[i]);
    copied = words[i].text.data() + words[i].text.size();
  }
  return into.copy(text.append(copied, folded.data() + folded.size()));
}

}  // namespace lookaside
