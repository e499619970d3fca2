#include "store/ranges/instant.h"

#include <array>
#include <charconv>

#include "store/ranges/calendar.h"

namespace lookaside {
namespace {

constexpr int64_t kSecond = 1'000'000'000;  // in nanoseconds
constexpr int64_t kSecondsInDay = 86'400;

// Hours, minutes and seconds, as far as they are given.
struct Clock {
  std::array<int, 3> fields{};
  size_t count = 0;

  int64_t seconds() const { return (int64_t{fields[0]} * 60 + fields[1]) * 60 + fields[2]; }
};

// Reads `9`, `09:30`, `09:30:15`, `0930` or `093015`. `mark` may stand for the colon.
std::optional<Clock> readClock(Scanner& in, char mark = ':') {
  Clock clock;
  const Bytes digits = in.digits();
  if (digits.size() == 4 || digits.size() == 6) {
    for (size_t at = 0; at < digits.size(); at += 2) clock.fields[clock.count++] = valueOf(digits.substr(at, 2));
  } else {
    if (digits.empty() || digits.size() > 2) return std::nullopt;
    clock.fields[clock.count++] = valueOf(digits);
    if (in.peek() != mark && in.peek() != 'h') mark = ':';
    while (clock.count < 3 && (in.take(mark) || (clock.count == 1 && in.take('h')))) {
      const Bytes next = in.digits();
      if (next.size() != 2) return std::nullopt;
      clock.fields[clock.count++] = valueOf(next);
    }
  }
  return clock.fields[1] < 60 && clock.fields[2] <= 60 ? std::optional(clock) : std::nullopt;
}

// A time of day, in nanoseconds. Only ISO 8601 has fractions of an hour: elsewhere `10.45` is a quarter to eleven.
std::optional<int64_t> readTime(Scanner& in, bool isIso) {
  const bool hasTwoPoints = in.rest().size() > 5 && in.rest()[5] == '.';
  std::optional<Clock> clock = readClock(in, isIso && !hasTwoPoints ? ':' : '.');
  if (!clock) return std::nullopt;
  int64_t fraction = 0;
  if (in.take('.') || in.take(',')) {
    const Bytes digits = in.digits();
    if (digits.empty() || (!isIso && clock->count == 1)) return std::nullopt;
    for (size_t i = 0; i < 9; i++) fraction = fraction * 10 + (i < digits.size() ? digits[i] - '0' : 0);
    for (size_t field = clock->count; field < 3; field++) fraction *= 60;
  }
  auto& [hours, minutes, seconds] = clock->fields;
  Scanner after = in;
  after.spaces();
  const bool isAfternoon = after.take("pm") || after.take("p.m.");
  if (isAfternoon || after.take("am") || after.take("a.m.")) {
    if (hours < 1 || hours > 12) return std::nullopt;
    hours = hours % 12 + (isAfternoon ? 12 : 0);
    in = after;
  } else if (after.take("uhr")) {
    in = after;
  }
  // A leap second counts as the last moment of the second before it.
  const int64_t time = clock->seconds() * kSecond + (seconds == 60 ? -1 : fraction);
  return time <= kSecondsInDay * kSecond ? std::optional(time) : std::nullopt;
}

// Whether all the rest only names an offset: `[Europe/Warsaw]`, `(Central European Time)`, or Go's `CET` and `+03`,
// after which that may add the reading of its monotonic clock.
bool isNameOfZone(Scanner& in, bool followsOffset) {
  if (in.peek() == '[' || in.peek() == '(') return in.rest().back() == (in.peek() == '[' ? ']' : ')');
  const Bytes name = in.sign() == 0 ? in.letters() : in.digits();
  const bool isHalf = isWord(name, "am") || isWord(name, "pm");
  return followsOffset && name.size() >= 2 && name.size() <= 5 && !isHalf && (in.done() || in.take(" m="));
}

// Reads all the rest as a zone, and gives its seconds east of UTC. Names such as CST stand for several, and fail.
std::optional<int64_t> readZone(Scanner& in) {
  in.spaces();
  if (in.done()) return 0;
  const Bytes name = in.letters();
  const bool isUtc = isWord(name, "z") || isWord(name, "utc") || isWord(name, "gmt") || isWord(name, "ut");
  const int sign = in.sign();
  if (name.empty() ? sign == 0 : !isUtc) return std::nullopt;
  const std::optional<Clock> offset = sign == 0 ? Clock() : readClock(in);
  if (!offset || offset->fields[0] > 23) return std::nullopt;
  const bool isApart = !in.spaces().empty();
  return in.done() || isNameOfZone(in, isApart && sign != 0) ? std::optional(sign * offset->seconds()) : std::nullopt;
}

// Moves past what stands between a day and its time, and returns whether a time follows.
bool skipToTime(Scanner& in) {
  if (in.take('T') || in.take('t') || in.take(':') || isDigit(in.peek())) return true;
  Scanner after = in;
  // DB2 writes `2024-01-15-10.45.30`. With a colon, that would be a zone.
  if (after.take('-') && after.rest().substr(0, 3).find('.') == 2) return in.take('-');
  after = in;
  after.take(',');
  if (after.spaces().empty()) return false;
  if (after.take("at") || after.take("um") || after.take("à")) after.spaces();
  if (!isDigit(after.peek())) return false;
  in = after;
  return true;
}

std::optional<Period> readWith(std::optional<Days> (*readDays)(Scanner&), Bytes text) {
  Scanner in(text);
  const std::optional<Days> days = readDays(in);
  if (!days || (days->count > 1 && !in.done())) return std::nullopt;
  const bool isIso = toLower(in.peek()) == 't';
  const bool timed = skipToTime(in);
  const std::optional<int64_t> time = timed ? readTime(in, isIso) : 0;
  const std::optional<int64_t> zone = readZone(in);
  if (!time || !zone) return std::nullopt;
  const auto at = [midnight = days->first * kSecondsInDay - *zone](int64_t nanoseconds) {
    return Instant{midnight + nanoseconds / kSecond, static_cast<uint32_t>(nanoseconds % kSecond)};
  };
  return Period{at(*time), at(timed ? *time + 1 : days->count * kSecondsInDay * kSecond)};
}

// C, Java and `date` write the year after the time: `Mon Jan 15 10:30:00 UTC 2024`.
std::optional<Period> readWithYearLast(Bytes text) {
  const size_t time = text.rfind(' ', text.find(':'));
  const size_t year = text.rfind(' ');
  if (time == Bytes::npos || time == year) return std::nullopt;
  std::string usual(text.substr(0, time));
  return readWith(readSpelledDays, usual.append(text.substr(year)).append(text.substr(time, year - time)));
}

}  // namespace

std::optional<Period> readPeriod(Bytes text) {
  if (const std::optional<Period> iso = readWith(readIsoDays, text)) return iso;
  if (const std::optional<Period> spelled = readWith(readSpelledDays, text)) return spelled;
  if (const std::optional<Period> late = readWithYearLast(text)) return late;
  // As PostgreSQL writes the ends of time. They lie beyond any year that can be spelled.
  Scanner in(text);
  const int64_t end = (in.sign() < 0 ? -1 : 1) * (int64_t{1} << 46);
  return isWord(in.rest(), "infinity") ? std::optional(Period{{end, 0}, {end, 1}}) : std::nullopt;
}

std::optional<Period> readMilliseconds(Bytes text) {
  constexpr int64_t kMillisecond = kSecond / 1000, kFarthest = 8'640'000'000'000'000;
  int64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  if (error != std::errc() || end != text.data() + text.size() || count < -kFarthest || count > kFarthest) {
    return std::nullopt;
  }
  const int64_t rest = (count % 1000 + 1000) % 1000;
  const Instant first{(count - rest) / 1000, static_cast<uint32_t>(rest * kMillisecond)};
  return Period{first, {first.seconds, first.nanoseconds + 1}};
}

void appendInstant(std::string& out, Instant instant) {
  constexpr int64_t kBias = int64_t{1} << 47;
  appendOrdered(out, static_cast<uint64_t>(instant.seconds + kBias), 6);
  appendOrdered(out, instant.nanoseconds, 4);
}

}  // namespace lookaside
