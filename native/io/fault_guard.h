#pragma once

#include <atomic>

#include "io/bytes.h"

namespace lookaside {

// Keeps a mapping from killing the process when its file is cut short.
//
// A read past the new end faults. The handler puts zero pages in place of the whole mapping and marks it, so
// the read goes on harmlessly, and its caller throws the result away on seeing `tripped`.
class FaultGuard {
 public:
  FaultGuard(const char* start, size_t length);
  ~FaultGuard();
  FaultGuard(const FaultGuard&) = delete;
  FaultGuard& operator=(const FaultGuard&) = delete;

  bool tripped() const { return range_->tripped.load(); }
  void trip() const { range_->tripped.store(true); }

  // For the handler: trips the guard of the mapping that holds `address`, and gives that mapping, or no bytes.
  static Bytes tripAt(const void* address);

  // A link in the list that the handler walks. It takes no lock, so links are reused but never freed.
  struct Range {
    std::atomic<unsigned> revision{0};  // odd while `start` and `length` are being changed
    std::atomic<const char*> start{nullptr};
    std::atomic<size_t> length{0};
    std::atomic<bool> tripped{false};
    Range* next = nullptr;
    Range* nextFree = nullptr;
  };

 private:
  // Also keeps the addon loaded for good. Node unloads one when the last worker that used it ends, which would leave
  // the handler dangling.
  static void installHandler();

  Range* range_;
};

}  // namespace lookaside
