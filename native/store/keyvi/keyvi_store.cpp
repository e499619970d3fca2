#include "store/keyvi/keyvi_store.h"

#include "search/key_cursor.h"
#include "store/keyvi/completion.h"

namespace lookaside {
namespace {

// An automaton this small stays in the processor's caches, so a lookup gains nothing by pausing at each state.
constexpr size_t kCachedSlots = 1 << 20;
// The end of a key is mostly a chain of states this close together, which the processor fetches by itself.
constexpr uint64_t kNearSlots = 128;
// What is asked for of a value before its length is known.
constexpr size_t kValueStartBytes = 64;

// The slot that a lookup reads next, with `depth` bytes of its key behind it.
uint64_t nextSlot(State state, Bytes key, size_t depth) {
  return state + (depth < key.size() ? static_cast<uint8_t>(key[depth]) : KeyviAutomaton::kFinalSlot);
}

}  // namespace

KeyviStore::KeyviStore(FileRef file)
    : file_(std::move(file)), header_(readKeyviHeader(*file_)), automaton_(header_), forward_(automaton_) {
  facts_.format = "keyvi";
  facts_.kind = "fst";
  facts_.version = header_.version;
  facts_.size = header_.keys;
  facts_.about = header_.record;
}

Value KeyviStore::valueAt(State state) const {
  if (header_.type == KeyviType::kKeyOnly) return {{}, Tag::kTrue};
  const auto [number, bytes] = automaton_.node(state).value();
  if (header_.type == KeyviType::kInteger || header_.type == KeyviType::kWeighted) return {bytes, Tag::kKeyviInteger};
  const Bytes rest = sliceFrom(header_.values, number);
  if (header_.type == KeyviType::kString) return {slice(rest, 0, rest.find('\0')), Tag::kText};
  return {ByteReader(rest).sized(), header_.type == KeyviType::kJson ? Tag::kKeyviJson : Tag::kKeyviFloats};
}

Entry KeyviStore::entryAt(Bytes key, State state) const {
  return {key, valueAt(state), header_.type == KeyviType::kWeighted ? weightOf(automaton_.node(state)) : 0};
}

bool KeyviStore::advance(Lookup& lookup, Arena& /*arena*/) {
  // A slot's label and its word lie far apart, so each is asked for in a step of its own.
  enum Stage : uint8_t { kStart, kWalk, kWord, kValue };
  uint64_t& state = lookup.notes[0];
  uint64_t& depth = lookup.notes[1];
  lookup.next = {};
  switch (lookup.stage) {
    case kStart:
      if (header_.keys == 0) return false;
      state = automaton_.root();
      depth = 0;
      [[fallthrough]];
    case kWalk:
      if (walk(lookup)) {
        lookup.next = slice(header_.labels, nextSlot(state, lookup.key, depth), 1);
        lookup.stage = kWord;
        return true;
      }
      if (state == kNoState || !automaton_.node(state).isFinal()) return false;
      if (header_.values.empty()) break;
      lookup.next = sliceFrom(header_.values, automaton_.node(state).value().number).substr(0, kValueStartBytes);
      lookup.stage = kValue;
      return true;
    case kWord:
      lookup.next = slice(header_.words, 2 * nextSlot(state, lookup.key, depth), 2);
      lookup.stage = kWalk;
      return true;
    default:
      break;
  }
  lookup.value = valueAt(state);
  lookup.next = lookup.value.bytes;
  return false;
}

// Follows the key, and returns true to pause before a state that is far away.
bool KeyviStore::walk(Lookup& lookup) const {
  State state = lookup.notes[0];
  size_t depth = lookup.notes[1];
  const bool pauses = header_.labels.size() > kCachedSlots;
  bool paused = false;
  while (depth < lookup.key.size() && state != kNoState && !paused) {
    const State target = automaton_.node(state).next(static_cast<uint8_t>(lookup.key[depth++]));
    paused = pauses && target != kNoState && state + kNearSlots - target > 2 * kNearSlots;
    state = target;
  }
  lookup.notes[0] = state;
  lookup.notes[1] = depth;
  return paused;
}

State KeyviStore::stateOf(Bytes prefix) const {
  State state = automaton_.root();
  for (const char byte : prefix) state = automaton_.node(state).next(static_cast<uint8_t>(byte));
  return state;
}

void KeyviStore::offer(Bytes key, unsigned distance, Ranking& ranking) {
  const State state = header_.type == KeyviType::kKeyOnly ? kNoState : stateOf(key);
  ranking.offer(key, entryAt(key, state), distance);
}

void KeyviStore::offerHeaviest(Bytes prefix, unsigned distance, Ranking& ranking) {
  if (header_.type != KeyviType::kWeighted || header_.keys == 0) return offerInKeyOrder(prefix, distance, ranking);
  for (const WeightedKey& found : findHeaviest(automaton_, prefix, stateOf(prefix), distance, ranking)) {
    ranking.offer(found.key, entryAt(found.key, found.state), distance);
  }
}

class KeyviStore::Listing final : public Cursor {
 public:
  Listing(const KeyviStore& store, Bytes least) : store_(store), keys_(store.automaton_, least) {}

  bool next() override { return keys_.next(); }
  Bytes key() const override { return keys_.key(); }
  void read(Bytes key, Page& page) override { page.add(store_.entryAt(key, keys_.state())); }

 private:
  const KeyviStore& store_;
  KeyCursor<KeyviAutomaton> keys_;
};

std::unique_ptr<Cursor> KeyviStore::seek(Bytes least) { return std::make_unique<Listing>(*this, least); }

void KeyviStore::verify(Progress& progress) {
  // The walk would bring a cold file in a page at a time.
  file_->stream(file_->bytes(), [&](Bytes piece) {
    touchPages(piece);
    progress.advance(piece.size());
  });
  uint64_t count = 0;
  for (KeyCursor<KeyviAutomaton> keys(automaton_, ""); keys.next(); count++) {
    progress.check();
    const uint64_t weight = entryAt(keys.key(), keys.state()).weight;
    if (weight > 0 && weight > weightBound(automaton_, keys.key())) throwDamage("a key outweighs the states above it");
  }
  if (count != header_.keys) {
    throw Damage("it has " + std::to_string(count) + " keys, and its header says " + std::to_string(header_.keys));
  }
}

}  // namespace lookaside
