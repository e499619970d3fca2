#pragma once

#include <vector>

#include "json/lexer.h"

namespace lookaside {

// A line of JSON with holes for its scalars. One program writes a file's lines, so most differ from the last in nothing
// else. Such a line is as sound as the last and has its structure, and only its scalars need to be read.
class LineTemplate {
 public:
  // Takes after the line from `start` on, which is JSON and is on `tape`.
  void learn(Bytes text, size_t start, const std::vector<JsonToken>& tape) {
    const JsonToken& root = tape[0];
    holes_.clear();
    indent_ = root.start - start;
    trail_ = root.nameEnd - root.end;
    for (size_t place = 1; place < root.after; place++) {
      const JsonToken& token = tape[place];
      if (text[token.start] == '{' || text[token.start] == '[') continue;
      holes_.push_back({slice(text, start, token.start - start), place});
      start = token.end;
    }
    end_ = slice(text, start, root.nameEnd - start);
    // An LF may follow any other end.
    if (end_.back() != '\n') forget();
  }

  void forget() { end_ = {}; }

  // Whether the line from `start` on fits. If so, the root and the scalars on `tape` are now its own.
  bool match(Bytes text, size_t start, std::vector<JsonToken>& tape) const {
    if (end_.empty()) return false;
    JsonLexer in(text, start, false);
    for (const auto& [before, place] : holes_) {
      if (!in.takeEarlier(before)) return false;
      const uint32_t from = in.offset();
      uint32_t flags = 0;
      if (in.scalar(flags) != JsonFault::kNone) return false;
      JsonToken& token = tape[place];
      token.start = from;
      token.end = in.offset();
      token.flags = flags;
    }
    if (!in.takeEarlier(end_)) return false;
    JsonToken& root = tape[0];
    root.start = static_cast<uint32_t>(start + indent_);
    root.end = static_cast<uint32_t>(in.offset() - trail_);
    root.nameEnd = in.offset();
    return true;
  }

 private:
  struct Hole {
    Bytes before;
    size_t place;  // of its token
  };

  std::vector<Hole> holes_;
  Bytes end_;
  // The bytes before and after the root.
  size_t indent_ = 0;
  size_t trail_ = 0;
};

}  // namespace lookaside
