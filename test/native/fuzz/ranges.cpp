#include <cstddef>

#include "repair.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace lookaside;
  fuzz::Files files = fuzz::splitFiles(data, size);
  for (std::string& file : files) {
    constexpr size_t kAt = offsetof(Header, ranges);
    if (file.size() > kAt && file[kAt] == 0) file[kAt] = static_cast<char>(Ranges::kIp);
    fuzz::repairContainer(file, Kind::kFst);
  }
  fuzz::exercise(files);
  return 0;
}
