#include "compile/packed/value_packer.h"

#include <deque>

#include "store/key_hash.h"

namespace lookaside {
namespace {

// So much of a value is sorted along with its hash. Only a longer one is read back to be compared.
constexpr size_t kSortedBytes = 256;
// A reference is seldom longer.
constexpr size_t kReferenceBytes = 6;
constexpr size_t kLeastSorterBytes = 256 << 10;

// In the file of groups, a group is its head, its key, and then each entry's head and spelling.
struct GroupHead {
  uint32_t keyLength;
  uint32_t entries;
};
struct EntryHead {
  uint64_t weight;
  uint32_t keyLength;
  uint32_t valueLength;
  uint64_t tag;
};

}  // namespace

ValuePacker::ValuePacker(const BuildContext& context)
    : context_(context),
      sharesGroups_(context.settings.kind == Kind::kFst && context.settings.ranges == Ranges::kNone &&
                    !context.hasHashIndex()),
      groups_(context.settings.spillDirectory),
      values_(context.settings.spillDirectory),
      byContent_(std::in_place, std::max(context.memoryBytes, kLeastSorterBytes), context.settings.spillDirectory,
                 context.progress) {}

void ValuePacker::add(Bytes key, const std::vector<Entry>& entries) {
  groups_.append(bytesOf(GroupHead{static_cast<uint32_t>(key.size()), static_cast<uint32_t>(entries.size())}));
  groups_.append(key);
  for (const auto& [spelling, value, weight] : entries) {
    groups_.append(bytesOf(EntryHead{weight, static_cast<uint32_t>(spelling.size()),
                                     static_cast<uint32_t>(value.bytes.size()), static_cast<uint64_t>(value.tag)}));
    groups_.append(spelling);
    addValue(value);
  }
}

void ValuePacker::addValue(const Value& value) {
  const Item item{values_.size(), static_cast<uint32_t>(value.bytes.size()), value.tag};
  longest_ = std::max(longest_, value.bytes.size());
  uint64_t hash = 0;
  forEachStretch(value, [&](Bytes stretch) {
    context_.progress.check();
    values_.append(stretch);
    for (size_t at = 0; at < stretch.size(); at += SymbolTrainer::kPieceBytes) {
      const Bytes piece = stretch.substr(at, SymbolTrainer::kPieceBytes);
      const uint64_t pieceHash = hashKey(piece);
      trainer_.offer(piece, pieceHash);
      hash = hash * 0x9E3779B97F4A7C15 + pieceHash;
    }
  });
  if (item.length <= (sharesGroups_ ? 0 : kReferenceBytes)) return;
  byContent_->add({bytesOf(hash), bytesOf(item.length), bytesOf(item.tag), value.bytes.substr(0, kSortedBytes)},
                  {bytesOf(item.offset)});
}

void ValuePacker::finish(PartWriter& writer) {
  coder_ = std::exchange(trainer_, {}).train(longest_);
  Sorter references(std::max(context_.memoryBytes / 2, kLeastSorterBytes), context_.settings.spillDirectory,
                    context_.progress);
  ContainerWriter& out = *writer.container();
  writeShared(out, references);
  byContent_.reset();
  out.endSharedValues(coder_ ? coder_->table() : "", coder_ ? coder_->width() : 0);
  replay(writer, *references.finish());
}

void ValuePacker::writeShared(ContainerWriter& out, Sorter& references) {
  const std::unique_ptr<RecordSource> sorted = byContent_->finish();
  HeldValue held;
  std::vector<Entry> group(1);
  // Of the run of equal values that is being read. It has no reference until its second.
  std::string content;
  Item first{};
  std::string reference;
  const auto refer = [&](const Item& item) { references.add({bytesOf(swapBytes64(item.offset))}, {reference}); };
  for (Record record; sorted->next(record);) {
    context_.progress.check();
    ByteReader key(record.key.substr(sizeof(uint64_t)));
    const Item item{load<uint64_t>(record.payload.data()), key.fixed<uint32_t>(), key.fixed<Tag>()};
    if (record.key != content || (item.length > kSortedBytes && !values_.sameBytes(first, item))) {
      content = record.key;
      first = item;
      reference.clear();
      continue;
    }
    if (reference.empty()) {
      const uint64_t offset = out.sectionBytes();
      group[0].value = shorten(first, held);
      out.appendGroup({}, group);
      reference = SharedPlace{offset, out.sectionBytes() - offset}.reference();
      refer(first);
    }
    refer(item);
  }
}

void ValuePacker::replay(PartWriter& writer, RecordSource& references) {
  values_.readInOrder();
  Record reference;
  bool more = references.next(reference);
  uint64_t offset = 0;
  std::string key;
  std::vector<Entry> entries;
  std::deque<std::pair<std::string, HeldValue>> held;
  for (ScratchReader reader(groups_); !reader.done();) {
    context_.progress.check();
    const auto group = reader.fixed<GroupHead>();
    key = reader.take(group.keyLength);
    entries.clear();
    held.resize(group.entries);
    for (auto& [spelling, value] : held) {
      const auto head = reader.fixed<EntryHead>();
      spelling = reader.take(head.keyLength);
      const Item item{offset, head.valueLength, static_cast<Tag>(head.tag)};
      offset += item.length;
      const bool repeats = more && swapBytes64(load<uint64_t>(reference.key.data())) < offset;
      const bool bare = sharesGroups_ && isBare(group.entries, {spelling, {}, head.weight}, key);
      const bool refers = repeats && (bare || reference.payload.size() < item.length);
      if (refers) value.assign({reference.payload, Tag::kShared});
      entries.push_back({spelling, refers ? value.finish() : shorten(item, value), head.weight});
      if (repeats) more = references.next(reference);
    }
    writer.add(key, entries);
  }
}

Value ValuePacker::shorten(const Item& item, HeldValue& held) {
  const std::string& directory = context_.settings.spillDirectory;
  // A list of collected values can be a few bytes over the limit.
  if (coder_ && item.length <= kMaxValueBytes) {
    held.assign({{}, static_cast<Tag>(static_cast<unsigned>(item.tag) + kCodedTag)});
    buffer_.clear();
    appendVarint(buffer_, item.length);
    values_.forEachPiece(item, [&](Bytes piece) {
      context_.progress.check();
      coder_->encode(piece, buffer_);
      held.append(buffer_, directory);
      buffer_.clear();
    });
    coder_->finish(buffer_);
    held.append(buffer_, directory);
    if (held.size() < item.length) return held.finish();
  }
  held.assign({{}, item.tag});
  values_.forEachPiece(item, [&](Bytes piece) { held.append(piece, directory); });
  return held.finish();
}

}  // namespace lookaside
