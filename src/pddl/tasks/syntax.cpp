#include "pddl/tasks/syntax.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "pddl/input_limits.h"
#include "pddl/text.h"

namespace bdpo2::pddl {
namespace {

constexpr std::size_t kChunkItems = 4096;
// (define (:section ...)): both the section's keyword and an action's parts stand inside two lists.
constexpr std::size_t kKeywordDepth = 2;

bool is_delimiter(char c) {
  return is_space(c) || c == '(' || c == ')' || c == ';';
}

// A variable needs no blank before it, so "at?x" is two words; "clear?" is one.
std::size_t word_length(std::string_view text) {
  std::size_t length = 1;
  for (; length < text.size() && !is_delimiter(text[length]); ++length) {
    if (text[length] == '?' && length + 1 < text.size() && !is_delimiter(text[length + 1])) break;
  }
  return length;
}

// Calls `use` for each parenthesis and word. A line that `is_skipped` accepts is left out, as a comment is.
template <typename IsSkipped, typename Use>
void for_each_token(std::string_view rest, const IsSkipped& is_skipped, const Use& use) {
  while (!rest.empty()) {
    if (rest.front() == ';' || is_skipped(rest)) {
      take_line(rest);
      continue;
    }
    const std::size_t length = is_delimiter(rest.front()) ? 1 : word_length(rest);
    if (!is_space(rest.front())) use(rest.substr(0, length));
    rest.remove_prefix(length);
  }
}

// A comma between digits belongs to its word, so that "1,5" is not two numbers.
std::vector<std::string_view> parts_between_commas(std::string_view word) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0, at = 0; at <= word.size(); ++at) {
    const bool is_in_number =
        at > 0 && at + 1 < word.size() && is_digit(word[at - 1]) && is_digit(word[at + 1]);
    if (at < word.size() && (word[at] != ',' || is_in_number)) continue;
    if (at > start) parts.push_back(word.substr(start, at - start));
    start = at + 1;
  }
  return parts;
}

bool has_fixed_depth(std::string_view keyword) {
  return contains(
      " :requirements :types :constants :predicates :functions :action :durative-action :derived :parameters "
      ":precondition :duration :condition :effect :domain :objects :init :goal :constraints :metric ",
      fmt::format(" {} ", keyword));
}

}  // namespace

bool Expr::mentions(std::string_view keyword) const {
  return head() == keyword ||
         std::any_of(first, first + size, [&](const Expr& item) { return item.mentions(keyword); });
}

std::string_view Expr::word(std::string_view what) const {
  if (is_list()) fail_expected(what);
  return text;
}

Number Expr::number(std::string_view what) const {
  if (!is_number(text)) fail_expected(what);
  if (const std::optional<Number> value = Number::parse(text)) return *value;
  fail(fmt::format("the number {} passes the limit of {} digits", quote(text), kMaxNumberDigits));
}

void Expr::expect_head(std::string_view what) const {
  if (head().empty()) fail_expected(what);
}

void Expr::expect_size(std::size_t count, std::string_view what) const {
  if (size == count) return;
  fail(fmt::format("expected {}, but found {} after {}", what, counted(size - 1, "item"), quote(head())));
}

void Expr::fail_expected(std::string_view what) const {
  fail(fmt::format("expected {}, but found {}", what, is_list() ? "a list" : quote(text)));
}

void Expr::fail_unsupported(std::string_view features) const {
  document->fail(text, fmt::format("{} are not supported", features), Error::Kind::unsupported);
}

SyntaxTree::SyntaxTree(const Source& source, Warnings& warnings) : document_(source, warnings) {
  const auto is_fence = [&](std::string_view rest) { return open_lists_.empty() && rest.starts_with("```"); };
  for_each_token(document_.text(), is_fence, [&](std::string_view token) {
    if (token == ")") return close(token);
    document_.check_decoded(token);
    if (open_lists_.empty() || !contains(token, ",")) return add(token);
    add_with_commas(token);
  });
  if (!open_lists_.empty()) fail_unclosed();
}

