#include "compile/boundary_tree_builder.h"

#include "store/ranges/boundary_node.h"

namespace lookaside {
namespace {

Bytes commonPrefix(Bytes a, Bytes b) {
  return a.substr(0, static_cast<size_t>(std::mismatch(a.begin(), a.end(), b.begin(), b.end()).first - a.begin()));
}

void appendSized(std::string& out, Bytes bytes) {
  appendVarint(out, bytes.size());
  out += bytes;
}

}  // namespace

void BoundaryTreeBuilder::add(Bytes boundary, uint64_t target) {
  boundary = boundary.substr(0, boundary.find_last_not_of('\0') + 1);
  // A node is closed only when the next needs room, so the last boundary is always still at hand.
  std::vector<Slot>& leaf = levels_.front();
  if (!leaf.empty() && leaf.back().boundary == boundary) leaf.pop_back();
  addTo(0, {std::string(boundary), target});
}

void BoundaryTreeBuilder::addTo(size_t level, Slot slot) {
  if (level == levels_.size()) levels_.emplace_back();
  if (levels_[level].size() == BoundaryNode::kSlots) close(level);
  levels_[level].push_back(std::move(slot));
}

void BoundaryTreeBuilder::close(size_t level) {
  const uint64_t offset = write(level);
  addTo(level + 1, {std::move(levels_[level].front().boundary), offset});
  levels_[level].clear();
}

uint64_t BoundaryTreeBuilder::write(size_t level) {
  const std::vector<Slot>& slots = levels_[level];
  const Bytes prefix = slots.empty() ? Bytes() : commonPrefix(slots.front().boundary, slots.back().boundary);
  const auto restOf = [&](const Slot& slot) { return Bytes(slot.boundary).substr(prefix.size()); };
  BoundaryNode::Heads heads;
  heads.fill(UINT32_MAX);
  unsigned width = 0;
  for (size_t i = 0; i < slots.size(); i++) {
    heads[i] = BoundaryNode::headOf(restOf(slots[i]));
    width = std::max(width, widthOf(slots[i].target));
  }

  node_ = bytesOf(heads);
  node_ += {static_cast<char>(slots.size()), static_cast<char>(level), static_cast<char>(width)};
  for (const Slot& slot : slots) node_ += bytesOf(slot.target).substr(0, width);
  appendSized(node_, prefix);
  for (const Slot& slot : slots) appendSized(node_, BoundaryNode::tailOf(restOf(slot)));
  nodes_.append(node_);
  return nodes_.size() - node_.size();
}

uint64_t BoundaryTreeBuilder::finish() {
  for (size_t level = 0; level + 1 < levels_.size(); level++) close(level);
  return write(levels_.size() - 1);
}

}  // namespace lookaside
