#pragma once

#include <cstdint>
#include <string>

#include "io/descriptor.h"

namespace lookaside {

// An attempt to lock a file or a directory against every other `FileLock`, in any process. It never waits. The lock
// lasts until this object is dropped, or until the process ends, however it ends.
class FileLock {
 public:
  enum class Outcome : uint8_t { kHeld, kBusy, kUnsupported /* by the file system */ };

  explicit FileLock(const std::string& path);

  Outcome outcome() const { return outcome_; }

 private:
  Descriptor file_;
  Outcome outcome_ = Outcome::kHeld;
};

}  // namespace lookaside
