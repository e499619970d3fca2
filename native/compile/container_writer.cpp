#include "compile/container_writer.h"

#include "compile/held_value.h"
#include "store/group.h"
#include "store/key_hash.h"

namespace lookaside {
namespace {

// Sections start on a cache line, which keeps each bucket within one.
constexpr size_t kAlignment = 64;

}  // namespace

ContainerWriter::ContainerWriter(const BuildContext& context)
    : context_(context), file_(context.settings.outputDirectory, context.settings.durable, context.progress) {
  file_.append(bytesOf(header_));
  file_.takeChecksum();
}

void ContainerWriter::beginSection(SectionType type) {
  append(std::string((kAlignment - file_.size() % kAlignment) % kAlignment, '\0'));
  header_.sections[current()].type = type;
  header_.sections[current()].offset = file_.size();
}

void ContainerWriter::endSection(uint64_t parameter) {
  SectionRow& row = header_.sections[current()];
  row.length = sectionBytes();
  row.parameter = row.type == SectionType::kRecords ? sharedBytes_ : parameter;
  row.checksum = file_.takeChecksum();
  header_.sectionCount++;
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
    const bool spelled = isSpelled(entry, key);
    char head[kMaxEntryHeadBytes];
    append({head, static_cast<size_t>(putEntryHead(head, entry, spelled, &entry != &entries.back()) - head)});
    if (spelled) append(entry.key);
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
  header_.scripts = context_.input.scripts;
  header_.commonScripts = context_.input.commonScripts;
  header_.ranges = settings.ranges;
  header_.duplicates = settings.duplicates == Duplicates::kRefuse ? Duplicates::kError : settings.duplicates;
  header_.version = header_.neededVersion();
  // Drawn from the checksums, not at random, so that the same input gives the same bytes.
  header_.id = hashKey(bytesOf(header_));
  header_.checksum = header_.computeChecksum();
  file_.keepAs(path, bytesOf(header_));
  return file_.size();
}

}  // namespace lookaside
