#include "store/words/wording.h"

#include <algorithm>
#include <cmath>

#include "io/stop_check.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

// How many words of a text are vocalised, and how many of the index's words are looked for in place of each.
constexpr size_t kMostBareWords = 16, kVocalisations = 6;
constexpr size_t kMostOtherWords = 256;
// A word of which more than this share is guessed is another word.
constexpr double kMostGuessed = 0.45;

// Calls `visit` with each word at or below `state` that the pattern accepts. `budget` bounds a damaged automaton.
template <class Visit>
void forEachAccepted(const Fst& words, State state, const VowelPattern& pattern, VowelPattern::State reached,
                     std::string& word, size_t& budget, Visit& visit) {
  countSteps();
  const Fst::Node node = words.node(state);
  if (node.isFinal() && pattern.accepts(reached)) visit(Bytes(word));
  for (unsigned edge = 0; edge < node.edgeCount() && budget > 0; edge++, budget--) {
    word.push_back(static_cast<char>(node.label(edge)));
    if (const VowelPattern::State next = pattern.step(reached, word)) {
      forEachAccepted(words, node.target(edge), pattern, next, word, budget, visit);
    }
    word.pop_back();
    if (budget == 0) return;
  }
}

// A word, or it and the next with a space between. Empty if that cannot be vocalised.
std::string spanOf(const std::vector<Word>& words, size_t first, size_t count) {
  if (first + count > words.size() || (count == 2 && !areInOnePart(words[first], words[first + 1]))) return {};
  std::string span(words[first].text);
  if (count == 2) span.append(" ").append(words[first + 1].text);
  return Vocaliser::takes(span) ? span : std::string();
}

}  // namespace

Wording::Wording(const WordIndex& index, const FstStore& first, unsigned parts)
    : index_(index),
      parts_(parts),
      folder_(first.facts().fold),
      transliterates_((first.facts().fold & kFoldScript) != 0),
      hasBareKeys_(first.hasAbjadKeys()),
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
  query_.isBare = transliterates_ && hasAbjad(text);
  splitWords(query_.folded, query_.words);
  synonyms_.find(query_.words, query_.mentions);
  return query_.folded;
}

Bytes Wording::setKey(uint64_t rank, Bytes key) {
  countSteps(static_cast<int64_t>(key.size()));
  key_.arena.clear();
  key_.words.clear();
  std::optional<Bytes> spelling;
  if (hasBareKeys_ || folder_.needsSpelling()) {
    spellings_.start(SIZE_MAX);
    index_.offer(rank, key, spellings_);
    for (const Match& match : spellings_.best()) {
      if (!spelling || isWordier(match.entry.key, *spelling)) spelling = match.entry.key;
    }
  }
  const Bytes spelled = splitKey(spelling.value_or(key), parts_).last;
  key_.isBare = hasBareKeys_ && hasAbjad(spelled);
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
  if (query_.isBare || hasBareKeys_) {
    for (size_t i = 0; i < std::min(query_.words.size(), kMostBareWords); i++) {
      for (const size_t count : {1U, 2U}) addVocalised(spanOf(query_.words, i, count));
    }
  }
  if (!otherWords_.empty()) otherWords_.insert(otherWords_.end(), query_.words.begin(), query_.words.end());
  return otherWords_;
}

// Adds the likeliest of the index's words of the other sort: those that are closest, and that most keys have.
void Wording::addVocalised(Bytes word) {
  const Fst& words = index_.words().automaton();
  if (word.empty() || words.keyCount() == 0) return;
  std::vector<std::pair<double, std::string>> found;
  const auto add = [&](Bytes other) {
    const unsigned cost = query_.isBare ? vocaliser_.cost(word, other) : vocaliser_.cost(other, word);
    if (other != word) found.emplace_back(cost - std::log(static_cast<double>(keysWithAll(other) + 1)), other);
  };
  const VowelPattern pattern(word, query_.isBare);
  std::string read;
  size_t budget = 1 << 20;
  forEachAccepted(words, words.root(), pattern, pattern.start(), read, budget, add);
  std::sort(found.begin(), found.end());
  found.resize(std::min(found.size(), kVocalisations));
  for (const auto& each : found) otherWords_.push_back({query_.arena.copy(each.second), false});
}

std::optional<Wording::Reworded> Wording::reword() {
  if (query_.mentions.empty() && query_.isBare == key_.isBare) return std::nullopt;
  query_.replacements.assign(query_.words.size(), {});
  key_.replacements.assign(keyWords().size(), {});
  const bool differed = replaceSynonyms();
  double doubt = 0;
  if (query_.isBare != key_.isBare)
    doubt = query_.isBare ? replaceBareWords(query_, key_) : replaceBareWords(key_, query_);
  const Reworded result{query_.rewritten(key_.arena), key_.rewritten(key_.arena), !differed && doubt == 0, doubt};
  return result.query == query_.folded && result.key == key_.folded ? std::nullopt : std::optional(result);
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

// The scripts do not agree on where a word ends, as in `abd allh` and `abdullah`, so two words may stand for one.
double Wording::replaceBareWords(Text& bare, const Text& full) {
  std::vector<std::string> partners;
  for (size_t i = 0; i < std::min(full.words.size(), kMostBareWords); i++) {
    for (const size_t count : {1U, 2U}) partners.push_back(spanOf(full.words, i, count));
  }
  double guessed = 0;
  for (size_t first = 0; first < std::min(bare.words.size(), kMostBareWords); first++) {
    struct {
      double share = kMostGuessed;
      size_t count = 0;
      Bytes partner;
    } best;
    for (const size_t count : {1U, 2U}) {
      const std::string span = spanOf(bare.words, first, count);
      if (span.empty() || bare.isReplaced(first, first + count)) break;
      for (const Bytes partner : partners) {
        if (partner.empty() || (count == 2 && partner.find(' ') != Bytes::npos)) continue;
        const double share = vocaliser_.cost(span, partner) / static_cast<double>(Vocaliser::kEdit * (span.size() + 1));
        if (share < best.share) best = {share, count, partner};
      }
    }
    if (best.count == 0) continue;
    const std::string respelled = vocaliser_.respell(spanOf(bare.words, first, best.count), best.partner);
    bare.replace(first, first + best.count, key_.arena.copy(respelled));
    guessed += best.share * static_cast<double>(best.count);
  }
  return guessed / static_cast<double>(std::max<size_t>(bare.words.size(), 1));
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
