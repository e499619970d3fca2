#include "repair.h"

#include <algorithm>

#include "io/checksum.h"
#include "store/sparkey/header.h"

namespace lookaside::fuzz {
namespace {

template <class Head>
void putHeader(std::string& file, const Head& header) {
  file.replace(0, sizeof header, bytesOf(header));
}

}  // namespace

void repairContainer(std::string& file, Kind kind) {
  if (file.size() < sizeof(Header) + Header::kTrailer.size()) return;
  auto header = load<Header>(file.data());
  const uint64_t trailer = file.size() - Header::kTrailer.size();
  Header::kMagic.copy(header.magic.data(), header.magic.size());
  header.kind = kind;
  header.fileBytes = file.size();
  // One spare bit leaves the table of sections as it is, for its own checks to be tried.
  const bool keepsTable = (header.reserved[0] & 1) != 0 || header.sectionCount > header.sections.size();
  uint64_t end = sizeof header;
  for (unsigned i = 0; i < header.sectionCount && !keepsTable; i++) {
    SectionRow& row = header.sections[i];
    row.offset = std::clamp(row.offset, end, trailer);
    row.length = i + 1 == header.sectionCount ? trailer - row.offset : std::min(row.length, trailer - row.offset);
    row.checksum = checksum(Bytes(file).substr(end, row.offset + row.length - end));
    end = row.offset + row.length;
  }
  header.checksum = header.computeChecksum();
  putHeader(file, header);
}

void repairSparkey(std::string& indexFile, std::string& logFile) {
  if (indexFile.size() < sizeof(SparkeyIndexHeader) || logFile.size() < sizeof(SparkeyLogHeader)) return;
  auto index = load<SparkeyIndexHeader>(indexFile.data());
  auto log = load<SparkeyLogHeader>(logFile.data());
  // An older minor version, which reads the same, leaves the headers as they are, for their own checks to be tried.
  if (index.minor == 0) return;
  const auto lower = [](uint64_t value, uint64_t most) { return std::min(value, most); };
  const uint64_t slotBytes = std::max<uint64_t>(uint64_t{index.hashBytes} + index.addressBytes, 1);
  log.id = index.id;
  log.dataEnd = logFile.size();
  log.longestKey = index.longestKey;
  log.longestValue = index.longestValue;
  index.dataEnd = lower(index.dataEnd, log.dataEnd);
  index.capacity = lower(index.capacity, (indexFile.size() - sizeof index) / slotBytes);
  index.entries = lower(index.entries, index.capacity);
  putHeader(indexFile, index);
  putHeader(logFile, log);
}

}  // namespace lookaside::fuzz
