#include "io/mapped_file.h"

#include <algorithm>

namespace lookaside {
namespace {

constexpr size_t kWindowBytes = 2 << 20;
constexpr size_t kWindowsAhead = 4;

}  // namespace

MappedFile::MappedFile(std::string path, uint64_t serial, Pages pages, bool cacheIsVisible)
    : path_(std::move(path)),
      serial_(serial),
      pages_(std::move(pages)),
      guard_(pages_.data(), pages_.size()),
      cacheIsVisible_(cacheIsVisible),
      tailAt_(pages_.size() - 1) {
  // A mapping is at least a page long, whatever the length of its file.
  std::memcpy(head_.data(), pages_.data(), kHeadBytes);
  while (tailAt_ % kSmallestPage != 0 && pages_.data()[tailAt_] == 0) tailAt_--;
  tail_ = pages_.data()[tailAt_];
}

void MappedFile::throwChanged() const {
  guard_.trip();
  throw Error(Code::kFileChanged, path_ +
                                      " was cut short or overwritten while open, or its disk failed. Open it again; "
                                      "to replace a file in use, rename the new one onto it instead of copying.");
}

void MappedFile::stream(Bytes range, const std::function<void(Bytes)>& visit) const {
  size_t requested = 0;
  for (size_t at = 0; at < range.size(); at += kWindowBytes) {
    for (; requested < std::min(range.size(), at + kWindowsAhead * kWindowBytes); requested += kWindowBytes) {
      requestPages(range.substr(requested, kWindowBytes));
    }
    visit(range.substr(at, kWindowBytes));
    if (guard_.tripped()) throwChanged();
  }
}

void MappedFile::readAhead(const char* from, const char* to) const {
  const auto windowOf = [&](const char* at) { return static_cast<size_t>(at - pages_.data()) / kWindowBytes; };
  const size_t start = windowOf(to) * kWindowBytes;
  if (windowOf(from) != windowOf(to) && start < pages_.size()) requestPages(bytes().substr(start, 2 * kWindowBytes));
}

std::optional<uint64_t> MappedFile::cachedBytes() const {
  if (!cacheIsVisible_) return std::nullopt;
  return lookaside::cachedBytes(bytes());
}

}  // namespace lookaside
