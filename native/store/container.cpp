#include "store/container.h"

#include <algorithm>

#include "io/checksum.h"
#include "text/folder.h"

namespace lookaside {

using std::to_string;

// A section that a reader may skip needs no new version. Whatever changes the meaning of keys, words or values does.
uint32_t Header::neededVersion() const {
  const auto isSynonyms = [](const SectionRow& row) { return row.type == SectionType::kSynonyms; };
  if (fold >= kFoldWidth || std::any_of(sections.begin(), sections.end(), isSynonyms)) return 3;
  const bool foldsMore = (fold & ~(kFoldCase | kFoldAccents)) != 0;
  return foldsMore || leadingParts != 0 || ranges != Ranges::kNone || compressed != 0 ? 2 : 1;
}

uint32_t Header::computeChecksum() const {
  Header copy = *this;
  copy.checksum = 0;
  return lookaside::checksum(bytesOf(copy));
}

Header readHeader(const MappedFile& file) {
  const Bytes bytes = file.bytes();
  if (bytes.size() < sizeof(Header)) throw Damage("it is truncated inside its header");
  const auto header = load<Header>(bytes.data());
  if (header.version > Header::kNewestVersion) {
    throw Error(Code::kBadFormat, file.path() + " has format version " + to_string(header.version) +
                                      ", newer than this Lookaside reads (" + to_string(Header::kNewestVersion) +
                                      "). Upgrade Lookaside, or build the file again.");
  }
  if (header.checksum != header.computeChecksum()) throw Damage("its header fails its checksum");
  if (header.fileBytes != bytes.size()) {
    throw Damage(std::string(bytes.size() < header.fileBytes ? "it is truncated" : "something was appended to it") +
                 ": it has " + to_string(bytes.size()) + " bytes instead of " + to_string(header.fileBytes));
  }
  if (header.version < header.neededVersion() || (header.kind != Kind::kHash && header.kind != Kind::kFst) ||
      header.fold > kEveryFold || header.duplicates > Duplicates::kCollect || header.ranges > Ranges::kDate ||
      header.compressed > 1 || header.sectionCount > header.sections.size() || header.keys > header.entries ||
      header.entries >> 53 != 0) {
    throw Damage("its header holds a value that no build writes");
  }
  uint64_t end = sizeof(Header);
  for (unsigned i = 0; i < header.sectionCount; i++) {
    const SectionRow& row = header.sections[i];
    if (row.offset < end) throw Damage("its sections overlap");
    end = row.offset + slice(bytes, row.offset, row.length).size();
  }
  if (end + Header::kTrailer.size() != bytes.size()) throw Damage("its sections do not end at its trailer");
  return header;
}

ContainerStore::ContainerStore(FileRef file, const Header& header) : file_(std::move(file)), header_(header) {
  facts_.format = "lookaside";
  facts_.kind = header.kind == Kind::kHash ? "hash" : "fst";
  facts_.version = header.version;
  facts_.fold = header.fold;
  facts_.duplicates = header.duplicates;
  facts_.keyParts = header.leadingParts + 1U;
  facts_.ranges = header.ranges;
  facts_.compressed = header.compressed != 0;
  facts_.size = header.entries;
  facts_.id = header.id;
  facts_.about = section(SectionType::kAbout).bytes;
  facts_.shapes = section(SectionType::kShapes).bytes;
  facts_.synonyms = section(SectionType::kSynonyms).bytes;
  if (!facts_.compressed) return;
  const Section records = section(SectionType::kRecords);
  const Section symbols = section(SectionType::kSymbols);
  packed_ = {slice(records.bytes, 0, records.parameter),
             symbols.bytes.empty() ? SymbolTable() : SymbolTable(symbols.bytes, symbols.parameter)};
}

Section ContainerStore::section(SectionType type) const {
  for (unsigned i = 0; i < header_.sectionCount; i++) {
    const SectionRow& row = header_.sections[i];
    if (row.type == type) return {file_->bytes().substr(row.offset, row.length), row.parameter};
  }
  return {};
}

void ContainerStore::verify(Progress& progress) {
  const Bytes bytes = file_->bytes();
  if (!startsWith(bytes, bytesOf(header_))) throw Damage("its header changed after it was opened");
  uint64_t start = sizeof(Header);
  for (unsigned i = 0; i < header_.sectionCount; i++) {
    const SectionRow& row = header_.sections[i];
    const uint64_t end = row.offset + row.length;
    uint32_t sum = 0;
    file_->stream(bytes.substr(start, end - start), [&](Bytes piece) {
      sum = checksum(piece, sum);
      progress.advance(piece.size());
    });
    if (sum != row.checksum) {
      throw Damage("bytes " + to_string(start) + " to " + to_string(end) + " have the checksum " + to_string(sum) +
                   " instead of " + to_string(row.checksum));
    }
    start = end;
  }
  if (bytes.substr(start) != Header::kTrailer) throw Damage("its trailer is wrong");
}

}  // namespace lookaside
