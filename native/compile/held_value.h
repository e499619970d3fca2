#pragma once

#include <memory>
#include <string>

#include "io/scratch_file.h"
#include "search/entry.h"

namespace lookaside {

// Passes on a value's bytes. Of one that is spilled, it never holds more than a stretch.
template <class Visit>
void forEachStretch(const Value& value, Visit&& visit) {
  if (!value.spilled) return visit(value.bytes);
  constexpr size_t kStretchBytes = 2 << 20;
  for (size_t at = 0; at < value.bytes.size(); at += kStretchBytes) {
    const Bytes stretch = value.bytes.substr(at, kStretchBytes);
    requestPages(stretch);
    visit(stretch);
    dropPages(stretch);
  }
}

// A value that is still being put together. One that grows long, as a list of collected values may, moves to the disk,
// since it may be many times the memory budget.
class HeldValue {
 public:
  void assign(const Value& value) {
    tag_ = value.tag;
    bytes_ = value.bytes;
    spill_.reset();
  }

  bool equals(const Value& value) const { return tag_ == value.tag && bytes_ == value.bytes; }
  uint64_t size() const { return spill_ ? spill_->file.size() : bytes_.size(); }

  // Adds an item to what was assigned as a list.
  void collect(const Value& item, const std::string& spillDirectory) {
    appendVarint(bytes_, item.bytes.size() << 4 | static_cast<unsigned>(item.tag));
    append(item.bytes, spillDirectory);
  }

  void append(Bytes bytes, const std::string& spillDirectory) {
    if (!spill_ && bytes_.size() + bytes.size() <= kMostHeldBytes) {
      bytes_ += bytes;
      return;
    }
    if (!spill_) spill_ = std::make_unique<Spill>(spillDirectory);
    spill_->file.append(bytes_);
    spill_->file.append(bytes);
    bytes_.clear();
  }

  // Lasts until the next `assign`.
  Value finish() {
    if (!spill_) return {bytes_, tag_};
    spill_->mapping = spill_->file.map();
    Value value{{spill_->mapping.data(), spill_->mapping.size()}, tag_};
    value.spilled = true;
    return value;
  }

 private:
  static constexpr size_t kMostHeldBytes = 4 << 20;

  struct Spill {
    explicit Spill(const std::string& directory) : file(directory) {}

    ScratchFile file;
    Pages mapping;
  };

  Tag tag_ = Tag::kTrue;
  std::string bytes_;
  std::unique_ptr<Spill> spill_;
};

}  // namespace lookaside
