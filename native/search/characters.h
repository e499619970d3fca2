// An automaton over bytes, seen as one over characters.
#pragma once

#include "search/automaton.h"
#include "text/utf8.h"

namespace lookaside {

template <class Automaton>
LOOKASIDE_NOINLINE State nextByLongChar(const Automaton& automaton, State state, Char c) {
  char bytes[4];
  const char* end = putChar(bytes, c);
  return nextByBytes(automaton, state, Bytes(bytes, static_cast<size_t>(end - bytes)));
}

// Small, so that every compiler inlines it into the loops of a walk.
template <class Automaton>
inline State nextByChar(const Automaton& automaton, State state, Char c) {
  return c < 0x80 ? automaton.node(state).next(static_cast<uint8_t>(c)) : nextByLongChar(automaton, state, c);
}

// Reads the rest of the characters that start with `lead`. Returns whether some key breaks off inside one.
template <class Automaton, class Visit>
bool finishChars(const Automaton& automaton, State state, uint8_t lead, unsigned position, Char bits, Visit& visit) {
  const auto node = automaton.node(state);
  bool broken = node.isFinal();
  node.forEachEdge([&](uint8_t label, State target) {
    const Char more = bits << 6 | (label & 0x3F);
    if (!continues(lead, position, label)) {
      broken = true;
    } else if (position == trailingBytes(lead)) {
      visit(more, target);
    } else {
      broken |= finishChars(automaton, target, lead, position + 1, more, visit);
    }
  });
  return broken;
}

// Calls `visit(character, state)` for each character that starts with the edge `lead`, a byte above ASCII.
//
// Where `lead` is a stray byte in some keys, it is given as one. That path also runs on into the keys where it is not,
// so a key that is reached through strays must be checked by counting its characters.
template <class Automaton, class Visit>
void forEachCharFrom(const Automaton& automaton, uint8_t lead, State target, Visit&& visit) {
  if (trailingBytes(lead) == 0 || finishChars(automaton, target, lead, 1, leadBits(lead), visit)) {
    visit(kStray + lead, target);
  }
}

}  // namespace lookaside
