#include "store/fst/fst_store.h"

#include "search/key_cursor.h"
#include "store/group.h"

namespace lookaside {
namespace {

// An automaton this small stays in the processor's caches, so a lookup gains nothing by pausing at each state.
constexpr size_t kCachedAutomatonBytes = 4 << 20;
// What is read of a group whose end is unknown, or is not needed.
constexpr uint64_t kUsualGroupBytes = 64;

}  // namespace

FstStore::FstStore(FileRef file, const Header& header)
    : ContainerStore(std::move(file), header),
      fst_(automatonIn(SectionType::kAutomaton)),
      forward_(fst_),
      records_(section(SectionType::kRecords).bytes) {
  if (!section(SectionType::kSuffixAutomaton).bytes.empty()) {
    backward_.emplace(automatonIn(SectionType::kSuffixAutomaton));
  }
  if (const Section offsets = section(SectionType::kOffsets); !offsets.bytes.empty()) {
    offsets_ = {offsets.bytes, offsets.parameter};
    if (offsets_.size() != header.keys + 1) throw Damage("its table of offsets does not fit its number of keys");
  }
  if (const Section weights = section(SectionType::kWeights); !weights.bytes.empty() && hasRecords()) {
    weights_.emplace(NarrowArray(weights.bytes, weights.parameter), header.keys);
  }
  if (const Section buckets = section(SectionType::kHashIndex); !buckets.bytes.empty()) {
    hashIndex_.emplace(buckets, records_, header.keys, hasRecords());
    facts_.hashIndex = true;
  }
}

Fst FstStore::automatonIn(SectionType type) const {
  const Section found = section(type);
  if (found.parameter == kNoState || found.parameter >= found.bytes.size()) throw Damage("an automaton has no root");
  return {found.bytes, found.parameter, header_.keys};
}

Bytes FstStore::groupAt(uint64_t ordinal) const {
  const uint64_t start = offsets_.at(ordinal);
  if (facts_.compressed) return slice(records_, start, std::min(kUsualGroupBytes, records_.size() - start));
  return slice(records_, start, offsets_.at(ordinal + 1) - start);
}

inline ByteReader FstStore::readerOf(Bytes group) const {
  return ByteReader(facts_.compressed ? records_.substr(group.data() - records_.data()) : group);
}

template <class Visit>
void FstStore::visitGroup(Bytes key, uint64_t ordinal, Visit&& visit) const {
  if (!hasRecords()) return visit(Entry{key, {{}, Tag::kTrue}});
  ByteReader reader = readerOf(groupAt(ordinal));
  readGroup(reader, key, visit);
}

bool FstStore::advance(Lookup& lookup, Arena& /*arena*/) {
  if (hashIndex_) return hashIndex_->advance(lookup, packed_);
  enum Stage : uint8_t { kStart, kWalk, kOffset, kGroup };
  auto& [state, depth, ordinal] = lookup.notes;
  switch (lookup.stage) {
    case kStart:
      state = fst_.root();
      depth = ordinal = 0;
      lookup.stage = kWalk;
      [[fallthrough]];
    case kWalk:
      if (walk(lookup)) return true;
      lookup.next = {};
      if (state == kNoState || !fst_.node(state).isFinal()) return false;
      if (!hasRecords()) {
        lookup.value.tag = Tag::kTrue;
        return false;
      }
      lookup.next = offsets_.bytesAt(ordinal, 2);
      lookup.stage = kOffset;
      return true;
    case kOffset:
      lookup.next = groupAt(ordinal);
      lookup.stage = kGroup;
      return true;
    default:
      ByteReader reader = readerOf(lookup.next);
      lookup.value = pickFromGroup(reader, lookup.key, lookup.spelling);
      lookup.next = packed_.storedBytes(lookup.value);
      return false;
  }
}

// Follows the key, and returns true to pause before a state that is far away.
bool FstStore::walk(Lookup& lookup) const {
  auto [state, depth, ordinal] = lookup.notes;
  const bool pauses = fst_.states().size() > kCachedAutomatonBytes;
  bool paused = false;
  while (depth < lookup.key.size() && !paused) {
    const Fst::Node node = fst_.node(state);
    const unsigned edge = node.find(static_cast<uint8_t>(lookup.key[depth++]));
    if (edge >= node.edgeCount()) {
      state = kNoState;
      break;
    }
    if (hasRecords()) ordinal += node.skip(edge);
    const State target = node.target(edge);
    paused = pauses && state - target > Fst::kStateBytes;
    state = target;
  }
  if (paused) lookup.next = fst_.bytesAt(state);
  lookup.notes[0] = state;
  lookup.notes[1] = depth;
  lookup.notes[2] = ordinal;
  return paused;
}

KeyRange FstStore::rangeOf(Bytes prefix) const {
  const KeyRange range = keysWithPrefix(fst_, prefix);
  if (range.state == kNoState && !isPostponed()) throwDamage("its automata disagree about a key");
  return range;
}

// Only its start, since the value of a key that does not make the list is never read.
bool FstStore::mayReadGroup(uint64_t ordinal) const {
  Pager* const pager = Pager::current;
  if (pager == nullptr || !hasRecords()) return true;
  return pager->mayRead(offsets_.bytesAt(ordinal, 2)) && pager->mayRead(groupAt(ordinal).substr(0, kUsualGroupBytes));
}

void FstStore::offerAt(uint64_t ordinal, Bytes key, unsigned distance, Ranking& ranking) const {
  if (!mayReadGroup(ordinal)) return;
  visitGroup(key, ordinal, [&](const Entry& entry) { ranking.offer(key, entry, distance); });
}

void FstStore::offer(Bytes key, unsigned distance, Ranking& ranking) {
  if (!hasRecords()) return offerAt(0, key, distance, ranking);
  if (const KeyRange range = rangeOf(key); range.state != kNoState) offerAt(range.begin, key, distance, ranking);
}

void FstStore::offerHeaviest(Bytes prefix, unsigned distance, Ranking& ranking) {
  // A cursor is faster than spelling each key, but can only wait for its pages.
  if (!weights_ && (Pager::current == nullptr || !hasRecords())) return offerInKeyOrder(prefix, distance, ranking);
  const KeyRange range = rangeOf(prefix);
  if (range.state == kNoState) return;
  if (weights_) weights_->start(range.begin, range.end);
  std::string key(prefix);
  for (size_t given = 0; given < ranking.limit(); given++) {
    countSteps();
    uint64_t ordinal = range.begin + given;
    uint64_t weight = 0;
    const bool more = weights_ ? weights_->next(ordinal, weight) : ordinal < range.end;
    if (!more || !ranking.mayAccept(distance, weight)) break;
    if (ordinal == WeightTree::kUnread) continue;
    key.resize(prefix.size());
    if (spellKey(fst_, range, ordinal, key)) {
      offerAt(ordinal, key, distance, ranking);
    } else {
      mayReadGroup(ordinal);  // which need not wait for the key
    }
  }
}

class FstStore::Listing final : public Cursor {
 public:
  Listing(const FstStore& store, Bytes least) : store_(store), keys_(store.fst_, least) {}

  bool next() override {
    if (!keys_.next()) return false;
    if (!store_.hasRecords()) return true;
    ordinal_ = std::exchange(started_, true) ? ordinal_ + 1 : store_.rangeOf(keys_.key()).begin;
    const char* group = store_.groupAt(ordinal_).data();
    // Shared groups lie in no order.
    if (group < store_.records_.data() + store_.packed_.shared().size()) return true;
    if (group_ != nullptr) store_.file_->readAhead(group_, group);
    group_ = group;
    return true;
  }

  Bytes key() const override { return keys_.key(); }

  void read(Bytes key, Page& page) override {
    store_.visitGroup(key, ordinal_, [&](const Entry& entry) { store_.addTo(page, entry); });
  }

 private:
  const FstStore& store_;
  KeyCursor<Fst> keys_;
  bool started_ = false;
  uint64_t ordinal_ = 0;
  const char* group_ = nullptr;
};

std::unique_ptr<Cursor> FstStore::seek(Bytes least) { return std::make_unique<Listing>(*this, least); }

}  // namespace lookaside
