#include "io/scratch_file.h"

#include <algorithm>

namespace lookaside {

void ScratchFile::appendInPieces(Bytes bytes) {
  if (buffer_.size() == 0) buffer_ = Pages::zeroed(kBufferBytes);
  while (!bytes.empty()) {
    if (buffered_ == kBufferBytes) flush();
    const size_t copied = bytes.copy(buffer_.data() + buffered_, kBufferBytes - buffered_);
    buffered_ += copied;
    bytes.remove_prefix(copied);
  }
}

void ScratchFile::flush() {
  if (!file_) file_.emplace(directory_, UnnamedFile::Fate::kDropped);
  file_->write(flushed_, {buffer_.data(), buffered_});
  flushed_ += std::exchange(buffered_, 0);
}

void ScratchFile::read(uint64_t offset, char* out, size_t length) const {
  const size_t onDisk = offset < flushed_ ? std::min<uint64_t>(length, flushed_ - offset) : 0;
  if (onDisk > 0) file_->read(offset, out, onDisk);
  if (onDisk < length) std::memcpy(out + onDisk, buffer_.data() + (offset + onDisk - flushed_), length - onDisk);
}

Pages ScratchFile::map() {
  flush();
  return Pages::ofFile(file_->descriptor(), flushed_, "a spill in " + directory_);
}

void ScratchReader::refill(size_t length) {
  const size_t kept = unread_.size();
  const size_t size = std::min<uint64_t>(std::max(length, bufferBytes_), kept + (end_ - next_));
  // A buffer that grew for one large record shrinks again.
  if (size > buffer_.size() || buffer_.size() > 2 * std::max(size, bufferBytes_)) {
    Pages resized = Pages::zeroed(size);
    unread_.copy(resized.data(), kept);
    buffer_ = std::move(resized);
  } else if (kept > 0) {
    std::memmove(buffer_.data(), unread_.data(), kept);
  }
  file_->read(next_, buffer_.data() + kept, size - kept);
  next_ += size - kept;
  unread_ = {buffer_.data(), size};
}

}  // namespace lookaside
