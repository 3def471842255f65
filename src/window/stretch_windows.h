#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "window/strategy.h"

namespace bdpo2 {

// Every consecutive stretch of some sequences whose elements are groups of blocks. A sequence of k elements
// gives its stretches by length 1, k, 2, k - 1, ..., each length from front to back (sections 4.2 and 4.3).
class StretchWindows final : public WindowStrategy {
 public:
  StretchWindows(const BlockPlan& plan, BlockKind kind) : graph_(plan, kind) {}

  const BlockGraph& graph() const { return graph_; }

  void add_element(std::span<const BlockGraph::Block> blocks) { elements_.add_row(blocks); }
  void close_sequence() {
    const std::uint64_t length = elements_.size() - first_elements_.back();
    if (length == 0) return;
    first_elements_.push_back(elements_.size());
    first_windows_.push_back(size() + length * (length + 1) / 2);
  }

  std::uint64_t size() const override { return first_windows_.back(); }

  Window window(std::uint64_t number) const override {
    const auto sequence =
        std::upper_bound(first_windows_.begin(), first_windows_.end(), number) - first_windows_.begin() - 1;
    const std::uint64_t count = first_elements_[sequence + 1] - first_elements_[sequence];
    number -= first_windows_[sequence];

    // A short length and the long one that follows it have count + 1 stretches between them.
    std::uint64_t length = number / (count + 1) + 1;
    std::uint64_t offset = number % (count + 1);
    if (const std::uint64_t short_stretches = count + 1 - length; offset >= short_stretches) {
      offset -= short_stretches;
      length = count + 1 - length;
    }

    BlockGraph::Marks chosen(graph_.size());
    const std::uint64_t first = first_elements_[sequence] + offset;
    for (std::uint64_t element = first; element < first + length; ++element) {
      for (const BlockGraph::Block block : elements_[element]) chosen[block] = 1;
    }
    return graph_.window_around(chosen);
  }

 private:
  BlockGraph graph_;
  Rows<BlockGraph::Block> elements_;
  std::vector<std::uint64_t> first_elements_{0};  // By sequence, and one past the last.
  std::vector<std::uint64_t> first_windows_{0};
};

}  // namespace bdpo2
