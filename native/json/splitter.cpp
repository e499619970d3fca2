#include "json/splitter.h"

#include "json/text.h"

namespace lookaside {
namespace {

// A longer name is in no path that anyone types, and more arrays or text are in no message.
constexpr size_t kMaxNameBytes = 1024;
constexpr size_t kListedArrays = 41;
constexpr size_t kExcerptBytes = 256;

// Below this size an unfinished token is scanned again with every piece; above it, only once it has doubled.
constexpr size_t kRescanBytes = 1 << 20;

Bytes quotedName(Bytes text, const JsonToken& token) {
  return slice(text, token.nameStart - 1, token.nameEnd - token.nameStart + 2);
}

bool isSeparator(Bytes rest) { return startsWith(rest, ",") || paddingAt(rest, true) > 0; }

std::string pathOf(const std::string& place) { return place.empty() ? "." : place.substr(1); }

}  // namespace

void JsonSplitter::split(Bytes piece, bool isLast, Output& out) {
  std::string joined;
  if (!held_.empty() || isLast) {
    held_.append(piece);
    if (!isLast && heldScanned_ > kRescanBytes && held_.size() < 2 * heldScanned_) return;
    joined.swap(held_);
    // A blank ends a number, and changes nothing else.
    if (isLast && scanner_.depth() == 0) joined += ' ';
    piece = joined;
    heldScanned_ = 0;
  }
  scan(piece, isLast, out);
}

void JsonSplitter::scan(Bytes piece, bool isLast, Output& out) {
  JsonLexer in(piece, 0, true);
  while (!isStopped()) {
    const size_t depth = scanner_.depth();
    if (!path_ && depth == 0) recordDepth_ = 0;
    const bool inRecord = recordDepth_ && depth > *recordDepth_;
    in.skipBlanks();
    if (!inRecord) skipSeparators(in);
    if (in.done() && (!isLast || depth == 0)) return;

    const size_t start = in.offset();
    const bool named = scanner_.inObject();
    JsonToken token;
    const JsonStep step = scanner_.next(in, token);
    if (step == JsonStep::kFault) {
      if (scanner_.fault() == JsonFault::kCutShort && !isLast) return hold(piece, start, token);
      return stop(scanner_.fault(), sliceFrom(piece, start), in.offset() - start);
    }
    if (depth == 0 && step == JsonStep::kScalar && !isSeparator(sliceFrom(piece, in.offset()))) {
      return stop(JsonFault::kTrailing, sliceFrom(piece, start), in.offset() - start);
    }
    if (step == JsonStep::kClose) token = {in.offset() - 1, in.offset(), 0, 0, 0, 0};
    if (!path_ && depth == 0 && piece[token.start] == '[') {
      recordDepth_ = 1;
    } else if (inRecord || (recordDepth_ && step != JsonStep::kClose)) {
      copy(piece, step, token, named, out);
    } else if (path_) {
      passBy(piece, step, token, named);
    }
    last_ = piece[token.end - 1];
  }
}

void JsonSplitter::stop(JsonFault fault, Bytes step, size_t faultAt) {
  findings_.fault = fault;
  findings_.faultAt = faultAt;
  findings_.step = step.substr(0, kExcerptBytes);
  findings_.rest = step.substr(faultAt, kExcerptBytes);
}

bool JsonSplitter::isStopped() const {
  return findings_.fault != JsonFault::kNone || (alone_ && (findings_.documents > 1 || !findings_.others.empty()));
}

void JsonSplitter::skipSeparators(JsonLexer& in) {
  if (last_ == '}' || last_ == ']') scanner_.waiveComma();
  for (;;) {
    in.skipPadding();
    // The record separator starts each document of a sequence (RFC 7464).
    if (!in.take(',') && !(scanner_.depth() == 0 && in.take('\x1E'))) return;
    scanner_.waiveComma();
  }
}

// Writes a step of a record.
void JsonSplitter::copy(Bytes text, JsonStep step, const JsonToken& token, bool named, Output& out) {
  const char* const limit = text.data() + text.size();
  const size_t depth = scanner_.depth() - (step == JsonStep::kOpen ? 1 : 0);
  const bool isRecord = depth == recordDepth_;
  if (step != JsonStep::kClose) {
    if (!isRecord && last_ != '{' && last_ != '[') out.put(',');
    if (named) {
      if (isRecord) out.put("{\"key\":");
      out.put({quotedName(text, token), limit});
      if (isRecord) out.put(",\"value\"");
      out.put(':');
    }
  }
  out.put({slice(text, token.start, token.end - token.start), limit});
  if (!isRecord || step == JsonStep::kOpen) return;
  if (findings_.isMap) out.put('}');
  out.put('\n');
}

// Follows a step outside the records, and looks for their bracket.
void JsonSplitter::passBy(Bytes text, JsonStep step, const JsonToken& token, bool named) {
  if (step == JsonStep::kClose) {
    if (!recordDepth_) brackets_.pop_back();
    recordDepth_.reset();
    return;
  }
  const size_t index = brackets_.empty() ? 0 : brackets_.back().items++;
  if (step == JsonStep::kScalar) return;
  const bool isObject = scanner_.inObject();
  if (brackets_.empty()) {
    findings_.documents++;
    place_.clear();
  } else {
    name_.clear();
    unescapeJson(slice(text, token.nameStart, token.nameEnd - token.nameStart), name_);
    place_.resize(brackets_.back().placeLength);
    place_ += '.';
    place_ += named ? std::string(name_.bytes().substr(0, kMaxNameBytes)) : std::to_string(index);
  }
  if (pathOf(place_) == path_) {
    findings_.found = true;
    findings_.isMap = isObject;
    recordDepth_ = scanner_.depth();
    return;
  }
  const size_t arrays = brackets_.empty() ? 0 : brackets_.back().arrays;
  if (isObject && !named && index == 0 && arrays == 1)
    noteOther(pathOf(place_.substr(0, brackets_.back().placeLength)));
  brackets_.push_back({place_.size(), arrays + (isObject ? 0 : 1)});
}

void JsonSplitter::noteOther(const std::string& path) {
  std::vector<std::string>& others = findings_.others;
  if (others.size() < kListedArrays && std::find(others.begin(), others.end(), path) == others.end())
    others.push_back(path);
}

// Keeps a step that the piece cuts short, from its `start` on.
void JsonSplitter::hold(Bytes text, size_t start, const JsonToken& token) {
  held_ = text.substr(start);
  // A string outside the records may have any length, so the part of it that has passed is dropped.
  const bool reachedValue = !scanner_.inObject() || token.start > 0;
  if (!recordDepth_ && reachedValue && startsWith(sliceFrom(text, token.start), "\"")) {
    constexpr size_t kLongestEscape = 6;
    const size_t opened = token.start - start + 1;
    size_t kept = held_.size() - std::min(held_.size() - opened, kLongestEscape);
    while (kept > opened && held_[kept - 1] == '\\') kept--;
    held_.erase(opened, kept - opened);
  }
  heldScanned_ = held_.size();
}

}  // namespace lookaside
