#include "store/stages.h"

#include <algorithm>
#include <array>
#include <chrono>

#include "io/pages.h"

namespace lookaside {
namespace {

using Clock = std::chrono::steady_clock;

// As many lookups as the processor can usefully wait for at once.
constexpr size_t kWarmBatch = 64;
// Far above a warm lookup. One read from a disk puts a whole batch over it.
constexpr std::chrono::nanoseconds kSlowLookup{500};

void prefetch(Bytes bytes) {
  constexpr size_t kLine = 64;
  // From four lines on, the processor's own prefetcher follows the copy.
  const size_t length = std::min(bytes.size(), 4 * kLine);
  __builtin_prefetch(bytes.data());
  __builtin_prefetch(bytes.data() + length - 1);
  for (size_t at = kLine; at + 1 < length; at += kLine) __builtin_prefetch(bytes.data() + at);
}

// A record's key lies at its start. The rest of a large one is asked for only once the key has matched.
constexpr size_t kBlindReadBytes = 64 << 10;

}  // namespace

template <class Request>
void Stages::runRounds(Lookup* lookups, size_t count, Arena& arena, Request request) {
  std::array<Lookup*, kBatch> pending;
  for (size_t i = 0; i < count; i++) pending[i] = lookups + i;
  while (count > 0) {
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
      Lookup& lookup = *pending[i];
      const bool more = lookup.store->advance(lookup, arena);
      if (!lookup.next.empty()) request(lookup.next, more);
      pending[kept] = &lookup;
      kept += more ? 1 : 0;
    }
    count = kept;
  }
}

bool Stages::readFromDisk() {
  const uint64_t now = diskReads();
  return std::exchange(diskReads_, now) != now;
}

void Stages::run(Lookup* lookups, size_t count, Arena& arena) {
  // Asking the disk costs a system call a read, and asking whether it was used costs one a batch. So while all is
  // warm only the clock is read, and the system is asked only after a batch that was slow.
  while (!cold_ && count > 0) {
    const size_t batch = std::min(count, kWarmBatch);
    const Clock::time_point start = Clock::now();
    runRounds(lookups, batch, arena, [](Bytes bytes, bool /*more*/) { prefetch(bytes); });
    cold_ = Clock::now() - start > kWarmBatch * kSlowLookup && readFromDisk();
    lookups += batch;
    count -= batch;
  }
  if (count == 0) return;
  runRounds(lookups, count, arena,
            [](Bytes bytes, bool more) { requestPages(more ? bytes.substr(0, kBlindReadBytes) : bytes); });
  cold_ = readFromDisk();
}

}  // namespace lookaside
