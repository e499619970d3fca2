#include "io/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>

namespace lookaside {
namespace {

// macOS refuses to move 2 GiB in one call.
constexpr size_t kMostBytesAtOnce = 1 << 30;

// Linux reports every page as cached to a process that neither owns the file nor could write to it.
bool cacheIsVisible([[maybe_unused]] const std::string& path, [[maybe_unused]] const struct stat& status) {
#ifdef __linux__
  return geteuid() == 0 || geteuid() == status.st_uid || faccessat(AT_FDCWD, path.c_str(), W_OK, AT_EACCESS) == 0;
#else
  return true;
#endif
}

}  // namespace

void throwSystemError(const char* action, const std::string& path) {
  const int number = errno;
  const Code code = number == ENOENT || number == ENOTDIR ? Code::kNotFound : Code::kIo;
  throw Error(code, std::string("Cannot ") + action + " " + path + ": " + std::generic_category().message(number));
}

void Descriptor::close() const { ::close(number_); }

OpenFile openToRead(const std::string& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (!file || fstat(file.get(), &status) != 0) throwSystemError("open", path);
  const FileId id{static_cast<uint64_t>(status.st_dev), status.st_ino, 0};
  return {std::move(file), S_ISREG(status.st_mode), static_cast<uint64_t>(status.st_size), id,
          cacheIsVisible(path, status)};
}

UnnamedFile::UnnamedFile(std::string directory, Fate fate) : directory_(std::move(directory)) {
#ifdef O_TMPFILE
  if (access("/proc/self/fd", X_OK) == 0) {
    file_ = Descriptor(open(directory_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666));
    if (file_) return;
  }
#endif
  const std::string name = newName();
  file_ = Descriptor(open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666));
  if (!file_) throwSystemError("create a file in", directory_);
  if (fate == Fate::kMayBeKept) {
    temporaryName_ = name;
  } else {
    unlink(name.c_str());
  }
}

UnnamedFile::~UnnamedFile() {
  if (!temporaryName_.empty()) unlink(temporaryName_.c_str());
}

void UnnamedFile::write(uint64_t offset, Bytes bytes) {
  while (!bytes.empty()) {
    const size_t wanted = std::min(bytes.size(), kMostBytesAtOnce);
    const ssize_t written = pwrite(file_.get(), bytes.data(), wanted, static_cast<off_t>(offset));
    if (written < 0 && errno == EINTR) continue;
    if (written < 0) throwSystemError("write in", directory_);
    offset += static_cast<size_t>(written);
    bytes.remove_prefix(static_cast<size_t>(written));
  }
}

void UnnamedFile::read(uint64_t offset, char* out, size_t length) const {
  while (length > 0) {
    const ssize_t got = pread(file_.get(), out, std::min(length, kMostBytesAtOnce), static_cast<off_t>(offset));
    if (got < 0 && errno == EINTR) continue;
    if (got == 0) errno = EIO;
    if (got <= 0) throwSystemError("read back a spill in", directory_);
    offset += static_cast<size_t>(got);
    out += got;
    length -= static_cast<size_t>(got);
  }
}

void UnnamedFile::startSync([[maybe_unused]] uint64_t offset, [[maybe_unused]] size_t length) {
#ifdef SYNC_FILE_RANGE_WRITE
  sync_file_range(file_.get(), static_cast<off_t>(offset), static_cast<off_t>(length), SYNC_FILE_RANGE_WRITE);
#endif
}

void UnnamedFile::sync() {
  if (fsync(file_.get()) != 0) throwSystemError("write in", directory_);
}

void UnnamedFile::keepAs(const std::string& path) {
  const std::string self = "/proc/self/fd/" + std::to_string(file_.get());
  const int failed = temporaryName_.empty() ? linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW)
                                            : rename(temporaryName_.c_str(), path.c_str());
  if (failed != 0) throwSystemError("create", path);
  temporaryName_.clear();
}

}  // namespace lookaside
