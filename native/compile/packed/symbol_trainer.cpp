#include "compile/packed/symbol_trainer.h"

#include <algorithm>

namespace lookaside {
namespace {

constexpr size_t kSampleBytes = 512 << 10;
constexpr size_t kSamplePieces = 32 << 10;
// Symbols can double in length in each round that grows. The others settle the counts.
constexpr unsigned kGrowingRounds = 7, kSettlingRounds = 2;
// Anything rarer is likely to be chance.
constexpr uint64_t kLeastCount = 5;
constexpr unsigned kLeastWidth = 9;

// The table takes at most an eighth of the sample's size, if it can.
unsigned widthFor(size_t sampleBytes) {
  unsigned width = SymbolTable::kMostWidth;
  while (width > kLeastWidth && sizeof(SymbolTable::Slot) << width > sampleBytes / 8) width--;
  return width;
}

// The `most` candidates that cover the most bytes.
std::vector<Symbol> choose(const std::map<std::string, uint64_t>& candidates, size_t most) {
  std::vector<Symbol> chosen;
  for (const auto& [bytes, count] : candidates) {
    if (count >= kLeastCount) chosen.push_back({bytes, count});
  }
  std::stable_sort(chosen.begin(), chosen.end(), [](const Symbol& a, const Symbol& b) {
    return a.count * a.bytes.size() > b.count * b.bytes.size();
  });
  chosen.resize(std::min(chosen.size(), most));
  return chosen;
}

}  // namespace

void SymbolTrainer::offer(Bytes piece, uint64_t hash) {
  if (hash > greatestHash_ || !sample_.try_emplace(hash, piece).second) return;
  bytes_ += piece.size();
  while (bytes_ > kSampleBytes || sample_.size() > kSamplePieces) {
    const auto last = std::prev(sample_.end());
    greatestHash_ = last->first - 1;
    bytes_ -= last->second.size();
    sample_.erase(last);
  }
}

SymbolCoder SymbolTrainer::improve(SymbolCoder& coder, bool grows) const {
  std::vector<Symbol> symbols = coder.symbols();
  for (Symbol& symbol : symbols) symbol.count = 0;
  std::vector<uint32_t> pairs;
  for (const auto& [hash, piece] : sample_) {
    const std::vector<uint16_t>& spelling = coder.spell(piece);
    for (size_t i = 0; i < spelling.size(); i++) {
      symbols[spelling[i]].count++;
      if (grows && i > 0) pairs.push_back(uint32_t{spelling[i - 1]} << 16 | spelling[i]);
    }
  }

  std::map<std::string, uint64_t> candidates;
  for (size_t i = 256; i < symbols.size(); i++) candidates[symbols[i].bytes] = symbols[i].count;
  std::sort(pairs.begin(), pairs.end());
  for (size_t first = 0, end = 0; first < pairs.size(); first = end) {
    while (end < pairs.size() && pairs[end] == pairs[first]) end++;
    if (end - first < kLeastCount) continue;
    const std::string joined = symbols[pairs[first] >> 16].bytes + symbols[pairs[first] & 0xFFFF].bytes;
    if (joined.size() <= SymbolTable::kLongestSymbol) candidates[joined] += end - first;
  }

  // A quarter of the slots, which leaves the common symbols room for short codes.
  const std::vector<Symbol> chosen = choose(candidates, size_t{1} << (coder.width() - 2));
  symbols.resize(256);
  symbols.insert(symbols.end(), chosen.begin(), chosen.end());
  return {std::move(symbols), coder.width()};
}

size_t SymbolTrainer::savedBytes(SymbolCoder& coder) const {
  size_t total = 0;
  std::string codes;
  for (const auto& [hash, piece] : sample_) {
    codes.clear();
    appendVarint(codes, piece.size());
    coder.encode(piece, codes);
    coder.finish(codes);
    total += std::min(codes.size(), piece.size());
  }
  return bytes_ - total;
}

std::optional<SymbolCoder> SymbolTrainer::train(size_t longest) const {
  const size_t leastBytes = std::max(bytes_, longest);
  if (leastBytes <= sizeof(SymbolTable::Slot) << kLeastWidth) return std::nullopt;
  std::vector<Symbol> singles(256);
  for (unsigned byte = 0; byte < 256; byte++) singles[byte] = {std::string(1, static_cast<char>(byte)), 1};
  SymbolCoder coder(std::move(singles), widthFor(bytes_));
  for (unsigned round = 0; round < kGrowingRounds + kSettlingRounds; round++) {
    coder = improve(coder, round < kGrowingRounds);
  }
  if (savedBytes(coder) * leastBytes / bytes_ <= coder.table().size()) return std::nullopt;
  return coder;
}

}  // namespace lookaside
