#include "repair.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  fuzz::Files files = fuzz::splitFiles(data, size);
  for (size_t at = 0; at + 1 < files.size(); at += 2) fuzz::repairSparkey(files[at], files[at + 1]);
  fuzz::exercise(files);
  return 0;
}
