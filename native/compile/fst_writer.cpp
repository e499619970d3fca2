#include "compile/fst_writer.h"

#include "text/key_parts.h"

namespace lookaside {

FstWriter::FstWriter(const BuildContext& context)
    : context_(context),
      out_(context),
      states_(context.settings.spillDirectory),
      builder_(std::in_place, states_, context.input.hasRecords || context.settings.wordIndex),
      offsets_(context.settings.spillDirectory),
      weights_(context.settings.spillDirectory) {
  // Reversed, stray bytes could meet and read as one character, so such keys go without the suffix index.
  if (context.settings.suffixIndex && context.input.allUtf8) {
    reversedKeys_.emplace(context.memoryBytes, context.settings.spillDirectory, context.progress);
  }
  out_.beginSection(SectionType::kRecords);
}

void FstWriter::add(Bytes key, const std::vector<Entry>& entries) {
  builder_->add(key);
  out_.countKey(entries.size());
  if (const Entry& entry = entries.front(); entry.value.tag == Tag::kShared && isBare(entries.size(), entry, key)) {
    offsets_.add(SharedPlace::read(entry.value.bytes).offset);
  } else if (context_.input.hasRecords) {
    offsets_.add(out_.sectionBytes());
    out_.appendGroup(key, entries);
  }
  if (context_.input.hasWeights) weights_.add(greatestWeight(entries));
  if (reversedKeys_) {
    reverseLastPart(splitKey(key, context_.input.keyParts), reversed_);
    reversedKeys_->add({reversed_}, {});
  }
}

ContainerWriter& FstWriter::writeSections() {
  offsets_.add(out_.sectionBytes());
  out_.endSection();
  if (context_.input.hasRecords) {
    out_.beginSection(SectionType::kOffsets);
    out_.endSection(offsets_.write(out_));
  }
  if (context_.input.hasWeights) {
    out_.beginSection(SectionType::kWeights);
    out_.endSection(weights_.writeTree(out_));
  }
  writeAutomaton(SectionType::kAutomaton, states_, builder_->finish());
  builder_.reset();
  if (reversedKeys_) writeSuffixAutomaton();
  return out_;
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

}  // namespace lookaside
