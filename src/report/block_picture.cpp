#include "report/block_picture.h"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "report/block_tree.h"
#include "report/markup.h"

namespace bdpo2::report {
namespace {

using Node = BlockTree::Node;

// The layout counts in cells of a few pixels.
constexpr std::size_t kCellPixels = 4;
constexpr std::size_t kEdgeInset = 6;  // From a box's left side.
constexpr std::size_t kStepHeight = 5;
constexpr std::size_t kGap = 3;
constexpr std::size_t kPadding = 1;
constexpr double kLetterPixels = 6.1;  // In the style's monospace font.
constexpr std::size_t kLabelMargins = 3;

struct Box {
  std::size_t left = 0;  // From the corner of the enclosing block, until `draw` makes it absolute.
  std::size_t top = 0;
  std::size_t width = 0;
  std::size_t height = kStepHeight;
};

// Counting bytes leaves room for letters of double width.
std::size_t width_for(const std::string& label) {
  return static_cast<std::size_t>(kLetterPixels * static_cast<double>(label.size())) / kCellPixels +
         kLabelMargins;
}

class Picture {
 public:
  explicit Picture(const PartialOrder& order)
      : order_(order), tree_(order), boxes_(tree_.size()), successors_(tree_.size()), waiting_(tree_.size()) {
    for (const PartialOrder::Ordering& ordering : order.orderings) {
      const BlockTree::Siblings ends = tree_.lift(ordering);
      successors_[ends.before].push_back(ends.after);
      ++waiting_[ends.after];
    }
  }

  std::string svg() {
    lay_out(tree_.root());
    draw_children(tree_.root());
    const Box& whole = boxes_[tree_.root()];
    return fmt::format(
        R"(<svg class="blocks" width="{}" height="{}" role="img" aria-label="Block structure">)"
        R"({}<path class="edges" d="{}"/>{}</svg>)",
        whole.width * kCellPixels, whole.height * kCellPixels, blocks_, edges(), steps_);
  }

 private:
  std::string label_of(Node step) const { return fmt::format("{} {}", step + 1, order_.steps[step]); }

  // Puts each child just below the lowest of its predecessors. Returns them from top to bottom.
  std::vector<Node> stack_children(Node block) {
    std::vector<Node> placed;
    for (const Node child : tree_.children(block)) {
      if (tree_.is_step(child)) {
        boxes_[child].width = width_for(label_of(child));
      } else {
        lay_out(child);
      }
      boxes_[child].top = kPadding;
      if (waiting_[child] == 0) placed.push_back(child);
    }
    for (std::size_t index = 0; index < placed.size(); ++index) {
      const Box box = boxes_[placed[index]];
      for (const Node next : successors_[placed[index]]) {
        boxes_[next].top = std::max(boxes_[next].top, box.top + box.height + kGap);
        if (--waiting_[next] == 0) placed.push_back(next);
      }
    }
    std::stable_sort(placed.begin(), placed.end(),
                     [&](Node a, Node b) { return boxes_[a].top < boxes_[b].top; });
    return placed;
  }

  // Moves each child right from under its predecessor until it overlaps nothing.
  void lay_out(Node block) {
    std::vector<std::size_t> filled_to;  // By column.
    Box whole{0, 0, 0, 0};
    for (const Node child : stack_children(block)) {
      Box& box = boxes_[child];
      box.left = std::max(box.left, kPadding);
      for (std::size_t column = box.left; column < std::min(box.left + box.width + kGap, filled_to.size());
           ++column) {
        if (filled_to[column] > box.top) box.left = column + 1;
      }
      filled_to.resize(std::max(filled_to.size(), box.left + box.width + kGap));
      std::fill_n(&filled_to[box.left], box.width + kGap, box.top + box.height + 1);
      for (const Node next : successors_[child]) {
        boxes_[next].left = boxes_[next].left == 0 ? box.left : std::min(boxes_[next].left, box.left);
      }
      whole.width = std::max(whole.width, box.left + box.width + kPadding);
      whole.height = std::max(whole.height, box.top + box.height + kPadding);
    }
    boxes_[block] = whole;
  }

  void draw_children(Node block) {
    for (const Node child : tree_.children(block)) {
      Box& box = boxes_[child];
      box.left += boxes_[block].left;
      box.top += boxes_[block].top;
      const std::string place =
          fmt::format(R"(x="{}" y="{}")", box.left * kCellPixels, box.top * kCellPixels);
      const std::string rectangle = fmt::format(R"(<rect {} width="{}" height="{}" rx="3"/>)", place,
                                                box.width * kCellPixels, box.height * kCellPixels);
      if (tree_.is_step(child)) {
        steps_ += fmt::format(R"(<g>{}<text {} dx="5" dy="14">{}</text></g>)", rectangle, place,
                              escape_markup(label_of(child)));
      } else {
        blocks_ += rectangle;
        draw_children(child);
      }
    }
  }

  std::string edges() const {
    std::string path;
    for (Node node = 0; node < tree_.size(); ++node) {
      const Box& from = boxes_[node];
      for (const Node next : successors_[node]) {
        const Box& to = boxes_[next];
        path += fmt::format("M{} {}L{} {}", (from.left + kEdgeInset) * kCellPixels,
                            (from.top + from.height) * kCellPixels, (to.left + kEdgeInset) * kCellPixels,
                            to.top * kCellPixels);
      }
    }
    return path;
  }

  const PartialOrder& order_;
  BlockTree tree_;
  std::vector<Box> boxes_;
  std::vector<std::vector<Node>> successors_;
  std::vector<std::size_t> waiting_;  // By node: its predecessors not yet placed.
  std::string blocks_;
  std::string steps_;
};

}  // namespace

std::string block_picture(const PartialOrder& order) {
  return Picture(order).svg();
}

}  // namespace bdpo2::report
