#pragma once

#include "compile/part_writer.h"
#include "io/output_file.h"
#include "io/scratch_file.h"

namespace lookaside {

// Writes the file of store/container.h, one section after another.
class ContainerWriter {
 public:
  explicit ContainerWriter(const BuildContext& context);

  void beginSection(SectionType type);
  uint64_t sectionBytes() const { return file_.size() - header_.sections[current()].offset; }
  void endSection(uint64_t parameter = 0);

  void append(Bytes bytes) { file_.append(bytes); }
  void append(const ScratchFile& source);
  // Appends the group of a key. See store/group.h.
  void appendGroup(Bytes key, const std::vector<Entry>& entries);

  // Marks the file as compressed, and the records so far as its shared values. See store/packed/packed_values.h.
  void endSharedValues(std::string symbols, unsigned codeWidth);
  uint64_t sharedBytes() const { return sharedBytes_; }

  void countKey(size_t entries) {
    header_.keys++;
    header_.entries += entries;
  }
  uint64_t keys() const { return header_.keys; }

  // Returns the file's size.
  uint64_t finish(const std::string& path);

 private:
  size_t current() const { return header_.sectionCount; }

  const BuildContext& context_;
  Header header_{};
  OutputFile file_;
  uint64_t sharedBytes_ = 0;
  std::string symbols_;
  unsigned codeWidth_ = 0;
};

}  // namespace lookaside
