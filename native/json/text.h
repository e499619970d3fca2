// The text inside JSON's strings, and around its records.
#pragma once

#include "columns/output.h"

namespace lookaside {

// Appends what stands between the quotes of a string that the scanner has passed, without its escapes. False if that
// has half a surrogate pair, which is then spelled `kNoCharByte`.
bool unescapeJson(Bytes escaped, Output& out);

// The length of the padding that `text` starts with: what JavaScript's `trim` drops, such as the byte-order marks that
// joining files leaves in the middle. A line end is padding only if the text is `multiline`.
size_t paddingAt(Bytes text, bool multiline);

// `text` without its padding at either end.
Bytes withoutPadding(Bytes text);

}  // namespace lookaside
