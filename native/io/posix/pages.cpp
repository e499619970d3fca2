#include "io/pages.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <new>
#include <vector>

namespace lookaside {
namespace {

const size_t kPageBytes = static_cast<size_t>(sysconf(_SC_PAGESIZE));

// A lookup needs one page, but a fault reads megabytes around it. That helps a small file, which is soon all cached,
// and makes a large one evict itself.
constexpr size_t kReadAroundLimit = 16 << 20;

// Linux cuts one request down to the device's read-ahead size, which may be as small as this.
constexpr size_t kRequestBytes = 128 << 10;

}  // namespace

Pages::~Pages() {
  if (data_ != nullptr) munmap(data_, size_);
}

Pages Pages::zeroed(size_t size) {
  void* data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
  if (data == MAP_FAILED) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  madvise(data, size, MADV_HUGEPAGE);
#endif
  return {data, size};
}

Pages Pages::ofFile(const Descriptor& file, size_t size, const std::string& path) {
  void* data = mmap(nullptr, size, PROT_READ, MAP_SHARED, file.get(), 0);
  if (data == MAP_FAILED) throwSystemError("map", path);
  if (size > kReadAroundLimit) madvise(data, size, MADV_RANDOM);
  return {data, size};
}

void requestPages(Bytes mapped) {
  const size_t lead = reinterpret_cast<uintptr_t>(mapped.data()) % kPageBytes;
  char* start = const_cast<char*>(mapped.data()) - lead;
  const size_t length = mapped.size() + lead;
  for (size_t at = 0; at < length; at += kRequestBytes) {
    madvise(start + at, std::min(kRequestBytes, length - at), MADV_WILLNEED);
  }
}

void dropPages(Bytes mapped) { madvise(const_cast<char*>(mapped.data()), mapped.size(), MADV_DONTNEED); }

void loadIntoHugePages([[maybe_unused]] Bytes mapped) {
#ifdef __linux__
  constexpr int kPopulateRead = 22;  // MADV_POPULATE_READ of Linux 5.14, which older headers lack
  // Through a second mapping, because the advice cannot be taken back, and would make every later miss read megabytes.
  void* twin = mremap(const_cast<char*>(mapped.data()), 0, mapped.size(), MREMAP_MAYMOVE);
  if (twin == MAP_FAILED) return;
  madvise(twin, mapped.size(), MADV_NORMAL);
  if (madvise(twin, mapped.size(), MADV_HUGEPAGE) == 0) madvise(twin, mapped.size(), kPopulateRead);
  munmap(twin, mapped.size());
#endif
}

std::optional<uint64_t> cachedBytes(Bytes mapped) {
#ifdef __linux__
  std::vector<unsigned char> flags(1 << 16);
#else
  std::vector<char> flags(1 << 16);
#endif
  uint64_t total = 0;
  for (size_t at = 0; at < mapped.size(); at += flags.size() * kPageBytes) {
    const size_t length = std::min(flags.size() * kPageBytes, mapped.size() - at);
    if (mincore(const_cast<char*>(mapped.data()) + at, length, flags.data()) != 0) {
      throwSystemError("inspect", "the page cache");
    }
    for (size_t offset = 0; offset < length; offset += kPageBytes) {
      if ((flags[offset / kPageBytes] & 1) != 0) total += std::min(kPageBytes, length - offset);
    }
  }
  return total;
}

uint64_t diskReads() {
  rusage usage{};
#ifdef RUSAGE_THREAD
  getrusage(RUSAGE_THREAD, &usage);
#else
  getrusage(RUSAGE_SELF, &usage);
#endif
  return static_cast<uint64_t>(usage.ru_majflt + usage.ru_inblock);
}

}  // namespace lookaside
