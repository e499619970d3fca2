// What the sorter sorts. In memory and in spills alike:
//
//   record = u32 key length | u32 payload length | key | payload
#pragma once

#include "io/bytes.h"

namespace lookaside {

struct Record {
  static constexpr size_t kHeadBytes = 8;

  Bytes key;
  Bytes payload;

  static Record at(const char* head) {
    const auto keyLength = load<uint32_t>(head);
    return {{head + kHeadBytes, keyLength}, {head + kHeadBytes + keyLength, load<uint32_t>(head + 4)}};
  }

  // For a record made by `at`: all of it, head included.
  Bytes stored() const { return {key.data() - kHeadBytes, kHeadBytes + key.size() + payload.size()}; }
};

// Gives records in key order.
class RecordSource {
 public:
  virtual ~RecordSource() = default;

  // The record stays valid until the next call.
  virtual bool next(Record& record) = 0;
};

}  // namespace lookaside
