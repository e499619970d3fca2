#include "compile/fst_writer.h"

#include "text/key_parts.h"

namespace lookaside {

FstWriter::FstWriter(const BuildContext& context)
    : context_(context),
      out_(context),
      states_(context.settings.spillDirectory),
      builder_(std::in_place, states_, context.input.hasRecords || context.settings.indexesWords()),
      offsets_(context.settings.spillDirectory),
      weights_(context.settings.spillDirectory) {
  // Reversed, stray bytes could meet and read as one character, so such keys go without the suffix index.
  const bool hasSuffixIndex = context.settings.suffixIndex && context.input.allUtf8;
  const size_t sorterBytes = context.memoryBytes / (hasSuffixIndex && context.hasHashIndex() ? 2 : 1);
  if (hasSuffixIndex) reversedKeys_.emplace(sorterBytes, context.settings.spillDirectory, context.progress);
  if (context.hasHashIndex()) hashIndex_.emplace(context, sorterBytes, out_);
  out_.beginSection(SectionType::kRecords);
}

void FstWriter::add(Bytes key, const std::vector<Entry>& entries) {
  builder_->add(key);
  out_.countKey(entries.size());
  const Entry& entry = entries.front();
  if (hashIndex_) hashIndex_->add(key, entry.value.bytes.size());
  if (!hashIndex_ && entry.value.tag == Tag::kShared && isBare(entries.size(), entry, key)) {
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
  const uint64_t recordBytes = out_.sectionBytes();
  offsets_.add(recordBytes);
  out_.endSection();
  const State root = builder_->finish();
  builder_.reset();

  // The suffix automaton needs nothing of the file, so it is built while the other sections are written.
  ScratchFile suffixStates(context_.settings.spillDirectory);
  State suffixRoot = kNoState;
  Job suffixes;
  if (reversedKeys_) suffixes.start([&] { suffixRoot = buildSuffixAutomaton(suffixStates); });
  writeTables(recordBytes);
  writeAutomaton(SectionType::kAutomaton, states_, root);
  suffixes.finish();
  if (reversedKeys_) writeAutomaton(SectionType::kSuffixAutomaton, suffixStates, suffixRoot);
  return out_;
}

void FstWriter::writeTables(uint64_t recordBytes) {
  if (hashIndex_) hashIndex_->finish(recordBytes);
  hashIndex_.reset();
  if (context_.input.hasRecords) {
    out_.beginSection(SectionType::kOffsets);
    out_.endSection(offsets_.write(out_));
  }
  if (context_.input.hasWeights) {
    out_.beginSection(SectionType::kWeights);
    out_.endSection(weights_.writeTree(out_));
  }
}

void FstWriter::writeAutomaton(SectionType type, const ScratchFile& states, State root) {
  out_.beginSection(type);
  out_.append(states);
  out_.endSection(root);
}

State FstWriter::buildSuffixAutomaton(ScratchFile& states) {
  AutomatonBuilder builder(states, false);
  const std::unique_ptr<RecordSource> keys = reversedKeys_->finish();
  for (Record record; keys->next(record);) {
    builder.add(record.key);
    context_.progress.check();
  }
  return builder.finish();
}

}  // namespace lookaside