// "a,b" is one name unless the file also has "a" or "b" alone.
void SyntaxTree::add_with_commas(std::string_view word) {
  std::vector<std::string_view> parts = parts_between_commas(word);
  if (parts.size() > 1 &&
      std::none_of(parts.begin(), parts.end(), [&](std::string_view part) { return stands_alone(part); })) {
    parts = {{parts.front().data(), parts.back().data() + parts.back().size()}};
  }
  if ((parts.size() != 1 || parts.front() != word) && !std::exchange(has_commas_, true)) {
    document_.warn(word.substr(word.find(',')),
                   "PDDL has no commas between names, so they are read as blanks");
  }
  for (const std::string_view part : parts) add(part);
}

bool SyntaxTree::stands_alone(std::string_view word) {
  if (words_.empty()) {
    for_each_token(
        document_.text(), [](std::string_view) { return false; },
        [&](std::string_view token) { words_.insert(token); });
  }
  return words_.contains(word);
}

void SyntaxTree::add(std::string_view token) {
  if (++element_count_ > kMaxElements) {
    document_.fail(token, fmt::format("the file passes the limit of {} words and lists", kMaxElements));
  }
  if (token.front() == ':') note_keyword(token);
  if (token.front() == '(') {
    if (open_lists_.size() == kMaxNesting) {
      document_.fail(token, fmt::format("parentheses are nested deeper than the limit of {}", kMaxNesting));
    }
    open_lists_.push_back(open_items_.size());
  }
  open_items_.push_back({token, &document_});
}

void SyntaxTree::close(std::string_view parenthesis) {
  if (open_lists_.empty()) fail_unopened(parenthesis);
  const std::size_t list = open_lists_.back();
  open_lists_.pop_back();
  const Exprs items = Exprs(open_items_).subspan(list + 1);
  if (chunks_.empty() || chunks_.back().capacity() - chunks_.back().size() < items.size()) {
    chunks_.emplace_back().reserve(std::max(kChunkItems, items.size()));
  }
  std::vector<Expr>& chunk = chunks_.back();
  open_items_[list].first = chunk.data() + chunk.size();
  open_items_[list].size = items.size();
  chunk.insert(chunk.end(), items.begin(), items.end());
  open_items_.resize(list + 1);
  last_closed_ = parenthesis;
}

void SyntaxTree::note_keyword(std::string_view keyword) {
  const std::size_t depth = open_lists_.size();
  if (depth == kKeywordDepth || !misplaced_keyword_.empty() || !has_fixed_depth(keyword)) return;
  misplaced_keyword_ = keyword;
  suspect_parenthesis_ = last_closed_;
  const bool starts_list = depth > 0 && open_lists_.back() + 1 == open_items_.size();
  is_outside_definition_ = depth == (starts_list ? 1 : 0);
  if (depth > kKeywordDepth) {
    suspect_parenthesis_ = open_items_[open_lists_[depth - (starts_list ? 2 : 1)]].text;
  }
}

void SyntaxTree::refuse_late_close() const {
  if (suspect_parenthesis_ == "(") {
    document_.fail(suspect_parenthesis_,
                   fmt::format("unbalanced parenthesis: this '(' is still open at {} on line {}",
                               quote(misplaced_keyword_), document_.line_of(misplaced_keyword_)));
  }
}

void SyntaxTree::fail_unclosed() const {
  refuse_late_close();
  open_items_[open_lists_.back()].fail(
      "unbalanced parenthesis: this '(' is still open at the end of the file");
}

void SyntaxTree::refuse_early_close() const {
  if (suspect_parenthesis_ != ")") return;
  document_.fail(suspect_parenthesis_,
                 fmt::format("unbalanced parenthesis: {} before {} on line {}",
                             is_outside_definition_ ? "this ')' closes the (define ...) too early,"
                                                    : "there is one ')' too many",
                             quote(misplaced_keyword_), document_.line_of(misplaced_keyword_)));
}

void SyntaxTree::fail_unopened(std::string_view parenthesis) const {
  refuse_early_close();
  document_.fail(parenthesis, "unbalanced parenthesis: this ')' closes nothing");
}

}  // namespace bdpo2::pddl
