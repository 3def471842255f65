#include "pddl/plans/labels.h"

#include <algorithm>
#include <charconv>
#include <optional>

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kTitles = "step steps action time t layer level";
// No label has more marks in a row, and a long row of them is not searched from each.
constexpr int kMaxLabelMarks = 8;

void skip_marks(const Tokens& tokens, std::size_t& at, std::string_view marks) {
  for (int count = 0; count < kMaxLabelMarks && tokens[at].is_mark(marks); ++count) ++at;
}

// In "agent 2:" and "12:00:01,250:" the number tells no time.
bool may_be_time(const Tokens& tokens, std::size_t at) {
  if (at == 0 || tokens[at - 1].ends_line()) return true;
  const std::string_view before = tokens[at - 1].text;
  if (before == "," || before == ":") return !tokens.is_glued(at);
  return !std::all_of(before.begin(), before.end(), [](char c) { return c >= 'a' && c <= 'z'; });
}

// Of "1-6", "1 - 6", "1..6" or "1 to 6". It leaves the first number in `digits`, and `at` on the last.
std::optional<double> take_range_end(const Tokens& tokens, std::size_t& at, std::string_view& digits) {
  const std::size_t dash = digits.find('-');
  const bool has_dots = tokens[at + 1].is_mark(".") && tokens[at + 2].is_mark(".");
  if (dash == std::string_view::npos && !has_dots && !tokens[at + 1].is_mark("-") &&
      !tokens[at + 1].says("to"))
    return {};
  const std::size_t end = dash != std::string_view::npos ? at : at + (has_dots ? 3 : 2);
  const std::optional<double> last = value_of_digits(end == at ? digits.substr(dash + 1) : tokens[end].text);
  if (!last || !tokens[end + 1].is_mark(":.)|*")) return {};
  digits = digits.substr(0, dash);
  at = end;
  return last;
}

std::optional<Label> take_number(const Tokens& tokens, std::size_t& start) {
  std::size_t at = start;
  const bool enclosed = tokens[at].is_mark("([");
  if (enclosed && tokens.is_glued(at) && tokens[at - 1].is_word()) return {};
  if (enclosed) ++at;
  std::string_view title;
  bool is_title_an_action = false;
  for (int count = 0; count < 2 && tokens[at].is_word() && is_among(tokens[at].text, kTitles); ++count) {
    is_title_an_action = is_title_an_action || tokens[at].is_action;
    title = tokens[at++].text;
  }
  skip_marks(tokens, at, "#=");
  if (!tokens[at].is_word() || (tokens[at].is_action && !tokens[at + 1].is_mark(":"))) return {};
  // "t1" and "action7" may be names; only a colon makes them labels.
  std::string_view digits = tokens[at].text;
  const std::string_view letters = digits.substr(0, digits.find_first_of("0123456789"));
  if (is_among(letters, kTitles) && tokens[at + 1].is_mark(":")) {
    title = letters;
    digits.remove_prefix(letters.size());
  }
  const bool is_time = title.empty() ? may_be_time(tokens, at) : title == "t" || title == "time";
  const std::optional<double> last = take_range_end(tokens, at, digits);
  const std::optional<double> value = value_of_digits(digits);
  if (!value || (title == "steps" && !last)) return {};
  ++at;
  skip_marks(tokens, at, "*");
  const bool punctuated = tokens[at].is_mark(enclosed ? ")]" : ":.,)|-");
  if (enclosed && (!punctuated || contains(digits, ".") || tokens[at + 1].ends_line())) return {};
  if (is_title_an_action && (enclosed || !tokens[at].is_mark(":."))) return {};
  Label label{punctuated || !title.empty() ? Label::Kind::number : Label::Kind::bullet, *value,
              last.value_or(*value)};
  if (is_time && tokens[at].is_mark(":")) label.kind = Label::Kind::stamp;
  if (punctuated) ++at;
  skip_marks(tokens, at, ":.)-");
  start = at;
  return label;
}

}  // namespace

std::optional<double> value_of_digits(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  const bool is_whole =
      !text.empty() && is_digit(text.front()) && error == std::errc() && end == text.data() + text.size();
  return is_whole ? std::optional(value) : std::nullopt;
}

Label take_label(const Tokens& tokens, std::size_t& at) {
  std::size_t next = at;
  skip_marks(tokens, next, ">|");
  Label label;
  if ((tokens[next].is_mark("-*+") && !tokens.is_glued(next + 1)) || tokens[next].text == "•") {
    label.kind = Label::Kind::bullet;
    at = ++next;
  }
  skip_marks(tokens, next, "*#`");
  const std::optional<Label> number = take_number(tokens, next);
  if (number) at = next;
  return number.value_or(label);
}

}  // namespace bdpo2::pddl
