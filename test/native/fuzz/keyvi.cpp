#include "harness.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  fuzz::Files files = fuzz::splitFiles(data, size);
  // keyvi has no checksums. A file that has grown is read as it is; so that one that has shrunk is not just refused as
  // truncated, it is tried again with some room at its end.
  fuzz::exercise(files);
  if (size % 4 != 0) return 0;
  for (std::string& file : files) file.append(256, '\0');
  fuzz::exercise(files);
  return 0;
}
