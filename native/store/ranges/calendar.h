// Days of the Gregorian calendar, counted from 1970-01-01, and the ways to spell them.
#pragma once

#include <optional>

#include "store/ranges/scanner.h"

namespace lookaside {

// A day, a week, a month or a year.
struct Days {
  int64_t first;
  int64_t count;
};

// These read from the front of `in`, and leave it anywhere if they fail.

// ISO 8601: calendar, ordinal and week dates, with or without hyphens.
std::optional<Days> readIsoDays(Scanner& in);
// Year, month and day in another order or with other marks between them, if only one day can be meant: `2024/1/15`,
// `15.01.2024`, `Mon, 15 Jan 2024` or `January 15th, 2024`, but not `01/02/2024`.
std::optional<Days> readSpelledDays(Scanner& in);

}  // namespace lookaside
