#include "compile/range_writer.h"

#include "text/key_parts.h"

namespace lookaside {
namespace {

constexpr uint64_t kNoRange = 0;

}  // namespace

RangeWriter::RangeWriter(const BuildContext& context)
    : context_(context),
      out_(context),
      nodes_(context.settings.spillDirectory),
      tree_(nodes_),
      open_(context.memoryBytes / 4, context.settings.spillDirectory) {
  out_.beginSection(SectionType::kRecords);
}

void RangeWriter::add(Bytes key, const std::vector<Entry>& entries) {
  const uint64_t target = out_.sectionBytes() + 1;
  out_.appendGroup({}, entries);
  out_.countKey(entries.size());

  if (const Bytes leading = splitKey(key, context_.input.keyParts).leading; leading != leading_) {
    sweepTo(kNoEnd);
    leading_ = leading;
  } else if (overrun_.empty()) {
    overrun_ = endless_;
  }
  const SpelledRange spelled(entries.front().key);
  range_.read(context_.settings.ranges, spelled);
  endless_ = spelled.to.empty() && range_.end == kNoEnd ? spelled.from : Bytes();
  sweepTo(range_.start);
  addBoundary(range_.start, target);
  // Those that end no later can never be the answer again.
  while (!open_.empty() && open_.top().end <= range_.end) open_.pop();
  open_.push({range_.end, target});
}

void RangeWriter::sweepTo(Bytes place) {
  while (!open_.empty() && open_.top().end <= place) {
    const std::string end = open_.top().end;
    open_.pop();
    addBoundary(end, open_.empty() ? kNoRange : open_.top().target);
  }
}

void RangeWriter::addBoundary(Bytes place, uint64_t target) {
  boundary_.assign(leading_).append(place);
  tree_.add(boundary_, target);
}

uint64_t RangeWriter::finish(const std::string& path) {
  sweepTo(kNoEnd);
  const uint64_t root = tree_.finish();
  out_.endSection();
  out_.beginSection(SectionType::kBoundaries);
  out_.append(nodes_);
  out_.endSection(root);
  return out_.finish(path);
}

}  // namespace lookaside
