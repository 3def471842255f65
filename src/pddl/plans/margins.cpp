#include "pddl/plans/margins.h"

#include <algorithm>
#include <optional>
#include <string>
#include <unordered_set>
#include <vector>

#include "pddl/plans/phrases.h"

namespace bdpo2::pddl {
namespace {

constexpr std::size_t kMaxMarginTokens = 48;

// Reads the start of a line piece by piece, leaving out what changes from line to line.
class Shape {
 public:
  Shape(const Tokens& tokens, std::size_t start) : tokens_(tokens), start_(start), end_(start) {}

  const std::string& text() const { return text_; }
  std::size_t end() const { return end_; }

  // False at anything that may be a step, or the start of a string, a list or a comment.
  bool grow() {
    const Token& token = tokens_[end_];
    if (end_ - start_ >= kMaxMarginTokens || token.ends_line() || token.is_action || token.is_quote() ||
        (token.is_object && !is_mere_value(token)) || token.is_mark("{") || tokens_.starts_comment(end_)) {
      return false;
    }
    if (token.is_mark("([")) {
      if (!is_tag(token)) return false;
      end_ = token.partner;
    }
    ++end_;
    text_ += std::any_of(token.text.begin(), token.text.end(), is_digit) ? "9" : token.text;
    text_ += ' ';
    return true;
  }

  bool grow_to(const std::string& shape) {
    while (text_.size() < shape.size() && grow()) {
    }
    return text_ == shape;
  }

 private:
  // "[solver]" or "(solver pid=7)"
  bool is_tag(const Token& opening) const {
    if (opening.partner == 0 || opening.partner - end_ > kMaxMarginTokens) return false;
    bool is_call = opening.is_mark("(");
    for (std::size_t at = end_ + 1; at < opening.partner; ++at) {
      if (tokens_[at].ends_line() || tokens_[at].is_action || tokens_[at].is_quote()) return false;
      is_call = is_call && !tokens_[at].is_mark("=") && !(at == end_ + 1 && is_mere_value(tokens_[at]));
    }
    return !is_call;
  }

  const Tokens& tokens_;
  std::size_t start_;
  std::size_t end_;
  std::string text_;
};

bool names_an_action(const Tokens& tokens, std::size_t at) {
  while (!tokens[at].ends_line() && !tokens[at].is_action) ++at;
  return tokens[at].is_action;
}

// A step with its label; or a structure, a string or a numbered sentence that may hold one.
bool starts_content(const Tokens& tokens, const StepResolver& names, std::size_t at) {
  const bool is_spaced = !tokens.is_glued(at);
  const bool is_numbered = take_label(tokens, at).counts() && tokens[at - 1].is_mark(".");
  if (is_spaced && (is_numbered || tokens[at].is_mark("{\"'"))) return names_an_action(tokens, at);
  for (const std::size_t last = at + kMaxMarginTokens; at < last && tokens[at].is_mark("([{\"'`*");) ++at;
  if (!tokens[at].is_action) return false;
  const std::optional<Phrase> phrase = take_phrase(tokens, names, at, tokens.size());
  return phrase && phrase->likeness == Phrase::Likeness::exact;
}

// The shape of what stands before the line's first step; empty if that is no margin.
std::string shape_before_step(const Tokens& tokens, const StepResolver& names, std::size_t start) {
  if (tokens[start].is_mark("(") && tokens[start + 1].is_action) return {};
  std::size_t after_label = start;
  if (!tokens[start].is_mark("[") && take_label(tokens, after_label).counts()) return {};
  Shape shape(tokens, start);
  while (!starts_content(tokens, names, shape.end())) {
    if (!shape.grow()) return {};
  }
  if (shape.text().empty() || tokens[shape.end() - 1].is_mark(",")) return {};
  if (tokens[shape.end()].is_mark("|>")) shape.grow();
  return shape.text();
}

}  // namespace

void mark_margins(Tokens& tokens, const StepResolver& names) {
  std::vector<std::size_t> starts{0};
  for (std::size_t at = 0; at + 1 < tokens.size(); ++at) {
    if (tokens[at].kind == Token::Kind::line_end || tokens[at].kind == Token::Kind::text_start)
      starts.push_back(at + 1);
  }
  std::unordered_set<std::string> seen;
  std::unordered_set<std::string> margins;
  for (std::size_t line = 0; line < starts.size(); ++line) {
    const std::string shape = shape_before_step(tokens, names, starts[line]);
    const auto is_on = [&](std::size_t other) {
      return other < starts.size() && Shape(tokens, starts[other]).grow_to(shape);
    };
    if (!shape.empty() && (!seen.insert(shape).second || is_on(line - 1) || is_on(line + 1)))
      margins.insert(shape);
  }
  if (margins.empty()) return;
  for (const std::size_t start : starts) {
    std::size_t end = start;
    for (Shape shape(tokens, start); shape.grow();) {
      if (margins.contains(shape.text())) end = shape.end();
    }
    for (std::size_t at = start; at < end; ++at) tokens.demote(at, Token::Kind::margin);
  }
}

}  // namespace bdpo2::pddl
