#include "report/markup.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace bdpo2::report {

std::string escape_markup(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      result += letter;
    } else {
      result += "&#" + std::to_string(letter) + ";";
    }
  }
  return result;
}

std::string section(int level, std::string_view title, std::string_view remark, std::string_view body) {
  return fmt::format("<section><h{0}>{1}</h{0}>\n<p>{2}</p>\n{3}</section>\n", level, title, remark, body);
}

std::string side_by_side(std::string_view left, std::string_view right) {
  return fmt::format(R"(<div class="pair">{}{}</div>)", left, right);
}

std::string folded(std::string_view summary, std::string_view body) {
  return fmt::format("<details><summary>{}</summary>{}</details>", summary, body);
}

std::string figure(std::string_view label, std::string_view value) {
  return fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", label, value);
}

std::string table(const Cells& headings, const std::vector<Cells>& rows) {
  std::string html =
      fmt::format(R"(<div class="table"><table><tr><th>{}</th></tr>)", fmt::join(headings, "</th><th>"));
  for (const Cells& row : rows) html += fmt::format("\n<tr><td>{}</td></tr>", fmt::join(row, "</td><td>"));
  return html + "</table></div>";
}

std::string bar(double share, double second_share) {
  const auto part = [](double each) {
    return fmt::format(R"(<span style="width:{:.1f}%"></span>)", 100 * std::clamp(each, 0.0, 1.0));
  };
  return fmt::format(R"(<span class="bar">{}{}</span>)", part(share),
                     second_share > 0 ? part(second_share) : "");
}

}  // namespace bdpo2::report
