// Files as the system gives them. Paths are UTF-8.
#pragma once

#include <array>
#include <string>

#include "io/bytes.h"
#include "io/descriptor.h"

namespace lookaside {

// Tells a file from all others that exist with it, by whatever path it is reached.
using FileId = std::array<uint64_t, 3>;

struct OpenFile {
  Descriptor descriptor;
  bool regular = false;
  uint64_t size = 0;
  FileId id{};
  // Whether `cachedBytes` would tell the truth about it.
  bool cacheIsVisible = false;
};

// Never waits, and keeps nobody from renaming or writing the file.
OpenFile openToRead(const std::string& path);

// A new file that goes when this object does, unless it is given a name. Where the system can, it also goes when the
// process is killed.
class UnnamedFile {
 public:
  enum class Fate : uint8_t { kDropped, kMayBeKept };

  UnnamedFile(std::string directory, Fate fate);
  UnnamedFile(const UnnamedFile&) = delete;
  UnnamedFile& operator=(const UnnamedFile&) = delete;
  ~UnnamedFile();

  const Descriptor& descriptor() const { return file_; }

  void write(uint64_t offset, Bytes bytes);
  void read(uint64_t offset, char* out, size_t length) const;
  // Lets the disk begin on what has been written there, without waiting for it.
  void startSync(uint64_t offset, size_t length);
  // Waits until the disk has all that was written.
  void sync();
  // Gives it the name `path`, a new one in its directory.
  void keepAs(const std::string& path);

 private:
  std::string newName() const;

  std::string directory_;
  Descriptor file_;
  std::string temporaryName_;  // only where a file cannot be given a name later
};

}  // namespace lookaside
