#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace bdpo2::report {

// Makes text safe in an element or a quoted attribute of HTML or SVG. All the others take markup.
std::string escape_markup(std::string_view text);

// `level` is that of the heading.
std::string section(int level, std::string_view title, std::string_view remark, std::string_view body);
std::string side_by_side(std::string_view left, std::string_view right);
// Hidden until it is asked for.
std::string folded(std::string_view summary, std::string_view body);
// One of the figures in a <dl>.
std::string figure(std::string_view label, std::string_view value);

using Cells = std::vector<std::string>;
std::string table(const Cells& headings, const std::vector<Cells>& rows);

// The second share follows the first, in a paler colour.
std::string bar(double share, double second_share = 0);

}  // namespace bdpo2::report
