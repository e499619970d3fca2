#include "repair.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  fuzz::Files files = fuzz::splitFiles(data, size);
  for (std::string& file : files) fuzz::repairContainer(file, Kind::kHash);
  fuzz::exercise(files);
  return 0;
}
