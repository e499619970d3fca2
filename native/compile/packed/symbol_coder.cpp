#include "compile/packed/symbol_coder.h"

#include <algorithm>
#include <queue>

namespace lookaside {

SymbolCoder::SymbolCoder(std::vector<Symbol> symbols, unsigned width) : symbols_(std::move(symbols)), width_(width) {
  assignCodes();
  buildTrie();
}

// Every symbol starts with one slot. Doubling a symbol's slots takes a bit off its code, so the free ones go, again and
// again, to the symbol that saves the most bits for each.
void SymbolCoder::assignCodes() {
  codes_.assign(symbols_.size(), {0, static_cast<uint8_t>(width_)});
  std::priority_queue<std::pair<uint64_t, size_t>> bids;
  for (size_t i = 0; i < symbols_.size(); i++) bids.emplace(symbols_[i].count << width_, i);
  for (size_t free = (size_t{1} << width_) - symbols_.size(); !bids.empty();) {
    const auto [bid, symbol] = bids.top();
    bids.pop();
    const size_t slots = size_t{1} << (width_ - codes_[symbol].bits);
    if (slots > free) continue;
    free -= slots;
    codes_[symbol].bits--;
    bids.emplace(bid / 2, symbol);
  }
  // Short codes first, so that each symbol's slots start at a multiple of their number.
  size_t next = 0;
  for (unsigned bits = 1; bits <= width_; bits++) {
    for (Code& code : codes_) {
      if (code.bits != bits) continue;
      code.firstSlot = static_cast<uint16_t>(next);
      next += size_t{1} << (width_ - bits);
    }
  }
}

inline uint32_t SymbolCoder::placeOf(uint32_t from) const {
  const auto mask = static_cast<uint32_t>(edges_.size() - 1);
  uint32_t place = from * 0x9E3779B1U >> 14 & mask;
  while (edges_[place].from != from && edges_[place].from != UINT32_MAX) place = (place + 1) & mask;
  return place;
}

void SymbolCoder::buildTrie() {
  size_t bytes = 0;
  for (const Symbol& symbol : symbols_) bytes += symbol.bytes.size();
  size_t places = 1;
  while (places < 4 * bytes) places *= 2;
  edges_.resize(places);
  for (size_t i = 256; i < symbols_.size(); i++) {
    const Bytes text = symbols_[i].bytes;
    uint32_t node = static_cast<uint8_t>(text[0]);
    for (size_t at = 1; at < text.size(); at++) {
      const uint32_t from = node << 8 | static_cast<uint8_t>(text[at]);
      node = 256 + placeOf(from);
      Edge& edge = edges_[node - 256];
      edge.from = from;
      edge.leadsOn |= at + 1 < text.size();
    }
    edges_[node - 256].symbol = static_cast<uint16_t>(i);
    edges_[node - 256].bits = codes_[i].bits;
  }
}

std::string SymbolCoder::table() const {
  std::vector<SymbolTable::Slot> slots(size_t{1} << width_);
  std::string bytes;
  for (size_t i = 0; i < symbols_.size(); i++) {
    const std::string& text = symbols_[i].bytes;
    const SymbolTable::Slot slot{codes_[i].bits, static_cast<uint8_t>(text.size() - 1),
                                 static_cast<uint16_t>(bytes.size())};
    std::fill_n(slots.begin() + codes_[i].firstSlot, size_t{1} << (width_ - slot.bits), slot);
    bytes += text;
  }
  return bytes.insert(0, reinterpret_cast<const char*>(slots.data()), slots.size() * sizeof slots[0]);
}

const std::vector<uint16_t>& SymbolCoder::spell(Bytes text) {
  // A symbol this long is taken at once. Trying every place inside it would make text that repeats itself the slowest.
  constexpr size_t kSureLength = 12;
  steps_.assign(text.size() + 1, {UINT32_MAX, 0, 0});
  steps_[0].bits = 0;
  for (size_t start = 0; start < text.size();) {
    const uint32_t before = steps_[start].bits;
    size_t longest = 0;
    const auto offer = [&](uint16_t symbol, unsigned bits, size_t length) {
      Step& step = steps_[start + length];
      if (before + bits < step.bits) step = {before + bits, symbol, static_cast<uint16_t>(length)};
      longest = length;
    };
    uint32_t node = static_cast<uint8_t>(text[start]);
    offer(static_cast<uint16_t>(node), codes_[node].bits, 1);
    for (size_t length = 2; start + length <= text.size(); length++) {
      node = 256 + placeOf(node << 8 | static_cast<uint8_t>(text[start + length - 1]));
      const Edge& edge = edges_[node - 256];
      if (edge.symbol != kNoSymbol) offer(edge.symbol, edge.bits, length);
      if (!edge.leadsOn) break;
    }
    start += longest >= kSureLength ? longest : 1;
  }
  spelling_.clear();
  for (size_t end = text.size(); end > 0; end -= steps_[end].length) spelling_.push_back(steps_[end].symbol);
  std::reverse(spelling_.begin(), spelling_.end());
  return spelling_;
}

void SymbolCoder::encode(Bytes piece, std::string& out) {
  for (const uint16_t symbol : spell(piece)) {
    const Code code = codes_[symbol];
    pending_ = pending_ << code.bits | code.firstSlot >> (width_ - code.bits);
    for (pendingBits_ += code.bits; pendingBits_ >= 8; pendingBits_ -= 8) {
      out.push_back(static_cast<char>(pending_ >> (pendingBits_ - 8)));
    }
  }
}

void SymbolCoder::finish(std::string& out) {
  if (pendingBits_ > 0) out.push_back(static_cast<char>(pending_ << (8 - pendingBits_)));
  pendingBits_ = 0;
}

}  // namespace lookaside
