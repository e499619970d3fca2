#include "io/pages.h"

#include <new>

#include "io/windows/system.h"
// It needs Windows' own header first.
#include <psapi.h>

namespace lookaside {

// The fault guard may have put plain memory in the place of a file's view.
Pages::~Pages() {
  if (data_ == nullptr) return;
  MEMORY_BASIC_INFORMATION region{};
  VirtualQuery(data_, &region, sizeof region);
  if (region.Type == MEM_MAPPED) {
    UnmapViewOfFile(data_);
  } else {
    VirtualFree(data_, 0, MEM_RELEASE);
  }
}

Pages Pages::zeroed(size_t size) {
  void* data = VirtualAlloc(nullptr, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (data == nullptr) throw std::bad_alloc();
  return {data, size};
}

Pages Pages::ofFile(const Descriptor& file, size_t size, const std::string& path) {
  const Descriptor section = own(CreateFileMappingW(handleOf(file), nullptr, PAGE_READONLY, 0, 0, nullptr));
  void* data = section ? MapViewOfFile(handleOf(section), FILE_MAP_READ, 0, 0, size) : nullptr;
  if (data == nullptr) throwSystemError("map", path);
  return {data, size};
}

void requestPages(Bytes mapped) {
  WIN32_MEMORY_RANGE_ENTRY range{const_cast<char*>(mapped.data()), mapped.size()};
  if (!mapped.empty()) PrefetchVirtualMemory(GetCurrentProcess(), 1, &range, 0);
}

// Unlocking pages that are not locked takes them out of the working set.
void dropPages(Bytes mapped) { VirtualUnlock(const_cast<char*>(mapped.data()), mapped.size()); }

// Windows has no large pages for files.
void loadIntoHugePages(Bytes /*mapped*/) {}

// Windows shows a process its own working set, but not the cache.
std::optional<uint64_t> cachedBytes(Bytes /*mapped*/) { return std::nullopt; }

// The nearest count that is cheap to ask for. It also rises with other threads' faults, and with those that the cache
// answers, but not with `requestPages`. So batches of lookups ask for their pages together, and searches do not.
uint64_t diskReads() {
  PROCESS_MEMORY_COUNTERS counters{};
  K32GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
  return counters.PageFaultCount;
}

}  // namespace lookaside
