#include "compile/words/word_index_writer.h"

#include "compile/automaton_builder.h"
#include "compile/number_table.h"
#include "compile/words/gram_list_writer.h"
#include "search/rarity.h"

namespace lookaside {
namespace {

// What the passes hand on of a key: its last part, folded as words are.
struct TextHead {
  uint32_t stretch;  // rises with each change of the leading parts
  uint32_t length;
};

void appendText(ScratchFile& texts, uint32_t stretch, Bytes text) {
  texts.append(bytesOf(TextHead{stretch, static_cast<uint32_t>(text.size())}));
  texts.append(text);
}

// Calls `visit(number of the key, its words)`.
template <class Visit>
void forEachKey(const ScratchFile& texts, const Progress& progress, Visit&& visit) {
  std::vector<Word> words;
  uint32_t number = 0;
  for (ScratchReader reader(texts); !reader.done(); number++) {
    progress.check();
    splitWords(reader.take(reader.fixed<TextHead>().length), words);
    visit(number, words);
  }
}

}  // namespace

// Writes what a `Vocabulary` reads.
class WordIndexWriter::VocabularyWriter {
 public:
  explicit VocabularyWriter(const std::string& spillDirectory)
      : states_(spillDirectory), builder_(states_, true), offsets_(spillDirectory) {}

  void add(Bytes term, uint64_t listStart) {
    builder_.add(term);
    offsets_.add(listStart);
  }

  void finish(uint64_t listsEnd, WordIndexWriter& writer, Piece automaton, Piece offsets) {
    const State root = builder_.finish();
    writer.out_.append(states_);
    writer.endPiece(automaton, root);
    offsets_.add(listsEnd);
    writer.endPiece(offsets, offsets_.write(writer.out_));
  }

