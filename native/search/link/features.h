// What a model weighs: the features of a candidate, in this order. Mirrored in src/link/model.ts; docs/linking.md says
// what each one is. Saved models name them, so a feature keeps its meaning for good.
#pragma once

#include <cstddef>
#include <cstdint>

namespace lookaside {

// These three come from the list in which the candidate stands.
enum ListFeature : uint8_t { kConstant, kMargin, kCrowd, kListFeatures };

enum RecordFeature : uint8_t {
  kQueryCover = kListFeatures,
  kKeyCover,
  kGramCover,
  kSingledOut,
  kSharedIdf,
  kMissedIdf,
  kRarestMissed,
  kSameCode,
  kVariantCode,
  kOtherCode,
  kSibling,
  kReordered,
  kIdentical,
  kRecordFeatures,
};

// These follow for each part, and are 0 where either side is empty.
enum PartFeature : uint8_t {
  kPresent,
  kLikeness,
  kPartShared,
  kPartMissed,
  kEqual,
  kOneEdit,
  kOtherNumber,
  kNearness,
  kPartFeatures,
};

constexpr size_t featureCountFor(size_t parts) { return size_t{kRecordFeatures} + kPartFeatures * parts; }

}  // namespace lookaside
