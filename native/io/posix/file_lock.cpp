#include "io/file_lock.h"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>

#include "io/error.h"

namespace lookaside {

// NFS locks only what is open for writing, which a directory cannot be.
FileLock::FileLock(const std::string& path) : file_(open(path.c_str(), O_RDWR | O_CLOEXEC)) {
  if (!file_ && errno == EISDIR) file_ = Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file_) throwSystemError("open", path);
  if (flock(file_.get(), LOCK_EX | LOCK_NB) == 0) return;
  outcome_ = errno == EWOULDBLOCK || errno == EINTR ? Outcome::kBusy : Outcome::kUnsupported;
}

}  // namespace lookaside
