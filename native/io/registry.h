// The process's mappings. A file is mapped once, whichever thread asks and by whatever path, and unmapped when the
// last reference goes.
#pragma once

#include <string>
#include <vector>

#include "io/mapped_file.h"

namespace lookaside {

FileRef mapFile(const std::string& path);

// The mapping with this serial number, or null once nobody holds it.
FileRef findMapping(uint64_t serial);

struct MappingUse {
  std::string path;
  uint64_t bytes;
  long references;
};

// In the order they were made.
std::vector<MappingUse> listMappings();

}  // namespace lookaside
