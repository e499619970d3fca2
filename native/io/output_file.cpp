#include "io/output_file.h"

#include "io/checksum.h"

namespace lookaside {

OutputFile::OutputFile(std::string directory, bool durable, const Progress& progress)
    : file_(std::move(directory), UnnamedFile::Fate::kMayBeKept), durable_(durable), progress_(progress) {}

void OutputFile::appendInPieces(Bytes bytes) {
  while (!bytes.empty()) {
    if (buffered_ == kBufferBytes) flush();
    const size_t copied = bytes.copy(filling_.data() + buffered_, kBufferBytes - buffered_);
    buffered_ += copied;
    bytes.remove_prefix(copied);
  }
}

void OutputFile::flush() {
  progress_.check();
  job_.finish();
  if (writing_.size() == 0) writing_ = Pages::zeroed(kBufferBytes);
  std::swap(filling_, writing_);
  job_.start([this, offset = flushed_, summed = summed_] {
    const Bytes bytes(writing_.data(), kBufferBytes);
    checksum_ = checksum(bytes.substr(summed), checksum_);
    file_.write(offset, bytes);
    if (durable_) file_.startSync(offset, bytes.size());
  });
  flushed_ += kBufferBytes;
  buffered_ = summed_ = 0;
}

uint32_t OutputFile::takeChecksum() {
  job_.finish();
  const Bytes rest = Bytes(filling_.data(), buffered_).substr(std::exchange(summed_, buffered_));
  return checksum(rest, std::exchange(checksum_, 0));
}

void OutputFile::keepAs(const std::string& path, Bytes header) {
  job_.finish();
  progress_.check();
  file_.write(flushed_, {filling_.data(), buffered_});
  file_.write(0, header);
  if (durable_) file_.sync();
  file_.keepAs(path);
}

}  // namespace lookaside
