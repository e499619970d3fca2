#include "compile/container_writer.h"

#include "compile/held_value.h"
#include "io/checksum.h"
#include "store/group.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

// Sections start on a cache line, which keeps each bucket within one.
constexpr size_t kAlignment = 64;

}  // namespace

ContainerWriter::ContainerWriter(const BuildContext& context)
    : context_(context), file_(context.settings.outputDirectory) {
  file_.writeThrough();
  file_.append(bytesOf(header_));
}

void ContainerWriter::beginSection(SectionType type) {
  pending_.assign((kAlignment - file_.size() % kAlignment) % kAlignment, '\0');
  header_.sections[current()].type = type;
  header_.sections[current()].offset = file_.size() + pending_.size();
}

void ContainerWriter::endSection(uint64_t parameter) {
  appendLarge({});
  SectionRow& row = header_.sections[current()];
  row.length = sectionBytes();
  row.parameter = row.type == SectionType::kRecords ? sharedBytes_ : parameter;
  row.checksum = std::exchange(checksum_, 0);
  header_.sectionCount++;
}

void ContainerWriter::write(Bytes bytes) {
  context_.progress.check();
  checksum_ = checksum(bytes, checksum_);
  file_.append(bytes);
}

void ContainerWriter::appendLarge(Bytes bytes) {
  write(pending_);
  pending_.clear();
  write(bytes);
}

void ContainerWriter::append(const ScratchFile& source) {
  for (ScratchReader reader(source); !reader.done();) {
    const Bytes piece = reader.peek(1);
    append(piece);
    reader.skip(piece.size());
  }
}

void ContainerWriter::appendGroup(Bytes key, const std::vector<Entry>& entries) {
  for (const Entry& entry : entries) {
    appendEntryHead(pending_, entry, key, &entry != &entries.back());
    forEachStretch(entry.value, [this](Bytes stretch) { append(stretch); });
  }
}

void ContainerWriter::endSharedValues(std::string symbols, unsigned codeWidth) {
  header_.compressed = 1;
  sharedBytes_ = sectionBytes();
  symbols_ = std::move(symbols);
  codeWidth_ = codeWidth;
}

uint64_t ContainerWriter::finish(const std::string& path) {
  if (!symbols_.empty()) {
    beginSection(SectionType::kSymbols);
    append(symbols_);
    endSection(codeWidth_);
  }
  beginSection(SectionType::kShapes);
  append(context_.input.shapes);
  endSection();
  beginSection(SectionType::kAbout);
  append(context_.input.about);
  endSection();
  file_.append(Header::kTrailer);

  const BuildSettings& settings = context_.settings;
  Header::kMagic.copy(header_.magic.data(), header_.magic.size());
  header_.fileBytes = file_.size();
  header_.kind = settings.kind;
  header_.fold = settings.fold;
  header_.leadingParts = static_cast<uint8_t>(context_.input.keyParts - 1);
  header_.ranges = settings.ranges;
  header_.duplicates = settings.duplicates == Duplicates::kRefuse ? Duplicates::kError : settings.duplicates;
  header_.version = header_.neededVersion();
  // Drawn from the checksums, not at random, so that the same input gives the same bytes.
  header_.id = hashKey(bytesOf(header_));
  header_.checksum = header_.computeChecksum();
  file_.overwrite(0, bytesOf(header_));
  file_.keepAs(path);
  return file_.size();
}

}  // namespace lookaside
