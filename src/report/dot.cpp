#include "report/dot.h"

#include <fmt/format.h>

#include "report/block_tree.h"

namespace bdpo2::report {
namespace {

// Graphviz reads backslash escapes and HTML entities in a label.
std::string escaped(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    if (letter == '"' || letter == '\\') result += '\\';
    result += letter;
    if (letter == '&') result += "amp;";
  }
  return result;
}

void write_children(std::string& dot, const PartialOrder& order, const BlockTree& tree,
                    BlockTree::Node parent) {
  for (const BlockTree::Node node : tree.children(parent)) {
    const std::string indent(2 * tree.depth(node), ' ');
    if (tree.is_step(node)) {
      dot += fmt::format("{0}s{1} [label=\"{1}: {2}\"];\n", indent, node, escaped(order.steps[node]));
    } else {
      dot += fmt::format("{}subgraph cluster_{} {{\n", indent, node);
      write_children(dot, order, tree, node);
      dot += indent + "}\n";
    }
  }
}

void write_edge(std::string& dot, const BlockTree& tree, const PartialOrder::Ordering& ordering,
                bool is_timed) {
  std::string label = is_timed ? fmt::format("{} to {}\\l", ordering.from_end ? "end" : "start",
                                             ordering.to_end ? "end" : "start")
                               : "";
  for (const std::string& reason : ordering.reasons) label += escaped(reason) + "\\l";
  dot += fmt::format("  s{} -> s{} [label=\"{}\"", ordering.before, ordering.after, label);
  const BlockTree::Siblings ends = tree.lift(ordering);
  if (!tree.is_step(ends.before)) dot += fmt::format(", ltail=cluster_{}", ends.before);
  if (!tree.is_step(ends.after)) dot += fmt::format(", lhead=cluster_{}", ends.after);
  dot += "];\n";
}

}  // namespace

std::string partial_order_dot(const PartialOrder& order) {
  std::string dot =
      "digraph plan {\n"
      "  graph [compound=true, style=\"rounded,filled\", color=\"#2563eb\", fillcolor=\"#2563eb14\"];\n"
      "  node [shape=box, style=filled, fillcolor=white, fontname=Helvetica, fontsize=11];\n"
      "  edge [color=gray40, fontcolor=gray30, fontname=Helvetica, fontsize=9];\n";
  const BlockTree tree(order);
  write_children(dot, order, tree, tree.root());
  for (const PartialOrder::Ordering& ordering : order.orderings)
    write_edge(dot, tree, ordering, order.is_timed);
  return dot + "}\n";
}

}  // namespace bdpo2::report
