#include "store/stages.h"

#include <algorithm>
#include <array>
#include <chrono>

#include "io/pages.h"

namespace lookaside {
namespace {

using Clock = std::chrono::steady_clock;

// As many lookups as the processor can usefully wait for at once.
constexpr size_t kWarmBatch = 128;
// Far above a warm batch of lookups, and above most searches. One read from a disk puts either over it.
constexpr std::chrono::microseconds kSlow{50};

// A record's key lies at its start. The rest of a large one is asked for only once the key has matched.
constexpr size_t kBlindReadBytes = 64 << 10;

// A prefetch holds its place in the processor's window until its page has been looked up. Packed into a loop of their
// own, dozens of those lookups overlap; spread among the lookups' steps, only two or three would.
void prefetchAll(const Bytes* ranges, size_t count) {
  constexpr size_t kLine = 64;
  size_t longest = 0;
  for (size_t i = 0; i < count; i++) {
    prefetchFar(ranges[i].data());
    longest = std::max(longest, ranges[i].size());
  }
  for (size_t i = 0; i < count; i++) prefetchFar(&ranges[i].back());
  // From four lines on, the processor's own prefetcher follows the copy.
  for (size_t at = kLine; at < std::min(longest, 4 * kLine); at += kLine) {
    for (size_t i = 0; i < count; i++) {
      prefetchFar(ranges[i].data() + std::min(at, ranges[i].size() - 1));
    }
  }
}

void requestAll(const Bytes* ranges, size_t count) { std::for_each(ranges, ranges + count, requestPages); }

void runRounds(Lookup* lookups, size_t count, Arena& arena, void (*request)(const Bytes*, size_t)) {
  std::array<Lookup*, Stages::kBatch> pending;
  std::array<Bytes, Stages::kBatch> ranges;
  for (size_t i = 0; i < count; i++) pending[i] = lookups + i;
  while (count > 0) {
    size_t kept = 0;
    size_t wanted = 0;
    for (size_t i = 0; i < count; i++) {
      Lookup& lookup = *pending[i];
      const bool more = lookup.store->advance(lookup, arena);
      ranges[wanted] = {lookup.next.data(), std::min(lookup.next.size(), more ? kBlindReadBytes : SIZE_MAX)};
      wanted += lookup.next.empty() ? 0 : 1;
      pending[kept] = &lookup;
      kept += more ? 1 : 0;
    }
    request(ranges.data(), wanted);
    count = kept;
  }
}

}  // namespace

bool Stages::readFromDisk() {
  const uint64_t now = diskReads();
  return std::exchange(diskReads_, now) != now;
}

// Asking the disk costs a system call a read, and asking whether it was used costs one more. So while all is warm only
// the clock is read, and the system is asked only after work that was slow.
template <class Work>
void Stages::runWarm(Work&& work) {
  const Clock::time_point start = Clock::now();
  work();
  cold_ = Clock::now() - start > kSlow && readFromDisk();
}

void Stages::run(Lookup* lookups, size_t count, Arena& arena) {
  while (!cold_ && count > 0) {
    const size_t batch = std::min(count, kWarmBatch);
    runWarm([&] { runRounds(lookups, batch, arena, prefetchAll); });
    lookups += batch;
    count -= batch;
  }
  if (count == 0) return;
  runRounds(lookups, count, arena, requestAll);
  cold_ = readFromDisk();
}

void Stages::search(size_t count, const Pager::Attempt& attempt) {
  for (size_t next = 0; next < count;) {
    if (!cold_) {
      runWarm([&] { attempt(next++); });
      continue;
    }
    // Paging slows a search that finds all its pages cached. So it starts with a few, and spreads while it pays.
    const size_t batch = std::min(count - next, searchBatch_);
    const uint64_t before = pager_.requests();
    pager_.inRounds(next, next + batch, attempt);
    cold_ = readFromDisk() && 2 * (pager_.requests() - before) >= batch;
    searchBatch_ = cold_ ? std::min(2 * searchBatch_, kBatch) : kFirstSearchBatch;
    next += batch;
  }
}

}  // namespace lookaside
