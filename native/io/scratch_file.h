#pragma once

#include <optional>
#include <string>

#include "io/bytes.h"
#include "io/files.h"
#include "io/pages.h"

namespace lookaside {

// A buffered file that is written front to back and has no name, so that nothing is left behind however the process
// ends. While its content fits in the buffer, it does not touch the disk at all.
class ScratchFile {
 public:
  explicit ScratchFile(std::string directory) : directory_(std::move(directory)) {}
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;

  uint64_t size() const { return flushed_ + buffered_; }

  void append(Bytes bytes) {
    if (bytes.size() > buffer_.size() - buffered_) return appendInPieces(bytes);
    buffered_ += bytes.copy(buffer_.data() + buffered_, bytes.size());
  }

  void read(uint64_t offset, char* out, size_t length) const;
  // The content so far, which must not be empty.
  Pages map();

 private:
  // Whole, aligned writes of this size let Linux cache the file in huge pages, which takes it the least work.
  static constexpr size_t kBufferBytes = 2 << 20;

  void appendInPieces(Bytes bytes);
  void flush();

  std::string directory_;
  std::optional<UnnamedFile> file_;
  Pages buffer_;
  size_t buffered_ = 0;
  uint64_t flushed_ = 0;
};

// Reads a stretch of a scratch file front to back.
class ScratchReader {
 public:
  ScratchReader(const ScratchFile& file, uint64_t begin, uint64_t end, size_t bufferBytes)
      : file_(&file), next_(begin), end_(end), bufferBytes_(bufferBytes) {}
  explicit ScratchReader(const ScratchFile& file) : ScratchReader(file, 0, file.size(), 256 << 10) {}

  bool done() const { return unread_.empty() && next_ == end_; }

  // At least `length` unread bytes, or all that are left. They stay valid until the next `peek`, `take` or `fixed`.
  Bytes peek(size_t length) {
    if (unread_.size() < length && next_ != end_) refill(length);
    return unread_;
  }
  void skip(size_t length) { unread_.remove_prefix(length); }

  Bytes take(size_t length) {
    const Bytes taken = ByteReader(peek(length)).take(length);
    skip(length);
    return taken;
  }
  template <class T>
  T fixed() {
    return load<T>(take(sizeof(T)).data());
  }

 private:
  void refill(size_t length);

  const ScratchFile* file_;
  uint64_t next_;
  uint64_t end_;
  size_t bufferBytes_;
  Pages buffer_;
  Bytes unread_;
};

}  // namespace lookaside
