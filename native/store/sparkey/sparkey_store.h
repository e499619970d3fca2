// A Sparkey index and its log, read in place.
#pragma once

#include "store/sparkey/index.h"
#include "store/sparkey/log.h"
#include "store/store.h"

namespace lookaside {

class SparkeyStore final : public Store {
 public:
  SparkeyStore(FileRef index, FileRef log, std::shared_ptr<BlockCache> cache);

  const std::string& path() const override { return logFile_->path(); }
  void checkIntact() const override;
  // Checks the index alone. The log may need a decompressor, so src/dictionary/verify.ts goes through that.
  void verify(Progress& progress) override;
  bool advance(Lookup& lookup, Arena& arena) override;
  bool scan(uint64_t& position, Page& page, Arena& arena) override;

 private:
  FileRef indexFile_;
  FileRef logFile_;
  SparkeyHeaders headers_;
  SparkeyIndex index_;
  SparkeyLog log_;
};

}  // namespace lookaside
