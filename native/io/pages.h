// Address ranges from the kernel, and advice about them.
#pragma once

#include <optional>
#include <string>
#include <utility>

#include "io/bytes.h"
#include "io/descriptor.h"

namespace lookaside {

constexpr size_t kSmallestPage = 4096;

// Owns a mapping. Unlike the heap's memory, it goes back to the system the moment it is dropped.
class Pages {
 public:
  Pages() = default;
  Pages(Pages&& other) noexcept { *this = std::move(other); }
  Pages& operator=(Pages&& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Pages();

  // Writable zeros, which take no memory until they are touched.
  static Pages zeroed(size_t size);
  static Pages ofFile(const Descriptor& file, size_t size, const std::string& path);

  char* data() const { return data_; }
  size_t size() const { return size_; }

 private:
  Pages(void* data, size_t size) : data_(static_cast<char*>(data)), size_(size) {}

  char* data_ = nullptr;
  size_t size_ = 0;
};

// Starts reading these mapped bytes from the disk, without waiting for them.
void requestPages(Bytes mapped);

// Takes these bytes of a mapped file, which start at a page, out of the process's memory. They can still be read.
void dropPages(Bytes mapped);

// Where the system can, reads these mapped bytes from the disk into huge pages, in which a lookup misses the
// processor's table of pages far less often. They must start on a page boundary.
void loadIntoHugePages(Bytes mapped);

// Returns once these mapped bytes have been read from the disk.
inline void touchPages(Bytes mapped) {
  const volatile char* start = mapped.data();
  for (size_t at = 0; at < mapped.size(); at += kSmallestPage) static_cast<void>(start[at]);
}

// How many of these mapped bytes are in the page cache, if the system says. They must start on a page boundary.
std::optional<uint64_t> cachedBytes(Bytes mapped);

// A count that rises whenever this thread makes the system read from a disk.
uint64_t diskReads();

}  // namespace lookaside
