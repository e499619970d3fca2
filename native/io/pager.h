// How searches in a file that is not cached wait for the disk together.
//
// A search cannot pause as a lookup does: its place is a whole call stack. So it is *attempted* in rounds. An attempt
// that comes to a page that is not cached asks the disk for it, goes on without what lies there, and is thereby
// *postponed*: its result is dropped, and it is made again once all the others have had their turn. Retracing a
// search costs far less than a read.
#pragma once

#include <functional>
#include <vector>

#include "io/bytes.h"

namespace lookaside {

class Pager {
 public:
  using Attempt = std::function<void(size_t)>;

  // The one whose attempt the calling thread is making, if any.
  static inline thread_local Pager* current = nullptr;

  // Attempts each number from `begin` up to `end` until it is not postponed. May be called within an attempt.
  void inRounds(size_t begin, size_t end, const Attempt& attempt);
  // How many of its requests have gone to the disk.
  uint64_t requests() const { return requests_; }

  // Asks the disk for these mapped bytes, unless they are cached. Returns whether reading them will not wait long.
  // If they lie `within` a section whose neighbouring pages are likely to be needed too, it asks for a few of those.
  bool ask(Bytes mapped, Bytes within = {}) {
    if (mapped.empty()) return true;
    bool arrived = true;
    for (uintptr_t page = pageOf(&mapped.front()); page <= pageOf(&mapped.back()); page++) {
      const Note note = notes_[page % kNotes];
      if (note.tag != tagOf(page)) return request(mapped, within);
      arrived &= note.round != round_;
    }
    return arrived;
  }
  // Whether the attempt should read these bytes. If not, it is postponed.
  bool mayRead(Bytes mapped, Bytes within = {}) {
    if (++attempt_.reads > kMostRetracedReads && attempt_.postponed) return false;
    if (ask(mapped, within) || attempt_.patient) return true;
    attempt_.postponed = true;
    return false;
  }
  bool isPatient() const { return attempt_.patient; }
  bool isPostponed() const { return attempt_.postponed; }
  // From here on, the attempt waits for its pages instead.
  void bePatient() { attempt_.patient = true; }

 private:
  // An attempt that reads more is cut short, and its next is patient. So much keeps the disk busy by itself.
  static constexpr size_t kMostRetracedReads = 1 << 14;
  static constexpr size_t kNotes = 1 << 17;

  // A page that was asked for lately. Forgetting one costs a system call, and trusting one that was evicted, a wait.
  struct Note {
    uint16_t tag;
    uint16_t round;  // in which it went to the disk; 0 if it was cached
  };
  struct AttemptState {
    bool patient = false;
    bool postponed = false;
    size_t reads = 0;
  };
  class Turn;

  // Where pages are larger, one has several notes.
  static uintptr_t pageOf(const char* address) { return reinterpret_cast<uintptr_t>(address) / 4096; }
  // Never that of a blank note.
  static uint16_t tagOf(uintptr_t page) { return static_cast<uint16_t>(page / kNotes | 0x8000); }
  bool request(Bytes mapped, Bytes within);

  std::vector<Note> notes_;
  AttemptState attempt_;
  uint16_t round_ = 0;  // when it wraps, some attempts are made once more than they need
  uint64_t requests_ = 0;
  uint64_t diskReads_ = 0;
};

// These serve code that runs both within attempts and outside them. Loops look `Pager::current` up once and pass it.

inline bool mayRead(Pager* pager, Bytes mapped) { return pager == nullptr || pager->mayRead(mapped); }

inline bool isPostponed() { return Pager::current != nullptr && Pager::current->isPostponed(); }

// For a search that is too costly to retrace: brings in together the pages that `step` reads for each number below
// `count`, if the file is not cached. The steps must change nothing that matters.
template <class Step>
void rehearse(size_t count, Step&& step) {
  if (Pager::current != nullptr) Pager::current->inRounds(0, count, step);
}

}  // namespace lookaside
