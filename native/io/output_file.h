#pragma once

#include <string>

#include "io/files.h"
#include "io/job.h"
#include "io/pages.h"

namespace lookaside {

// A file that is written front to back, and gets its name once it is complete. One buffer fills while another thread
// checksums and writes the other, since the system's share of writing is as much work as making the bytes.
class OutputFile {
 public:
  // A file that is not `durable` is left to the page cache, and may never reach the disk.
  OutputFile(std::string directory, bool durable, const Progress& progress);

  uint64_t size() const { return flushed_ + buffered_; }

  void append(Bytes bytes) {
    if (bytes.size() > kBufferBytes - buffered_) return appendInPieces(bytes);
    buffered_ += bytes.copy(filling_.data() + buffered_, bytes.size());
  }

  // The checksum of all that was appended since the last call.
  uint32_t takeChecksum();
  // Puts `header` over the first bytes, and names the file `path`, a new name in its directory. Nothing may follow.
  void keepAs(const std::string& path, Bytes header);

 private:
  // Whole, aligned writes of this size let Linux cache the file in huge pages, which makes lookups in it faster.
  static constexpr size_t kBufferBytes = 2 << 20;

  void appendInPieces(Bytes bytes);
  void flush();

  UnnamedFile file_;
  bool durable_;
  const Progress& progress_;
  Pages filling_ = Pages::zeroed(kBufferBytes);
  Pages writing_;
  size_t buffered_ = 0;
  size_t summed_ = 0;  // of the buffered bytes, those that `takeChecksum` has covered
  uint64_t flushed_ = 0;
  uint32_t checksum_ = 0;
  Job job_;
};

}  // namespace lookaside
