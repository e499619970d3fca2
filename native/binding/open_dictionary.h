#pragma once

#include "binding/exports.h"
#include "store/dictionary.h"

namespace lookaside {

struct OpenDictionary final : Resource {
  OpenDictionary(std::string path, std::vector<FileRef> files, Decompressor& decompressor)
      : dictionary(std::move(path), std::move(files), decompressor) {}

  Dictionary dictionary;
};

// The dictionary that a call names in its first argument.
inline Dictionary& dictionaryOf(Call call, ThreadState& state) { return state.get<OpenDictionary>(call[0]).dictionary; }

}  // namespace lookaside
