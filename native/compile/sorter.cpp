#include "compile/sorter.h"

#include <algorithm>

#include "compile/merger.h"

namespace lookaside {
namespace {

constexpr size_t kFirstBufferBytes = 8 << 20;
constexpr size_t kRunsPerDoubling = 64;
// A merge has a record of each run in memory, so long records must not make many runs.
constexpr size_t kLeastRunRecords = 512;
constexpr size_t kLeastReadBytes = 16 << 10;
constexpr size_t kMostReadBytes = 256 << 10;
constexpr size_t kLeastFanIn = 16;

class RunReader final : public RecordSource {
 public:
  explicit RunReader(ScratchReader reader) : reader_(std::move(reader)) {}

  bool next(Record& record) override {
    if (reader_.done()) return false;
    const size_t length = Record::at(reader_.peek(Record::kHeadBytes).data()).stored().size();
    record = Record::at(reader_.peek(length).data());
    reader_.skip(length);
    // The processor does not follow so many streams by itself.
    prefetchNear(record.payload.data() + 192);
    prefetchNear(record.payload.data() + 256);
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
      file_(std::make_unique<ScratchFile>(directory_)),
      filling_(std::make_unique<SortBuffer>(nextCapacity())) {}

size_t Sorter::nextCapacity() const {
  size_t capacity = kFirstBufferBytes << std::min<size_t>(runs_.size() / kRunsPerDoubling, 16);
  while (capacity < kLeastRunRecords * longestMisfit_) capacity *= 2;
  return std::min(capacity, memoryBytes_ / 2);
}

void Sorter::addToNextRun(Pieces key, Pieces payload) {
  job_.finish();
  const size_t length = lengthOf(key) + lengthOf(payload);
  longestMisfit_ = std::max(longestMisfit_, length);
  const size_t capacity = nextCapacity();
  if (!other_ || other_->capacity() != capacity) other_ = std::make_unique<SortBuffer>(capacity);
  std::swap(filling_, other_);
  job_.start([this, capacity] {
    const Bytes prefix = other_->sort(progress_);
    addRun(std::move(other_), prefix);
    other_ = spillDownTo(memoryBytes_ / 2 - capacity);
  });
  if (filling_->add(key, payload)) return;

  // A record that is larger than the buffer makes a run of its own.
  job_.finish();
  const size_t held = heldBytes_;
  auto alone = std::make_unique<SortBuffer>(SortBuffer::bytesFor(length));
  alone->add(key, payload);
  const Bytes prefix = alone->sort(progress_);
  addRun(std::move(alone), prefix);
  spillDownTo(held);
}

void Sorter::addRun(std::unique_ptr<SortBuffer> buffer, Bytes prefix) {
  if (buffer->empty()) return;
  if (!prefix_) prefix_ = prefix;
  prefix_->resize(sharedPrefix(*prefix_, prefix));
  heldBytes_ += buffer->capacity();
  runs_.push_back({std::move(buffer)});
}

std::unique_ptr<SortBuffer> Sorter::spillDownTo(size_t mostBytes) {
  std::unique_ptr<SortBuffer> emptied;
  for (auto run = runs_.rbegin(); heldBytes_ > mostBytes; ++run) {
    if (!run->held) continue;
    emptied = std::move(run->held);
    *run = write(*emptied, *file_);
    emptied->clear();
    heldBytes_ -= emptied->capacity();
  }
  return emptied;
}

Sorter::Run Sorter::write(RecordSource& source, ScratchFile& file) {
  const uint64_t begin = file.size();
  for (Record record; source.next(record);) {
    file.append(record.stored());
    progress_.check();
  }
  return {nullptr, begin, file.size()};
}

std::unique_ptr<RecordSource> Sorter::merge(size_t first, size_t count) {
  const size_t bufferBytes = std::clamp(memoryBytes_ / 8 / count, kLeastReadBytes, kMostReadBytes);
  std::vector<std::unique_ptr<RecordSource>> sources;
  for (size_t i = first; i < first + count; i++) {
    Run& run = runs_[i];
    if (run.held) {
      sources.push_back(std::move(run.held));
    } else {
      sources.push_back(std::make_unique<RunReader>(ScratchReader(*file_, run.begin, run.end, bufferBytes)));
    }
  }
  return std::make_unique<Merger>(std::move(sources), prefix_ ? prefix_->size() : 0);
}

void Sorter::reduceRuns() {
  const size_t fanIn = std::max(kLeastFanIn, memoryBytes_ / 8 / kLeastReadBytes);
  while (runs_.size() > fanIn) {
    auto file = std::make_unique<ScratchFile>(directory_);
    std::vector<Run> runs;
    for (size_t first = 0; first < runs_.size(); first += fanIn) {
      runs.push_back(write(*merge(first, std::min(fanIn, runs_.size() - first)), *file));
    }
    file_ = std::move(file);
    runs_ = std::move(runs);
  }
}

std::unique_ptr<RecordSource> Sorter::finish() {
  const Bytes prefix = filling_->sort(progress_);
  job_.finish();
  other_.reset();
  if (runs_.empty()) return std::move(filling_);
  addRun(std::move(filling_), prefix);
  reduceRuns();
  return merge(0, runs_.size());
}

}  // namespace lookaside
