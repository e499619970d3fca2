// Turns JSON in any arrangement into JSON Lines, a piece at a time.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "columns/output.h"
#include "json/scanner.h"

namespace lookaside {

// The records are the values of the stream, and the items of those that are arrays. Or, given a path, they are the
// items of the array there, or the members of the object there as `{"key":…,"value":…}`.
//
// Outside the records it forgives a comma too many, and one too few after a bracket, as writers of JSON leave them.
class JsonSplitter {
 public:
  // What it has met so far.
  struct Findings {
    size_t documents = 0;
    bool found = false;  // whether the path led to an array or an object
    bool isMap = false;
    std::vector<std::string> others;  // the paths of the first few other arrays of objects
    JsonFault fault = JsonFault::kNone;
    // The text from the step that failed on, and from its fault on, as far as a message shows them.
    std::string step;
    std::string rest;
    size_t faultAt = 0;  // in the step
  };

  // The path "." is that of a document itself. If it must be `alone`, the splitter stops at a second document or at
  // another array of objects.
  JsonSplitter(std::optional<std::string> path, bool alone) : path_(std::move(path)), alone_(alone) {}

  // Appends to `out` what `piece` has of records, without their blanks. Pieces must end between characters.
  void split(Bytes piece, bool isLast, Output& out);

  const Findings& findings() const { return findings_; }
  // How long a token that has yet to end is known to be.
  size_t heldBytes() const { return heldScanned_; }

 private:
  // An open bracket outside the records.
  struct Bracket {
    size_t placeLength;  // how much of `place_` is its own path
    size_t arrays;       // among it and those around it
    size_t items = 0;
  };

  void scan(Bytes piece, bool isLast, Output& out);
  void stop(JsonFault fault, Bytes step, size_t faultAt);
  bool isStopped() const;
  void skipSeparators(JsonLexer& in);
  void copy(Bytes text, JsonStep step, const JsonToken& token, bool named, Output& out);
  void passBy(Bytes text, JsonStep step, const JsonToken& token, bool named);
  void noteOther(const std::string& path);
  void hold(Bytes text, size_t start, const JsonToken& token);

  std::optional<std::string> path_;
  bool alone_;
  Findings findings_;
  JsonScanner scanner_{JsonFraming::kPiece, 2 * kMaxJsonDepth};
  std::optional<size_t> recordDepth_;  // the brackets around each record; absent while looking for them
  char last_ = 0;                      // the last byte of the last step
  std::vector<Bracket> brackets_;
  std::string place_;  // the path of the latest value, with a dot before each name or index
  Output name_;
  std::string held_;  // a step that the last piece cut short, and any pieces that wait behind it
  size_t heldScanned_ = 0;
};

}  // namespace lookaside
