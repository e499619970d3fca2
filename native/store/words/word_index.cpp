#include "store/words/word_index.h"

#include "io/stop_check.h"

namespace lookaside {
namespace {

uint64_t countKeys(const std::vector<FstStore*>& shards) {
  uint64_t keys = 0;
  for (const FstStore* shard : shards) {
    keys += shard->automaton().keyCount();
    if (keys > kMaxIndexedKeys) throw Damage("it has more keys than a word index can");
  }
  return keys;
}

}  // namespace

Vocabulary::Vocabulary(const Section& automaton, NarrowArray offsets)
    : terms_(automaton.bytes, automaton.parameter, offsets.size() - 1), offsets_(offsets) {}

Stretch Vocabulary::listsOf(uint64_t begin, uint64_t end) const {
  if (!mayRead(Pager::current, offsets_.bytesAt(begin, 1))) return {};
  const Stretch lists{offsets_.at(begin), offsets_.at(end)};
  if (lists.begin > lists.end) throwDamage("a list of the word index ends before it starts");
  return lists;
}

Stretch Vocabulary::listOf(Bytes term) const {
  const KeyRange range = keysWithPrefix(terms_, term);
  if (range.state == kNoState || !terms_.node(range.state).isFinal()) return {};
  return listsOf(range.begin, range.begin + 1);
}

Stretch Vocabulary::listsOfPrefix(Bytes prefix) const {
  const KeyRange range = keysWithPrefix(terms_, prefix);
  return listsOf(range.begin, range.end);
}

WordIndex::WordIndex(const std::vector<FstStore*>& shards, Bytes section)
    : section_(section),
      shards_(shards),
      sizes_(countKeys(shards_)),
      rarity_(sizes_.keys),
      places_(table(Piece::kPlaces)),
      wordLists_(table(Piece::kWordLists)),
      words_(piece(Piece::kWords), table(Piece::kWordOffsets)),
      ranks_(table(Piece::kRanks)),
      masses_(table(Piece::kMasses)),
      massSeats_(table(Piece::kMassSeats)),
      gramLists_(piece(Piece::kGramLists).bytes),
      grams_(piece(Piece::kGrams), table(Piece::kGramOffsets)) {
  if (ranks_.size() != keys()) throw Damage("its word index is not that of its keys");
  if (wordListsLength() > wordLists_.size()) throw Damage("its word index lacks the lists of some words");
}

Section WordIndex::piece(Piece which) const {
  const auto rows = ByteReader(sliceFrom(section_, section_.size() - sizeof(PieceTable))).fixed<PieceTable>();
  const auto index = static_cast<size_t>(which);
  const uint64_t begin = index == 0 ? 0 : rows[index - 1].end;
  return {slice(section_, begin, rows[index].end - begin), rows[index].parameter};
}

NarrowArray WordIndex::table(Piece which) const {
  const Section found = piece(which);
  return {found.bytes, found.parameter};
}

Stretch WordIndex::stretchOf(Bytes leadingParts) const {
  Stretch stretch;
  for (const FstStore* shard : shards_) {
    const KeyRange range = keysWithPrefix(shard->automaton(), leadingParts);
    stretch.begin += range.begin;
    stretch.end += range.end;
  }
  if (stretch.begin > stretch.end || stretch.end > keys()) throwDamage("an ordinal lies beyond the last key");
  return stretch;
}

std::optional<GramList> WordIndex::listOfGram(Bytes gram) const {
  const Stretch list = grams_.listOf(gram);
  if (list.begin == list.end) return std::nullopt;
  return GramList(slice(gramLists_, list.begin, list.end - list.begin), sizes_);
}

void WordIndex::rehearseGram(Bytes gram) const {
  const Stretch list = grams_.listOf(gram);
  Pager::current->ask(slice(gramLists_, list.begin, list.end - list.begin));
}

bool WordIndex::rehearseKey(uint64_t seat, std::string& key) const {
  return Pager::current->mayRead(ranks_.bytesAt(seat, 1)) && rehearseRank(rankAt(seat), key);
}

bool WordIndex::rehearseRank(uint64_t rank, std::string& key) const {
  if (places_.size() != 0 && !Pager::current->mayRead(places_.bytesAt(rank, 1))) return false;
  spell(rank, key);
  return !isPostponed();
}

WordIndex::Place WordIndex::placeOf(uint64_t rank) const {
  const uint64_t place = places_.size() == 0 ? rank : places_.at(rank);
  return {static_cast<uint16_t>(place % shards_.size()), place / shards_.size()};
}

void WordIndex::spell(uint64_t rank, std::string& key) const {
  const auto [shard, ordinal] = placeOf(rank);
  const Fst& fst = shards_[shard]->automaton();
  key.clear();
  spellKey(fst, keysWithPrefix(fst, {}), ordinal, key);
}

void WordIndex::spellAll(const std::vector<uint64_t>& ranks, std::vector<std::string>& keys) const {
  struct Walk {
    const Fst* fst;
    Descent descent;
    std::string* key;
  };
  if (keys.size() < ranks.size()) keys.resize(ranks.size());
  std::vector<Walk> walks(ranks.size());
  for (size_t i = 0; i < ranks.size(); i++) {
    const auto [shard, ordinal] = placeOf(ranks[i]);
    const Fst& fst = shards_[shard]->automaton();
    keys[i].clear();
    walks[i] = {&fst, {fst.root(), ordinal}, &keys[i]};
  }
  // Each goes on until its next state is far away, asks for that, and lets the others have a turn.
  const auto ends = [](Walk& walk) {
    countSteps();
    for (State from = walk.descent.state; walk.descent.step(*walk.fst, *walk.key); from = walk.descent.state) {
      if (from - walk.descent.state <= Fst::kStateBytes) continue;
      walk.fst->prefetch(walk.descent.state);
      return false;
    }
    return true;
  };
  while (!walks.empty()) {
    size_t kept = 0;
    for (Walk walk : walks) {
      if (!ends(walk)) walks[kept++] = walk;
    }
    walks.resize(kept);
  }
}

void WordIndex::offer(uint64_t rank, Bytes key, Ranking& ranking, unsigned distance) const {
  const auto [shard, ordinal] = placeOf(rank);
  ranking.setPart(shard);
  shards_[shard]->offerAt(ordinal, key, distance, ranking);
}

}  // namespace lookaside