 private:
  ScratchFile states_;
  AutomatonBuilder builder_;
  NumberTable offsets_;
};

void WordIndexWriter::write(const RankedKeys& keys, unsigned parts) {
  ScratchFile byRank(context_.settings.spillDirectory);
  ScratchFile bySeat(context_.settings.spillDirectory);
  writePlaces(keys, parts, byRank);
  {
    // The keys are put in order of mass, which writes nothing yet, while another thread does the words.
    Sorter sorter(context_.memoryBytes / 4, context_.settings.spillDirectory, context_.progress);
    Job words;
    words.start([&] { writeWordLists(byRank); });
    sortBySeat(byRank, sorter);
    words.finish();
    writeSeats(*sorter.finish(), bySeat);
  }
  writeGramLists(bySeat);
  out_.append(bytesOf(pieces_));
}

void writeWordIndexes(const BuildContext& context, const RankedKeys& keys, ContainerWriter& out) {
  const BuildSettings& settings = context.settings;
  const unsigned parts = context.input.keyParts;
  if (settings.wordIndex || parts == 1) {
    out.beginSection(SectionType::kWordIndex);
    WordIndexWriter(context, out).write(keys, parts);
    out.endSection(settings.shards);
  }
  if (!settings.synonyms.empty()) {
    out.beginSection(SectionType::kSynonyms);
    out.append(settings.synonyms);
    out.endSection();
  }
  if (!settings.link) return;
  out.beginSection(SectionType::kLinkIndex);
  if (parts > 1) WordIndexWriter(context, out).write(keys, 1);
  out.endSection(settings.shards);
}

void WordIndexWriter::endPiece(Piece piece, uint64_t parameter) {
  pieces_[static_cast<size_t>(piece)] = {out_.sectionBytes(), parameter};
}

void WordIndexWriter::writePlaces(const RankedKeys& keys, unsigned parts, ScratchFile& byRank) {
  NumberTable places(context_.settings.spillDirectory);
  bool placesAreRanks = true;
  WordFolder folder(context_.settings.fold);
  Arena arena;
  std::string leading;
  uint32_t stretch = 0;
  keys.forEach(context_, parts, [&](SplitKey key, Bytes spelling, uint64_t place) {
    if (keys_ == kMaxIndexedKeys) throw Error(Code::kLimit, "A word index takes at most 4,294,967,295 keys.");
    places.add(place);
    placesAreRanks &= place == keys_++;
    if (key.leading != leading) {
      leading = key.leading;
      stretch++;
    }
    arena.clear();
    appendText(byRank, stretch, folder.foldKey(key.last, spelling, arena));
  });
  endPiece(Piece::kPlaces, placesAreRanks ? 1 : places.write(out_));
}

void WordIndexWriter::writeWordLists(const ScratchFile& byRank) {
  Sorter sorter(context_.memoryBytes / 2, context_.settings.spillDirectory, context_.progress);
  forEachKey(byRank, context_.progress, [&](uint32_t rank, const std::vector<Word>& words) {
    for (const Word& word : words) sorter.add({word.text}, {bytesOf(rank)});
  });

  const std::unique_ptr<RecordSource> sorted = sorter.finish();
  VocabularyWriter vocabulary(context_.settings.spillDirectory);
  NumberTable lists(context_.settings.spillDirectory);
  uint64_t length = 0;
  std::string word;
  uint32_t rank = 0;
  for (Record record; sorted->next(record);) {
    context_.progress.check();
    const uint32_t previous = std::exchange(rank, load<uint32_t>(record.payload.data()));
    if (record.key != word) {
      word = record.key;
      vocabulary.add(word, length);
    } else if (rank == previous) {
      continue;
    }
    lists.add(keys_ - rank);
    length++;
  }
  endPiece(Piece::kWordLists, lists.writeTree(out_));
  vocabulary.finish(length, *this, Piece::kWords, Piece::kWordOffsets);
}

void WordIndexWriter::invert(const ScratchFile& texts, size_t memoryBytes, GramLists& lists) const {
  const BuildContext context{context_.settings, context_.input, memoryBytes, context_.progress};
  GramInverter inverter(context);
  forEachKey(texts, context_.progress, [&](uint32_t, const std::vector<Word>& words) { inverter.addKey(words); });
  inverter.finish(lists);
}

// A key's mass needs the counts of its grams, and there may be too many of those to hold. So the grams' lists add to
// the masses instead, for as many keys at a time as a quarter of the budget holds.
void WordIndexWriter::sortBySeat(const ScratchFile& byRank, Sorter& sorter) const {
  constexpr uint64_t kMostPasses = 32;
  GramLists lists(context_.settings.spillDirectory);
  invert(byRank, context_.memoryBytes / 2, lists);
  const Rarity rarity(keys_);
  const uint64_t window = std::max<uint64_t>(context_.memoryBytes / 4 / sizeof(uint32_t), keys_ / kMostPasses + 1);
  ScratchReader texts(byRank);
  std::vector<uint32_t> masses;
  for (uint64_t first = 0; first < keys_; first += window) {
    masses.assign(std::min(window, keys_ - first), 0);
    lists.forEach([&](Gram, uint64_t count, auto next) {
      context_.progress.check();
      for (const uint32_t mass = rarity.gramMass(count); count > 0; count--) {
        if (const uint64_t index = next() - first; index < masses.size()) masses[index] += mass;
      }
    });
    for (size_t i = 0; i < masses.size(); i++) {
      const auto head = texts.fixed<TextHead>();
      const uint64_t order = swapBytes64(uint64_t{head.stretch} << 32 | masses[i]);
      sorter.add({bytesOf(order)}, {bytesOf(static_cast<uint32_t>(first + i)), texts.take(head.length)});
    }
  }
}

void WordIndexWriter::writeSeats(RecordSource& sorted, ScratchFile& bySeat) {
  NumberTable ranks(context_.settings.spillDirectory);
  NumberTable masses(context_.settings.spillDirectory);
  NumberTable massSeats(context_.settings.spillDirectory);
  uint64_t seat = 0;
  uint64_t mass = UINT64_MAX;
  for (Record record; sorted.next(record); seat++) {
    context_.progress.check();
    const uint64_t order = leadingWord(record.key);
    if (std::exchange(mass, order & UINT32_MAX) != (order & UINT32_MAX)) {
      masses.add(mass);
      massSeats.add(seat);
    }
    ByteReader payload(record.payload);
    ranks.add(payload.fixed<uint32_t>());
    appendText(bySeat, static_cast<uint32_t>(order >> 32), payload.rest());
  }
  endPiece(Piece::kRanks, ranks.write(out_));
  endPiece(Piece::kMasses, masses.write(out_));
  endPiece(Piece::kMassSeats, massSeats.write(out_));
}

void WordIndexWriter::writeGramLists(const ScratchFile& bySeat) {
  GramLists lists(context_.settings.spillDirectory);
  invert(bySeat, context_.memoryBytes, lists);
  VocabularyWriter vocabulary(context_.settings.spillDirectory);
  const ListSizes sizes(keys_);
  const uint64_t start = out_.sectionBytes();
  std::string text;
  lists.forEach([&](Gram gram, uint64_t count, auto next) {
    spellGram(gram, text);
    vocabulary.add(text, out_.sectionBytes() - start);
    writeGramList(out_, sizes, count, next);
  });
  endPiece(Piece::kGramLists, 0);
  vocabulary.finish(out_.sectionBytes() - start, *this, Piece::kGrams, Piece::kGramOffsets);
}

}  // namespace lookaside
