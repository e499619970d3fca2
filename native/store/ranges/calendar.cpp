#include "store/ranges/calendar.h"

#include <array>

namespace lookaside {
namespace {

// In English, German and French, and as those are also spelled.
using Names = std::array<Bytes, 4>;
constexpr std::array<Names, 12> kMonths{{{"january", "januar", "janvier", "jänner"},
                                         {"february", "februar", "février", "fevrier"},
                                         {"march", "märz", "mars", "mrz"},
                                         {"april", "avril"},
                                         {"may", "mai"},
                                         {"june", "juni", "juin"},
                                         {"july", "juli", "juillet"},
                                         {"august", "août", "aout"},
                                         {"september", "septembre"},
                                         {"october", "oktober", "octobre"},
                                         {"november", "novembre"},
                                         {"december", "dezember", "décembre", "decembre"}}};
constexpr std::array<Names, 7> kWeekdays{{{"monday", "montag", "lundi"},
                                          {"tuesday", "dienstag", "mardi"},
                                          {"wednesday", "mittwoch", "mercredi"},
                                          {"thursday", "donnerstag", "jeudi"},
                                          {"friday", "freitag", "vendredi"},
                                          {"saturday", "samstag", "samedi"},
                                          {"sunday", "sonntag", "dimanche"}}};

// The first day of a month from 1 to 13.
int64_t startOf(int year, int month) {
  // Years that start in March end with their leap day. The shift, of whole 400-year cycles, keeps them positive.
  constexpr int64_t kShift = 1'000'000, kDaysInCycle = 146'097, kDaysBefore1970 = 719'468;
  const int64_t years = kShift + year - (month <= 2 ? 1 : 0);
  const int64_t months = (month + 9) % 12;
  const int64_t days = 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5;
  return days - kShift / 400 * kDaysInCycle - kDaysBefore1970;
}

// From 1 for Monday.
int64_t weekdayOf(int64_t day) { return (day % 7 + 10) % 7 + 1; }

// The `number`th stretch of `length` days in `whole`, from 1.
std::optional<Days> partOf(std::optional<Days> whole, int number, int64_t length = 1) {
  if (!whole || number < 1 || number * length > whole->count) return std::nullopt;
  return Days{whole->first + (number - 1) * length, length};
}

Days between(int64_t first, int64_t next) { return {first, next - first}; }
Days yearOf(int year) { return between(startOf(year, 1), startOf(year, 13)); }

std::optional<Days> monthOf(int year, int month) {
  if (month < 1 || month > 12) return std::nullopt;
  return between(startOf(year, month), startOf(year, month + 1));
}

// Reads `05`, `05-3` or `053`, after the `W`. The first week of a year is the one with 4 January.
std::optional<Days> readWeek(Scanner& in, int year) {
  const auto firstMonday = [](int of) { return startOf(of, 1) + 4 - weekdayOf(startOf(of, 1) + 3); };
  const Bytes digits = in.digits();
  if (digits.size() != 2 && digits.size() != 3) return std::nullopt;
  const auto week = partOf(between(firstMonday(year), firstMonday(year + 1)), valueOf(digits.substr(0, 2)), 7);
  if (digits.size() == 2 && !in.take('-')) return week;
  const Bytes day = digits.size() == 3 ? digits.substr(2) : in.digits();
  return day.size() == 1 ? partOf(week, valueOf(day)) : std::nullopt;
}

// The number, from 1, of the name that three or more letters start; or 0. `jui` starts two.
template <size_t N>
int numberOf(Bytes letters, const std::array<Names, N>& all) {
  if (letters.size() < 3 || isWord(letters, "jui")) return 0;
  for (size_t i = 0; i < N; i++) {
    for (const Bytes name : all[i]) {
      if (isWord(letters, name.substr(0, letters.size()))) return static_cast<int>(i + 1);
    }
  }
  return 0;
}

// A year, a month or a day.
struct Field {
  enum class Kind : uint8_t { kNone, kYear, kMonthName, kMonthOrDay } kind = Kind::kNone;
  int value = 0;
};

Field readField(Scanner& in) {
  if (isLetter(in.peek())) {
    const int month = numberOf(in.letters(), kMonths);
    in.take('.');
    return {Field::Kind::kMonthName, month};
  }
  const Bytes digits = in.digits();
  if (digits.size() == 4) return {Field::Kind::kYear, valueOf(digits)};
  if (digits.empty() || digits.size() > 2) return {};
  if (isLetter(in.peek())) {
    Scanner after = in;
    const Bytes suffix = after.letters();
    for (const Bytes ordinal : {"st", "nd", "rd", "th", "er"}) {
      if (isWord(suffix, ordinal)) in = after;
    }
  }
  return {Field::Kind::kMonthOrDay, valueOf(digits)};
}

void skipMarks(Scanner& in) {
  static_cast<void>(in.take('/') || in.take('-') || in.take('.') || in.take(','));
  in.spaces();
}

std::optional<Days> dayOf(Field year, Field month, Field day) {
  using Kind = Field::Kind;
  const bool isMonth = month.kind == Kind::kMonthName || month.kind == Kind::kMonthOrDay;
  if (year.kind != Kind::kYear || !isMonth || day.kind != Kind::kMonthOrDay) return std::nullopt;
  return partOf(monthOf(year.value, month.value), day.value);
}

std::optional<Days> readFields(Scanner& in) {
  const Field a = readField(in);
  skipMarks(in);
  const Field b = readField(in);
  if (a.kind == Field::Kind::kMonthName && b.kind == Field::Kind::kYear) return monthOf(b.value, a.value);
  skipMarks(in);
  const Field c = readField(in);
  if (a.kind == Field::Kind::kYear) return dayOf(a, b, c);
  const std::optional<Days> monthFirst = dayOf(c, a, b);
  const std::optional<Days> dayFirst = dayOf(c, b, a);
  if (monthFirst && dayFirst && monthFirst->first != dayFirst->first) return std::nullopt;
  return monthFirst ? monthFirst : dayFirst;
}

}  // namespace

std::optional<Days> readIsoDays(Scanner& in) {
  const int sign = in.sign();
  const Bytes rest = in.rest();
  Bytes digits = in.digits();
  if (sign == 0 && digits.size() == 14) {
    // The time follows with nothing between, as in `20240115103000`.
    digits = digits.substr(0, 8);
    in = Scanner(rest.substr(8));
  }
  if (sign == 0 && (digits.size() == 7 || digits.size() == 8)) {
    const int year = valueOf(digits.substr(0, 4));
    if (digits.size() == 7) return partOf(yearOf(year), valueOf(digits.substr(4)));
    return partOf(monthOf(year, valueOf(digits.substr(4, 2))), valueOf(digits.substr(6)));
  }
  if (digits.size() < 4 || digits.size() > (sign == 0 ? 4 : 6)) return std::nullopt;
  const int year = sign < 0 ? -valueOf(digits) : valueOf(digits);
  const bool more = in.take('-');
  if (in.take('W')) return readWeek(in, year);
  // With a sign and nothing after it, this is far more likely some other number.
  if (!more) return sign == 0 ? std::optional(yearOf(year)) : std::nullopt;

  const Bytes second = in.digits();
  if (second.size() == 3) return partOf(yearOf(year), valueOf(second));
  if (second.size() != 2) return std::nullopt;
  const std::optional<Days> month = monthOf(year, valueOf(second));
  if (!in.take('-')) return month;
  const Bytes day = in.digits();
  return day.size() == 2 ? partOf(month, valueOf(day)) : std::nullopt;
}

std::optional<Days> readSpelledDays(Scanner& in) {
  Scanner after = in;
  const Bytes word = after.letters();
  // `Mar` is March, not mardi.
  const int weekday = isWord(word, "mar") ? 0 : numberOf(word, kWeekdays);
  if (weekday != 0) skipMarks(in = after);
  const std::optional<Days> days = readFields(in);
  return days && (weekday == 0 || weekday == weekdayOf(days->first)) ? days : std::nullopt;
}

}  // namespace lookaside
