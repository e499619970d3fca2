#include "store/sparkey/sparkey_store.h"

namespace lookaside {

SparkeyStore::SparkeyStore(FileRef index, FileRef log, std::shared_ptr<BlockCache> cache)
    : indexFile_(std::move(index)),
      logFile_(std::move(log)),
      headers_(readSparkeyHeaders(*indexFile_, *logFile_)),
      index_(*indexFile_, headers_.index),
      log_(*logFile_, headers_, std::move(cache)) {
  facts_.format = facts_.kind = "sparkey";
  facts_.version = headers_.index.major;
  facts_.size = headers_.index.entries;
  facts_.id = headers_.index.id;
}

void SparkeyStore::checkIntact() const {
  indexFile_->checkIntact();
  // Nothing is read of an empty log, whose last bytes are the part of its header that an append rewrites.
  if (log_.begin() != log_.end()) logFile_->checkIntact(SparkeyLogHeader::kFixedBytes);
}

void SparkeyStore::verify(Progress& progress) {
  try {
    index_.verify(*indexFile_, progress);
  } catch (const Damage& damage) {
    checkIntact();
    throw damage.in(indexFile_->path());
  }
}

bool SparkeyStore::advance(Lookup& lookup, Arena& arena) {
  enum Stage : uint8_t { kStart, kSlots, kEntry };
  SparkeyIndex::Probe probe{lookup.notes[0], lookup.notes[1], lookup.notes[2]};
  if (lookup.stage == kStart) {
    probe = index_.start(lookup.key);
    lookup.notes[0] = probe.hash;
    lookup.notes[1] = probe.home;
    lookup.notes[2] = probe.distance;
    lookup.next = index_.firstSlots(probe);
    lookup.stage = kSlots;
    return true;
  }
  if (lookup.stage == kEntry) {
    const SparkeyLog::Item item = log_.read(index_.lastFound(probe));
    if (!item.isPut) throwDamage("a slot points to a delete");
    if (item.key == lookup.key) {
      lookup.value = {log_.keep(item.value, arena), Tag::kText};
      lookup.next = log_.isMapped() ? item.value : Bytes();
      return false;
    }
  }
  const uint64_t address = index_.next(probe);
  lookup.notes[2] = probe.distance;
  lookup.next = address == 0 ? Bytes() : log_.around(address);
  lookup.stage = kEntry;
  return address != 0;
}

bool SparkeyStore::scan(uint64_t& position, Page& page, Arena& arena) {
  // Most logs overwrite and delete nothing, and then need no random read of the index for each entry.
  const bool allLive = headers_.index.entries == headers_.index.puts;
  if (position == 0) position = log_.begin();
  while (position < log_.end() && !page.full()) {
    const SparkeyLog::Item item = log_.read(position);
    if (item.isPut && (allLive || index_.holds(item.key, position))) {
      page.add({log_.keep(item.key, arena), {log_.keep(item.value, arena), Tag::kText}});
    }
    logFile_->readAhead(log_.around(position).data(), log_.around(item.next).data());
    position = item.next;
  }
  return position < log_.end();
}

}  // namespace lookaside
