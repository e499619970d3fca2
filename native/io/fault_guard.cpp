#include "io/fault_guard.h"

#include <cstdint>
#include <mutex>

namespace lookaside {
namespace {

using Range = FaultGuard::Range;

std::atomic<Range*> ranges{nullptr};
std::mutex freeMutex;
Range* freeRanges = nullptr;

void assign(Range& range, const char* start, size_t length) {
  range.revision++;
  range.start = start;
  range.length = length;
  range.tripped = false;
  range.revision++;
}

}  // namespace

Bytes FaultGuard::tripAt(const void* address) {
  for (Range* range = ranges; range != nullptr; range = range->next) {
    // The range that faulted is in use, so it is not the one that another thread is changing.
    const unsigned revision = range->revision;
    const char* start = range->start;
    const size_t length = range->length;
    if (revision % 2 != 0 || revision != range->revision) continue;
    if (reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(start) >= length) continue;
    range->tripped = true;
    return {start, length};
  }
  return {};
}

FaultGuard::FaultGuard(const char* start, size_t length) {
  const std::lock_guard lock(freeMutex);
  if (ranges == nullptr) installHandler();
  if (freeRanges == nullptr) {
    freeRanges = new Range;
    freeRanges->next = ranges;
    ranges = freeRanges;
  }
  range_ = freeRanges;
  freeRanges = range_->nextFree;
  assign(*range_, start, length);
}

FaultGuard::~FaultGuard() {
  const std::lock_guard lock(freeMutex);
  assign(*range_, nullptr, 0);
  range_->nextFree = freeRanges;
  freeRanges = range_;
}

}  // namespace lookaside
