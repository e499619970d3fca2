#include "compile/compiler.h"

#include <algorithm>
#include <numeric>

#include "compile/grouper.h"
#include "compile/hash_writer.h"
#include "compile/packed/value_packer.h"
#include "compile/range_writer.h"
#include "compile/sparkey_writer.h"
#include "compile/words/word_index_writer.h"
#include "store/group.h"
#include "store/key_hash.h"
#include "store/sparkey/hash.h"

namespace lookaside {
namespace {

// Stands before each key and value in a batch.
struct BatchHead {
  uint32_t keyLengthAndTag;  // the tag in the top byte
  uint32_t valueLength;
  double weight;
  double row;
};

// The scratch buffers of one writer, or of the packer before it.
constexpr size_t kWriterBytes = 16 << 20;

// What a lane needs besides its sorter. The first lane's is the build's fixed overhead; the rest come out of the
// budget.
size_t laneOverhead(const BuildSettings& settings) {
  return kWriterBytes * (settings.compress ? 2 : 1) + (settings.kind == Kind::kFst ? StateRegister::kMaxBytes : 0);
}

size_t countLanes(const BuildSettings& settings) {
  const size_t affordable = 1 + settings.memoryBytes / 2 / laneOverhead(settings);
  return std::min({settings.shards, affordable, std::max<size_t>(std::thread::hardware_concurrency(), 1)});
}

size_t laneBudget(const BuildSettings& settings) {
  const size_t lanes = countLanes(settings);
  return (settings.memoryBytes - (lanes - 1) * laneOverhead(settings)) / lanes;
}

}  // namespace

Compiler::Compiler(BuildSettings settings, Progress& progress)
    : settings_(std::move(settings)),
      progress_(progress),
      context_{settings_, input_, laneBudget(settings_) / 4, progress},
      folder_(settings_.fold),
      router_(settings_.kind == Kind::kSparkey ? routeScioString : routeByChecksum),
      shardBytes_(settings_.shards > 1 ? sizeof(uint16_t) : 0),
      hashBytes_(settings_.kind == Kind::kHash && settings_.ranges == Ranges::kNone ? sizeof(uint64_t) : 0) {
  input_.hasRecords = settings_.duplicates == Duplicates::kCollect;
  if (settings_.indexesWords()) indexedKeys_.emplace(settings_, countLanes(settings_));
  for (size_t lane = countLanes(settings_); lane > 0; lane--) {
    lanes_.emplace_back(laneBudget(settings_), settings_.spillDirectory, progress);
  }
}

void Compiler::add(Bytes batch) {
  arena_.clear();
  for (ByteReader reader(batch); !reader.done();) {
    const auto head = reader.fixed<BatchHead>();
    const Bytes key = reader.take(head.keyLengthAndTag & 0xFFFFFF);
    // Sparkey does not tell text from bytes, so a repeat that differs only in that is identical.
    const Tag tag = settings_.kind == Kind::kSparkey ? Tag::kBytes : static_cast<Tag>(head.keyLengthAndTag >> 24);
    const Value value{reader.take(head.valueLength), tag};
    const Entry entry{key, value, static_cast<uint64_t>(head.weight)};
    const auto row = static_cast<uint64_t>(head.row);
    settings_.ranges == Ranges::kNone ? addEntry(entry, row) : addRange(entry, row);
  }
}

void Compiler::addEntry(const Entry& entry, uint64_t row) {
  const Bytes folded = folder_.fold(entry.key, arena_);
  input_.hasValues |= entry.value.tag != Tag::kTrue;
  input_.hasWeights |= entry.weight != 0;
  input_.hasRecords |= entry.weight != 0 || entry.value.tag != Tag::kTrue || folded.data() != entry.key.data();
  input_.allUtf8 &= settings_.kind != Kind::kFst || isUtf8(folded);
  if (indexedKeys_ && folder_.folds(kFoldScript)) entriesByScript_[scriptOf(entry.key)]++;
  sort(entry, row, folded, folded);
}

void Compiler::addRange(const Entry& entry, uint64_t row) {
  const SpelledRange spelled(entry.key);
  if (const Range::Fault fault = range_.read(settings_.ranges, spelled); fault != Range::Fault::kNone) {
    throw BadRange(entry.key, row, fault);
  }
  const Bytes leading = folder_.fold(spelled.leading, arena_);
  appendSortKey(rangeKey_.assign(leading), range_);
  sort(entry, row, rangeKey_, leading);
}

void Compiler::sort(const Entry& entry, uint64_t row, Bytes key, Bytes routed) {
  const size_t shard = settings_.shards == 1 ? 0 : router_(routed, settings_.shards);
  const uint16_t sortedShard = swapBytes16(static_cast<uint16_t>(shard));
  const uint64_t sortedHash = hashBytes_ == 0 ? 0 : swapBytes64(hashKey(key));
  const bool spelled = isSpelled(entry, key);
  char head[kMaxVarintBytes + kMaxEntryHeadBytes];
  const char* headEnd = putEntryHead(putVarint(head, row), entry, spelled, false);
  lanes_[lanes_.size() == 1 ? 0 : shard % lanes_.size()].add(
      {bytesOf(sortedShard).substr(0, shardBytes_), bytesOf(sortedHash).substr(0, hashBytes_), key},
      {{head, static_cast<size_t>(headEnd - head)}, spelled ? entry.key : Bytes(), entry.value.bytes});
}

std::unique_ptr<PartWriter> Compiler::makeWriter() const {
  if (settings_.ranges != Ranges::kNone) return std::make_unique<RangeWriter>(context_);
  if (settings_.kind == Kind::kHash) return std::make_unique<HashWriter>(context_);
  if (settings_.kind == Kind::kSparkey) return std::make_unique<SparkeyWriter>(context_);
  return std::make_unique<FstWriter>(context_);
}

std::string Compiler::pathOf(size_t shard) const { return settings_.outputDirectory + "/" + std::to_string(shard); }

uint64_t Compiler::finishShard(size_t shard, std::unique_ptr<PartWriter> writer) {
  if (shard != 0 || !indexedKeys_) return writer->finish(pathOf(shard));
  firstFile_ = &dynamic_cast<FstWriter&>(*writer).writeSections();
  firstShard_ = std::move(writer);
  return 0;
}

uint64_t Compiler::writeWordIndex() {
  const BuildContext context{settings_, input_, settings_.memoryBytes, progress_};
  writeWordIndexes(context, *indexedKeys_, *firstFile_);
  return firstFile_->finish(pathOf(0));
}

Compiler::Totals Compiler::writeLane(size_t lane) {
  Grouper groups(settings_, lanes_[lane].finish(), shardBytes_ + hashBytes_, progress_);
  const auto shardOf = [&](Bytes sortKey) {
    return shardBytes_ == 0 ? size_t{0} : swapBytes16(load<uint16_t>(sortKey.data()));
  };
  Totals totals;
  for (size_t shard = lane; shard < settings_.shards; shard += lanes_.size()) {
    std::unique_ptr<PartWriter> writer = makeWriter();
    std::optional<ValuePacker> packer;
    if (settings_.compress) packer.emplace(context_);
    for (uint64_t ordinal = 0; !groups.done() && shardOf(groups.nextSortKey()) == shard; ordinal++) {
      const auto& [key, entries] = groups.next();
      packer ? packer->add(key, entries) : writer->add(key, entries);
      if (indexedKeys_) indexedKeys_->add(lane, shard, ordinal, key, entries);
      totals.entries += entries.size();
    }
    if (packer) packer->finish(*writer);
    packer.reset();
    if (totals.overrun.empty()) totals.overrun = writer->overrun();
    totals.bytes += finishShard(shard, std::move(writer));
  }
  return totals;
}

Compiler::Totals Compiler::finish(std::string directory, std::string about, std::string shapes, unsigned keyParts) {
  input_.keyParts = keyParts;
  const uint64_t counted = std::accumulate(entriesByScript_.begin(), entriesByScript_.end(), uint64_t{0});
  for (uint8_t script = kLatin; script < kForeign; script *= 2) {
    if (entriesByScript_[script] > 0) input_.scripts |= script;
    if (entriesByScript_[script] > counted / 100) input_.commonScripts |= script;
  }
  settings_.outputDirectory = std::move(directory);
  input_.about = std::move(about);
  input_.shapes = std::move(shapes);
  std::vector<Totals> parts(lanes_.size());
  std::vector<Job> jobs(lanes_.size());
  for (size_t lane = 0; lane < lanes_.size(); lane++) {
    jobs[lane].start([this, &parts, lane] {
      try {
        parts[lane] = writeLane(lane);
      } catch (const Progress::Cancelled&) {  // NOLINT(bugprone-empty-catch): the lane that failed tells why
      } catch (...) {
        progress_.cancel();
        throw;
      }
    });
  }
  Totals totals;
  for (size_t lane = 0; lane < lanes_.size(); lane++) {
    jobs[lane].finish();
    totals.entries += parts[lane].entries;
    totals.bytes += parts[lane].bytes;
    if (totals.overrun.empty()) totals.overrun = parts[lane].overrun;
  }
  progress_.check();
  if (indexedKeys_) totals.bytes += writeWordIndex();
  return totals;
}

}  // namespace lookaside
