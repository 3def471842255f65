// A plan file as words and marks. A name of the task is one word, whatever marks it holds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "pddl/document.h"
#include "pddl/plans/step_resolver.h"

namespace bdpo2::pddl {

struct Token {
  enum class Kind : std::uint8_t {
    word,
    mark,
    comment,     // From a ";" on.
    line_end,    // Also a "\n" in a string.
    tag,         // "<plan>"
    text_start,  // The quotes around a string of several lines, which is read like a file of its own.
    text_end,
    margin  // Part of what a logger puts before each line.
  };

  std::string_view text;
  std::uint32_t partner = 0;  // Of an opening bracket or a text_start: where it is closed, if it is.
  Kind kind = Kind::mark;
  bool is_action = false;
  bool is_object = false;
  bool in_string = false;

  bool is_word() const { return kind == Kind::word; }
  bool is_name() const { return is_action || is_object; }
  bool is_mark(std::string_view among) const {
    return kind == Kind::mark && text.size() == 1 && among.find(text.front()) != std::string_view::npos;
  }
  bool is_quote() const { return is_mark("\"'"); }
  // One of `words`, unless it is a name of the task.
  bool says(std::string_view words) const { return !is_name() && !ends_line() && is_among(text, words); }
  bool ends_line() const { return kind != Kind::word && kind != Kind::mark && kind != Kind::margin; }
};

// Ends with a line_end, which also stands at every index past the end.
class Tokens {
 public:
  // `text` is a part of the document's.
  Tokens(Document& document, std::string_view text, const StepResolver& names);

  std::size_t size() const { return tokens_.size(); }
  const Token& operator[](std::size_t at) const { return at < tokens_.size() ? tokens_[at] : tokens_.back(); }
  // Whether nothing stands between this token and the one before it.
  bool is_glued(std::size_t at) const {
    return at > 0 && (*this)[at - 1].text.data() + (*this)[at - 1].text.size() == (*this)[at].text.data();
  }
  // A word before ":" or "=", in quotes or not.
  bool is_key(std::size_t at) const {
    return (*this)[at].is_word() && (*this)[at + ((*this)[at + 1].is_quote() ? 2 : 1)].is_mark(":=");
  }
  std::size_t value_of_key(std::size_t key) const {
    const std::size_t value = key + ((*this)[key + 1].is_quote() ? 3 : 2);
    return value + ((*this)[value].is_quote() ? 1 : 0);
  }
  // With "#", "%" or "//"; a ";" makes a token of its whole comment.
  bool starts_comment(std::size_t at) const {
    return (*this)[at].is_mark("#%") || ((*this)[at].is_mark("/") && (*this)[at + 1].is_mark("/"));
  }
  // Makes it a mark or margin that is no name and no bracket.
  void demote(std::size_t at, Token::Kind kind) {
    tokens_[at] = {tokens_[at].text, 0, kind, false, false, tokens_[at].in_string};
  }

 private:
  std::vector<Token> tokens_;
};

}  // namespace bdpo2::pddl
