// A PDDL file as a tree of words and lists.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "pddl/document.h"
#include "pddl/number.h"

namespace bdpo2::pddl {

struct Expr {
  std::string_view text;  // A word, or the "(" of a list.
  Document* document = nullptr;
  const Expr* first = nullptr;
  std::size_t size = 0;

  bool is_list() const { return text.front() == '('; }
  bool is_variable() const { return text.front() == '?'; }
  const Expr& operator[](std::size_t index) const { return first[index]; }
  std::span<const Expr> items(std::size_t from = 0) const {
    return from < size ? std::span(first + from, size - from) : std::span<const Expr>();
  }
  // The word a list starts with, if any.
  std::string_view head() const { return size > 0 && !first->is_list() ? first->text : std::string_view(); }
  // Whether this list, or one inside it, starts with `keyword`.
  bool mentions(std::string_view keyword) const;

  // `what` completes "expected ...".
  std::string_view word(std::string_view what) const;
  Number number(std::string_view what) const;
  void expect_head(std::string_view what) const;
  void expect_size(std::size_t count, std::string_view what) const;
  [[noreturn]] void fail_expected(std::string_view what) const;
  [[noreturn]] void fail(std::string_view cause) const { document->fail(text, cause); }
  [[noreturn]] void fail_unsupported(std::string_view features) const;
  void warn(std::string_view remark) const { document->warn(text, remark); }
};

using Exprs = std::span<const Expr>;

class SyntaxTree {
 public:
  SyntaxTree(const Source& source, Warnings& warnings);

  const Document& document() const { return document_; }
  Exprs top_level() const { return open_items_; }
  // The parentheses balance, but these throw if a keyword shows that one of them is in the wrong place.
  void refuse_early_close() const;
  void refuse_late_close() const;

 private:
  void add(std::string_view token);
  void add_with_commas(std::string_view word);
  bool stands_alone(std::string_view word);
  void close(std::string_view parenthesis);
  void note_keyword(std::string_view keyword);
  [[noreturn]] void fail_unclosed() const;
  [[noreturn]] void fail_unopened(std::string_view parenthesis) const;

  Document document_;
  std::deque<std::vector<Expr>> chunks_;  // The items of closed lists; a chunk never grows past its capacity.
  std::vector<Expr> open_items_;
  std::vector<std::size_t> open_lists_;  // Positions in `open_items_`.
  std::size_t element_count_ = 0;
  std::unordered_set<std::string_view> words_;  // Filled only if a comma needs it.
  bool has_commas_ = false;
  // The first keyword at the wrong depth tells where a parenthesis is missing or spare.
  std::string_view misplaced_keyword_;
  std::string_view suspect_parenthesis_;
  std::string_view last_closed_;
  bool is_outside_definition_ = false;  // Of the misplaced keyword.
};

}  // namespace bdpo2::pddl
