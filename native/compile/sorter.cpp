#include "compile/sorter.h"

#include <algorithm>

#include "compile/merger.h"

namespace lookaside {
namespace {

constexpr size_t kLeastReadBytes = 16 << 10;
constexpr size_t kMostReadBytes = 512 << 10;
constexpr size_t kLeastFanIn = 16;

class RunReader final : public RecordSource {
 public:
  explicit RunReader(ScratchReader reader) : reader_(std::move(reader)) {}

  bool next(Record& record) override {
    if (reader_.done()) return false;
    const size_t length = Record::at(reader_.peek(Record::kHeadBytes).data()).stored().size();
    record = Record::at(reader_.peek(length).data());
    reader_.skip(length);
    return true;
  }

 private:
  ScratchReader reader_;
};

}  // namespace

Sorter::Sorter(size_t memoryBytes, std::string directory, Progress& progress)
    : memoryBytes_(memoryBytes),
      directory_(std::move(directory)),
      progress_(progress),
      filling_(memoryBytes / 2),
      spilling_(memoryBytes / 2),
      file_(std::make_unique<ScratchFile>(directory_)) {}

Sorter::Run Sorter::write(RecordSource& source, ScratchFile& file) {
  const uint64_t begin = file.size();
  for (Record record; source.next(record);) {
    file.append(record.stored());
    progress_.check();
  }
  return {begin, file.size()};
}

void Sorter::addAfterSpill(Pieces key, Pieces payload) {
  spill_.finish();
  if (!filling_.empty()) {
    std::swap(filling_, spilling_);
    spill_.start([this] {
      spilling_.sort(progress_);
      runs_.push_back(write(spilling_, *file_));
      spilling_.clear();
    });
  }
  if (filling_.add(key, payload)) return;

  // A record that is larger than the buffer makes a run of its own.
  SortBuffer alone(SortBuffer::bytesFor(lengthOf(key) + lengthOf(payload)));
  alone.add(key, payload);
  spill_.finish();
  runs_.push_back(write(alone, *file_));
}

Sorter::Sources Sorter::openRuns(size_t first, size_t count) const {
  const size_t bufferBytes = std::clamp(memoryBytes_ / 8 / count, kLeastReadBytes, kMostReadBytes);
  Sources sources;
  for (size_t i = first; i < first + count; i++) {
    sources.push_back(std::make_unique<RunReader>(ScratchReader(*file_, runs_[i].begin, runs_[i].end, bufferBytes)));
  }
  return sources;
}

void Sorter::reduceRuns() {
  const size_t fanIn = std::max(kLeastFanIn, memoryBytes_ / 8 / kLeastReadBytes);
  while (runs_.size() > fanIn) {
    auto file = std::make_unique<ScratchFile>(directory_);
    std::vector<Run> runs;
    for (size_t first = 0; first < runs_.size(); first += fanIn) {
      Merger merger(openRuns(first, std::min(fanIn, runs_.size() - first)));
      runs.push_back(write(merger, *file));
    }
    file_ = std::move(file);
    runs_ = std::move(runs);
  }
}

std::unique_ptr<RecordSource> Sorter::finish() {
  // The last records never go to the disk.
  auto last = std::make_unique<SortBuffer>(std::exchange(filling_, SortBuffer()));
  last->sort(progress_);
  spill_.finish();
  spilling_ = SortBuffer();
  if (runs_.empty()) return last;
  reduceRuns();
  Sources sources = openRuns(0, runs_.size());
  sources.push_back(std::move(last));
  return std::make_unique<Merger>(std::move(sources));
}

}  // namespace lookaside
