#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "io/bytes.h"
#include "io/fault_guard.h"
#include "io/pages.h"

namespace lookaside {

// A whole file, mapped read-only and safe to share between threads. Get one from the registry.
class MappedFile {
 public:
  // How much of a file's start is remembered, to tell when another has been copied onto it.
  static constexpr size_t kHeadBytes = 128;

  MappedFile(std::string path, uint64_t serial, Pages pages, bool cacheIsVisible);

  const std::string& path() const { return path_; }
  // Names this mapping for the life of the process.
  uint64_t serial() const { return serial_; }
  Bytes bytes() const { return {pages_.data(), pages_.size()}; }

  // Whether all that was read before this call came from the file as it was opened. A format whose header may change
  // lawfully passes the length of the part that may not.
  bool intact(size_t headBytes = kHeadBytes) const {
    // A cut inside a page raises no signal; the rest of that page just reads as zeros. The tail witness sees that.
    const bool same = std::memcmp(pages_.data(), head_.data(), headBytes) == 0 && pages_.data()[tailAt_] == tail_;
    return same && !guard_.tripped();
  }
  // Throws FILE_CHANGED, now and ever after, unless the file is intact.
  void checkIntact(size_t headBytes = kHeadBytes) const {
    if (!intact(headBytes)) throwChanged();
  }

  // Passes `range`, a part of this file, to `visit` piece by piece, keeping the disk busy with the pieces ahead.
  void stream(Bytes range, const std::function<void(Bytes)>& visit) const;
  // Called by a scan as it moves from one address to the next, so that the disk stays ahead of it.
  void readAhead(const char* from, const char* to) const;
  // Empty where the system would not tell the truth.
  std::optional<uint64_t> cachedBytes() const;

 private:
  [[noreturn]] void throwChanged() const;

  std::string path_;
  uint64_t serial_;
  Pages pages_;
  FaultGuard guard_;
  bool cacheIsVisible_;
  std::array<char, kHeadBytes> head_{};
  size_t tailAt_;  // the last byte that is not zero, unless the whole last page is
  char tail_;
};

using FileRef = std::shared_ptr<const MappedFile>;

}  // namespace lookaside
