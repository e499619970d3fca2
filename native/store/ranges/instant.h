// Dates and times, to the nanosecond, without leap seconds.
#pragma once

#include <optional>

#include "io/bytes.h"

namespace lookaside {

struct Instant {
  int64_t seconds = 0;  // since 1970, in UTC
  uint32_t nanoseconds = 0;
};

// The time that a text names: all of its day, week, month or year, or with a time of day just that instant.
struct Period {
  Instant first;
  Instant after;
};

// Reads a day as calendar.h does, then perhaps a time, then perhaps a zone; or an infinity.
std::optional<Period> readPeriod(Bytes text);
// Reads the number that a JavaScript `Date` holds.
std::optional<Period> readMilliseconds(Bytes text);

// Appends the instant's place. See places.h.
void appendInstant(std::string& out, Instant instant);

}  // namespace lookaside
