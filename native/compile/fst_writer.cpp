#include "compile/fst_writer.h"

#include <algorithm>

#include "store/fst/weight_tree.h"
#include "text/key_parts.h"

namespace lookaside {

FstWriter::FstWriter(const BuildContext& context)
    : context_(context),
      out_(context),
      states_(context.settings.spillDirectory),
      builder_(std::in_place, states_, context.input.hasRecords),
      offsets_(context.settings.spillDirectory),
      weights_(std::make_unique<ScratchFile>(context.settings.spillDirectory)) {
  // Reversed, stray bytes could meet and read as one character, so such keys go without the suffix index.
  if (context.settings.suffixIndex && context.input.allUtf8) {
    reversedKeys_.emplace(context.memoryBytes, context.settings.spillDirectory, context.progress);
  }
  out_.beginSection(SectionType::kRecords);
}

void FstWriter::add(Bytes key, const std::vector<Entry>& entries) {
  builder_->add(key);
  out_.countKey(entries.size());
  if (context_.input.hasRecords) {
    offsets_.append(bytesOf(out_.sectionBytes()));
    out_.appendGroup(key, entries);
  }
  if (context_.input.hasWeights) {
    uint64_t weight = 0;
    for (const Entry& entry : entries) weight = std::max(weight, entry.weight);
    weights_->append(bytesOf(weight));
    greatestWeight_ = std::max(greatestWeight_, weight);
  }
  if (reversedKeys_) {
    reverseLastPart(splitKey(key, context_.input.keyParts), reversed_);
    reversedKeys_->add({reversed_}, {});
  }
}

uint64_t FstWriter::finish(const std::string& path) {
  const uint64_t recordBytes = out_.sectionBytes();
  out_.endSection();
  if (context_.input.hasRecords) writeOffsets(recordBytes);
  if (context_.input.hasWeights) writeWeights();
  writeAutomaton(SectionType::kAutomaton, states_, builder_->finish());
  builder_.reset();
  if (reversedKeys_) writeSuffixAutomaton();
  return out_.finish(path);
}

void FstWriter::writeAutomaton(SectionType type, const ScratchFile& states, State root) {
  out_.beginSection(type);
  out_.append(states);
  out_.endSection(root);
}

void FstWriter::writeSuffixAutomaton() {
  ScratchFile states(context_.settings.spillDirectory);
  AutomatonBuilder builder(states, false);
  const std::unique_ptr<RecordSource> keys = reversedKeys_->finish();
  for (Record record; keys->next(record);) {
    builder.add(record.key);
    context_.progress.check();
  }
  writeAutomaton(SectionType::kSuffixAutomaton, states, builder.finish());
}

void FstWriter::writeOffsets(uint64_t recordBytes) {
  offsets_.append(bytesOf(recordBytes));
  const unsigned width = std::max(widthOf(recordBytes), 1U);
  out_.beginSection(SectionType::kOffsets);
  for (ScratchReader reader(offsets_); !reader.done();) out_.append(bytesOf(reader.fixed<uint64_t>()).substr(0, width));
  out_.endSection(width);
}

void FstWriter::writeWeights() {
  const unsigned width = widthOf(greatestWeight_);
  out_.beginSection(SectionType::kWeights);
  for (bool top = false; !top;) {
    top = weights_->size() <= sizeof(uint64_t);
    auto above = std::make_unique<ScratchFile>(context_.settings.spillDirectory);
    for (ScratchReader reader(*weights_); !reader.done();) {
      uint64_t greatest = 0;
      for (uint64_t i = 0; i < WeightTree::kFanOut && !reader.done(); i++) {
        const auto weight = reader.fixed<uint64_t>();
        out_.append(bytesOf(weight).substr(0, width));
        greatest = std::max(greatest, weight);
      }
      above->append(bytesOf(greatest));
    }
    weights_ = std::move(above);
  }
  out_.endSection(width);
}

}  // namespace lookaside
