#include "store/ranges/range_store.h"

#include "store/formats.h"
#include "store/group.h"
#include "store/ranges/boundary_node.h"
#include "store/ranges/places.h"
#include "text/key_parts.h"

namespace lookaside {
namespace {

enum Stage : uint8_t { kStart, kNode, kGroup };

// The levels above these are a 256th of the tree, and stay cached without being asked for.
constexpr unsigned kColdLevels = 2;
// A group's length is known only once it is read. This covers the spelling of a range and a short value.
constexpr size_t kUsualGroupBytes = 128;

}  // namespace

size_t routeByLeadingParts(Bytes key, size_t shards) {
  return routeByChecksum(key.substr(0, key.rfind(kPartEnd) + 1), shards);
}

RangeStore::RangeStore(FileRef file, const Header& header)
    : ContainerStore(std::move(file), header),
      records_(section(SectionType::kRecords).bytes),
      boundaries_(section(SectionType::kBoundaries)) {
  if (boundaries_.parameter >= boundaries_.bytes.size()) throw Damage("its ranges have no root");
}

bool RangeStore::advance(Lookup& lookup, Arena& arena) {
  lookup.next = {};
  if (lookup.stage == kNode) return descend(lookup);
  if (lookup.stage == kStart) return readPoint(lookup, arena);
  readValue(lookup);
  return false;
}

bool RangeStore::readPoint(Lookup& lookup, Arena& arena) {
  const auto [leading, point] = splitKey(lookup.spelling, facts_.keyParts);
  key_.clear();
  if (!leading.empty()) key_ += splitKey(lookup.key, facts_.keyParts).leading;
  if (!appendPoint(key_, facts_.ranges, point)) {
    lookup.value.bytes = point.substr(0, 1);
    return false;
  }
  char* const padded = arena.allocate(key_.size() + BoundaryNode::kKeyPadding);
  std::memset(padded + key_.copy(padded, key_.size()), 0, BoundaryNode::kKeyPadding);
  lookup.key = {padded, key_.size()};
  lookup.spelling = leading;
  lookup.stage = kNode;
  lookup.notes[0] = boundaries_.parameter;
  return true;
}

// A node is a chain of reads that depend on each other. So even a cached one is a step of its own, and the processor
// works on the chains of neighbouring lookups at once.
bool RangeStore::descend(Lookup& lookup) const {
  uint64_t& offset = lookup.notes[0];
  const BoundaryNode node(sliceFrom(boundaries_.bytes, offset));
  const unsigned rank = node.rank(lookup.key);
  if (rank == 0) return false;
  const uint64_t target = node.target(rank - 1);
  if (node.level() == 0) {
    if (target == 0) return false;
    offset = target - 1;
    lookup.next = sliceFrom(records_, offset).substr(0, kUsualGroupBytes);
    lookup.stage = kGroup;
    return true;
  }
  // Children are written first, which also keeps a damaged file from leading in a circle.
  if (target >= offset) throwDamage("a node of its ranges points forwards");
  offset = target;
  if (node.level() <= kColdLevels) lookup.next = boundaries_.bytes.substr(offset, BoundaryNode::kUsualBytes);
  return true;
}

void RangeStore::readValue(Lookup& lookup) const {
  ByteReader reader(sliceFrom(records_, lookup.notes[0]));
  lookup.value = pickFromGroup(reader, {}, [&](Bytes key) { return startsWith(key, lookup.spelling); });
  const Value& value = lookup.value;
  if (value.bytes.size() > kUsualGroupBytes || value.tag == Tag::kShared) lookup.next = packed_.storedBytes(value);
}

bool RangeStore::scan(uint64_t& position, Page& page, Arena& /*arena*/) {
  const Bytes rest = sliceFrom(records_, std::max<uint64_t>(position, packed_.shared().size()));
  ByteReader reader(rest);
  while (!reader.done() && !page.full()) readGroup(reader, {}, [&](const Entry& entry) { addTo(page, entry); });
  file_->readAhead(rest.data(), reader.rest().data());
  position = records_.size() - reader.rest().size();
  return !reader.done();
}

}  // namespace lookaside
