#include "io/fault_guard.h"

#include <dlfcn.h>
#include <sys/mman.h>

#include <cerrno>
#include <csignal>
#include <cstdint>
#include <mutex>

namespace lookaside {
namespace {

using Range = FaultGuard::Range;

std::atomic<Range*> ranges{nullptr};
std::mutex freeMutex;
Range* freeRanges = nullptr;
struct sigaction previous;

void assign(Range& range, const char* start, size_t length) {
  range.revision++;
  range.start = start;
  range.length = length;
  range.tripped = false;
  range.revision++;
}

bool absorb(const void* address) {
  for (Range* range = ranges; range != nullptr; range = range->next) {
    // The range that faulted is in use, so it is not the one that another thread is changing.
    const unsigned revision = range->revision;
    const char* start = range->start;
    const size_t length = range->length;
    if (revision % 2 != 0 || revision != range->revision) continue;
    if (reinterpret_cast<uintptr_t>(address) - reinterpret_cast<uintptr_t>(start) >= length) continue;
    range->tripped = true;
    return mmap(const_cast<char*>(start), length, PROT_READ, MAP_FIXED | MAP_PRIVATE | MAP_ANON, -1, 0) != MAP_FAILED;
  }
  return false;
}

void onBusError(int number, siginfo_t* info, void* context) {
  const int savedErrno = errno;
  const bool ours = info->si_code > 0 && absorb(info->si_addr);
  errno = savedErrno;
  if (ours) return;
  if ((previous.sa_flags & SA_SIGINFO) != 0) {
    previous.sa_sigaction(number, info, context);
  } else if (previous.sa_handler != SIG_DFL && previous.sa_handler != SIG_IGN) {
    previous.sa_handler(number);
  } else {
    sigaction(SIGBUS, &previous, nullptr);
    raise(SIGBUS);
  }
}

void installHandler() {
  // Node unloads an addon when the last worker that used it ends, which would leave the handler dangling.
  Dl_info self;
  if (dladdr(reinterpret_cast<void*>(&onBusError), &self) != 0) dlopen(self.dli_fname, RTLD_LAZY | RTLD_NODELETE);

  struct sigaction action {};
  action.sa_sigaction = onBusError;
  action.sa_flags = SA_SIGINFO | SA_ONSTACK;
  sigaction(SIGBUS, &action, &previous);
}

}  // namespace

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
