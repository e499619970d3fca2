// Mends what `open` and `verify` would refuse at once, so that a mutation reaches the code behind those checks.
#pragma once

#include "harness.h"
#include "store/container.h"

namespace lookaside::fuzz {

// Sets the kind, fits the sections to the file, and computes every checksum.
void repairContainer(std::string& file, Kind kind);

// Makes the two headers agree with each other and with the files' lengths.
void repairSparkey(std::string& indexFile, std::string& logFile);

}  // namespace lookaside::fuzz
