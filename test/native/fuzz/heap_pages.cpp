// Stands in for io/posix/pages.cpp. ASan knows nothing of where a mapped file ends, but it guards both ends of a heap
// block.
#include <algorithm>
#include <cstdlib>

#include "io/mapped_file.h"

namespace lookaside {

Pages::~Pages() { std::free(data_); }

// `MappedFile` counts on the rest of a short file's page for its first bytes, and for no others.
Pages Pages::zeroed(size_t size) { return {std::calloc(std::max(size, MappedFile::kHeadBytes), 1), size}; }

Pages Pages::ofFile(const Descriptor& /*file*/, size_t /*size*/, const std::string& /*path*/) { std::abort(); }

void requestPages(Bytes /*mapped*/) {}

void dropPages(Bytes /*mapped*/) {}

void loadIntoHugePages(Bytes /*mapped*/) {}

std::optional<uint64_t> cachedBytes(Bytes mapped) { return mapped.size(); }

uint64_t diskReads() { return 0; }

}  // namespace lookaside
