// The folding 'script'. docs/matching.md has the rules, which are part of the file format.
#pragma once

#include "text/traced_text.h"

namespace lookaside {

// Replaces `latin` with the Latin spelling of a composed text. What follows a start of the text changes at most the
// last character of that start's spelling.
void transliterate(const TracedText& text, TracedText& latin);

}  // namespace lookaside
