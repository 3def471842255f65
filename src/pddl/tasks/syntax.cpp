#include "pddl/tasks/syntax.h"

#include <fmt/format.h>

#include <algorithm>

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

bool has_fixed_depth(std::string_view keyword) {
  return contains(
      " :requirements :types :constants :predicates :functions :action :durative-action :derived :parameters "
      ":precondition :effect :domain :objects :init :goal :constraints :metric ",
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
  std::string_view rest = document_.text();
  while (!rest.empty()) {
    const char first = rest.front();
    if (first == ';' || (open_lists_.empty() && rest.starts_with("```"))) {
      take_line(rest);
      continue;
    }
    std::size_t length = 1;
    if (first == ')') {
      close(rest.substr(0, 1));
    } else if (!is_space(first)) {
      if (first != '(') length = word_length(rest);
      add(rest.substr(0, length));
    }
    rest.remove_prefix(length);
  }
  if (!open_lists_.empty()) fail_unclosed();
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
