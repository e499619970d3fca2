#include "io/scratch_file.h"

#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <random>

namespace lookaside {

ScratchFile::~ScratchFile() {
  if (!temporaryName_.empty()) unlink(temporaryName_.c_str());
}

void ScratchFile::create() {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    file_ = Descriptor(open(directory_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
    if (file_) return;
  }
#endif
  std::random_device random;
  const std::string name = directory_ + "/.lookaside-" + std::to_string(random()) + std::to_string(random()) + ".tmp";
  file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666));
  if (!file_) throwSystemError("create a file in", directory_);
  if (writeThrough_) {
    temporaryName_ = name;
  } else {
    unlink(name.c_str());
  }
}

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
  if (!file_) create();
  writeAt(flushed_, {buffer_.data(), buffered_});
#ifdef SYNC_FILE_RANGE_WRITE
  if (writeThrough_) {
    sync_file_range(file_.get(), static_cast<off_t>(flushed_), static_cast<off_t>(buffered_), SYNC_FILE_RANGE_WRITE);
  }
#endif
  flushed_ += std::exchange(buffered_, 0);
}

void ScratchFile::writeAt(uint64_t offset, Bytes bytes) {
  while (!bytes.empty()) {
    const ssize_t written = pwrite(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throwSystemError("write in", directory_);
    offset += static_cast<size_t>(written);
    bytes.remove_prefix(static_cast<size_t>(written));
  }
}

void ScratchFile::overwrite(uint64_t offset, Bytes bytes) {
  const size_t onDisk = offset < flushed_ ? std::min<uint64_t>(bytes.size(), flushed_ - offset) : 0;
  writeAt(offset, bytes.substr(0, onDisk));
  if (onDisk < bytes.size()) bytes.copy(buffer_.data() + (offset + onDisk - flushed_), Bytes::npos, onDisk);
}

void ScratchFile::read(uint64_t offset, char* out, size_t length) const {
  while (length > 0 && offset < flushed_) {
    const size_t wanted = std::min<uint64_t>({length, flushed_ - offset, 1 << 30});
    const ssize_t got = pread(file_.get(), out, wanted, static_cast<off_t>(offset));
    if (got < 0 && errno == EINTR) continue;
    if (got == 0) errno = EIO;
    if (got <= 0) throwSystemError("read back a spill in", directory_);
    offset += static_cast<size_t>(got);
    out += got;
    length -= static_cast<size_t>(got);
  }
  if (length > 0) std::memcpy(out, buffer_.data() + (offset - flushed_), length);
}

Pages ScratchFile::map() {
  flush();
  return Pages::ofFile(file_.get(), flushed_, "a spill in " + directory_);
}

void ScratchFile::keepAs(const std::string& path) {
  writeThrough_ = true;
  flush();
  if (fsync(file_.get()) != 0) throwSystemError("write in", directory_);
  const std::string self = "/proc/self/fd/" + std::to_string(file_.get());
  const int failed = temporaryName_.empty() ? linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW)
                                            : rename(temporaryName_.c_str(), path.c_str());
  if (failed != 0) throwSystemError("create", path);
  temporaryName_.clear();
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
