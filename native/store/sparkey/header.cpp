#include "store/sparkey/header.h"

namespace lookaside {
namespace {

[[noreturn]] void throwDamageIn(const MappedFile& file, const std::string& what) {
  file.checkIntact(SparkeyLogHeader::kFixedBytes);
  throw Damage(what).in(file.path());
}

void checkLength(const MappedFile& file, uint64_t expected) {
  const uint64_t actual = file.bytes().size();
  if (actual >= expected) return;
  throwDamageIn(file, "it is truncated, with " + std::to_string(actual) + " bytes of " + std::to_string(expected));
}

template <class Header>
Header readHeader(const MappedFile& file, const char* role) {
  if (!startsWith(Header::kMagic, file.bytes().substr(0, Header::kMagic.size()))) {
    throw Error(Code::kBadFormat, file.path() + " is not a Sparkey " + role + ". Copy both files of the store again.");
  }
  checkLength(file, sizeof(Header));
  const auto header = load<Header>(file.bytes().data());
  if (header.major != Header().major || header.minor > Header().minor) {
    throw Error(Code::kBadFormat, file.path() + " is a Sparkey " + role + " of version " +
                                      std::to_string(header.major) + "." + std::to_string(header.minor) +
                                      ", which this Lookaside does not read. Upgrade Lookaside.");
  }
  return header;
}

void checkLog(const MappedFile& file, const SparkeyLogHeader& log) {
  if (log.compression > 2) {
    throw Error(Code::kBadFormat, file.path() + " uses compression number " + std::to_string(log.compression) +
                                      ", which is neither Snappy nor zstd. Write it again with one of those.");
  }
  if (log.dataEnd < sizeof log) throwDamageIn(file, "its data ends inside its header");
  // A header that has changed since the file was mapped counts appended bytes, which the mapping lacks.
  if (file.intact(sizeof log)) checkLength(file, log.dataEnd);
}

void checkIndex(const MappedFile& file, const SparkeyIndexHeader& index) {
  const auto isWidth = [](uint32_t bytes) { return bytes == 4 || bytes == 8; };
  if (!isWidth(index.hashBytes) || !isWidth(index.addressBytes)) throwDamageIn(file, "its slots have an unknown size");
  const bool countsFit = index.capacity >= 1 && index.capacity < uint64_t{1} << 56 && index.entries <= index.capacity &&
                         index.entries <= index.puts;
  const bool addressesFit = index.dataEnd >= sizeof(SparkeyLogHeader) && index.ordinalBits <= 32 &&
                            index.dataEnd <= UINT64_MAX >> index.ordinalBits;
  if (!countsFit || !addressesFit) throwDamageIn(file, "its header contradicts itself");
  checkLength(file, sizeof index + index.capacity * (index.hashBytes + index.addressBytes));
}

}  // namespace

SparkeyHeaders readSparkeyHeaders(const MappedFile& indexFile, const MappedFile& logFile) {
  const auto index = readHeader<SparkeyIndexHeader>(indexFile, "index");
  const auto log = readHeader<SparkeyLogHeader>(logFile, "log");
  checkIndex(indexFile, index);
  checkLog(logFile, log);
  if (index.id != log.id || index.dataEnd > log.dataEnd || index.longestKey > log.longestKey ||
      index.longestValue > log.longestValue) {
    throw Error(Code::kCorrupt, indexFile.path() + " is not the index of " + logFile.path() +
                                    ": one is damaged, or they come from different builds. Copy both again, or wait "
                                    "for the build that is replacing them.");
  }
  checkLength(logFile, index.dataEnd);
  return {index, log};
}

}  // namespace lookaside
