#include "pddl/plans/plan_tokens.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
// Brackets such as "[D:1.00; C:1.00]" are short, so the search for their end can be.
constexpr std::size_t kMaxBracketLength = 80;
// How many brackets may have been left open inside one that closes.
constexpr std::size_t kMaxLeftOpen = 8;
constexpr std::size_t kIdleLinesKept = 100;

bool is_one_of(char c, std::string_view characters) {
  return characters.find(c) != kNowhere;
}

bool is_alphanumeric(char c) {
  return is_digit(c) || (c >= 'a' && c <= 'z');
}

// Of the arrow, bullet or emoji that `text` starts with, or 0.
std::size_t symbol_length(std::string_view text) {
  const std::size_t length = text.starts_with("\xe2") || text.starts_with("\xef\xb8") ? 3
                             : text.starts_with("\xf0\x9f")                           ? 4
                             : text.starts_with("->") || text.starts_with("=>")       ? 2
                                                                                      : 0;
  return std::min(length, text.size());
}

// Of the word that `text` starts with, if the task's names are not known; 0 at a mark.
std::size_t plain_word_length(std::string_view text) {
  const auto at = [&](std::size_t index) { return index < text.size() ? text[index] : ' '; };
  if (is_one_of(at(0), "-./#%+") || (at(0) == '?' && !is_alphanumeric(at(1)))) return 0;
  std::size_t length = 0;
  for (bool only_digits = true;; only_digits = only_digits && is_digit(at(length)), ++length) {
    const char c = at(length);
    if (is_alphanumeric(c) || (c == '?' && length == 0)) continue;
    const bool is_clock = c == ':' && length > 0 && is_digit(at(length - 1)) && is_digit(at(length + 1));
    const bool is_apostrophe = c == '\'' && length > 1 && is_alphanumeric(at(length + 1));
    if (is_clock || is_apostrophe) continue;
    const bool ends_label = c == '.' && only_digits && !is_digit(at(length + 1));
    if (ends_label || is_one_of(c, " \t\n()[]{}<>,;:=\"'`*|\\!?") || symbol_length(text.substr(length)) > 0)
      break;
  }
  while (length > 0 && is_one_of(text[length - 1], ".-")) --length;
  return length;
}

class Lexer {
 public:
  Lexer(Document& document, std::string_view text, const StepResolver& names)
      : document_(document), text_(text), names_(names) {}

  std::vector<Token> run() {
    while (at_ < text_.size()) read_line();
    add(Token::Kind::line_end, 0);
    return std::move(tokens_);
  }

 private:
  // Up to the end of the string, or else of the line.
  std::string_view rest() const { return text_.substr(at_, std::min(line_end_, string_end_) - at_); }

  Token& add(Token::Kind kind, std::size_t length) {
    const std::string_view text = text_.substr(at_, length);
    if (tokens_.size() == kMaxPlanTokens) {
      document_.fail(text, fmt::format("the file passes the limit of {} words and marks", kMaxPlanTokens));
    }
    at_ += length;
    return tokens_.emplace_back(Token{text, 0, kind, false, false, string_end_ != kNowhere && !is_text_});
  }

  void add_word(std::string_view word) {
    at_ = static_cast<std::size_t>(word.data() - text_.data());
    Token& token = add(Token::Kind::word, word.size());
    token.is_action = names_.is_action(word);
    token.is_object = names_.is_object(word);
  }

  void read_line() {
    line_end_ = std::min(text_.find('\n', at_), text_.size());
    unpaired_ = {};
    // A parenthesis that prose leaves open must not pair with a far one.
    while (!open_.empty() && tokens_[open_.back()].is_mark("(") && trim(rest()).empty()) open_.pop_back();
    const std::size_t first = tokens_.size();
    const std::size_t open_before = open_.size();
    while (at_ < line_end_) read_token();
    if (at_ < text_.size()) add(Token::Kind::line_end, 1);
    const auto tells = [](const Token& token) {
      return token.is_action || (token.is_object && !is_digit(token.text.front())) || token.is_mark("`");
    };
    const bool touches_brackets = open_.size() != open_before || (!open_.empty() && open_.back() >= first);
    if (touches_brackets ||
        std::any_of(tokens_.begin() + static_cast<std::ptrdiff_t>(first), tokens_.end(), tells)) {
      idle_lines_.clear();
    } else {
      note_idle_line(first);
    }
  }

  // A long log is mostly lines with no name of the task. Of a long run of them only the ends are kept.
  void note_idle_line(std::size_t first_token) {
    idle_lines_.push_back(first_token);
    if (idle_lines_.size() < 4 * kIdleLinesKept) return;
    const std::size_t from = idle_lines_[kIdleLinesKept];
    const std::size_t dropped = idle_lines_[3 * kIdleLinesKept] - from;
    for (std::size_t at = from; at + dropped < tokens_.size(); ++at) {
      tokens_[at] = tokens_[at + dropped];
      if (tokens_[at].partner != 0) tokens_[at].partner -= static_cast<std::uint32_t>(dropped);
    }
    tokens_.resize(tokens_.size() - dropped);
    for (std::size_t line = kIdleLinesKept; line < 2 * kIdleLinesKept; ++line) {
      idle_lines_[line] = idle_lines_[line + 2 * kIdleLinesKept] - dropped;
    }
    idle_lines_.resize(2 * kIdleLinesKept);
  }

  void read_token() {
    if (at_ == string_end_) return close_string();
    const char first = text_[at_];
    if (is_space(first)) {
      ++at_;
    } else if (first == ';' && !is_in_short_bracket()) {
      add(Token::Kind::comment,
          std::min(rest().size(), string_end_ == kNowhere ? kNowhere : rest().find("\\n")));
    } else if (!read_word() && !read_escape() && !read_tag() && !open_string()) {
      read_mark();
    }
  }

  bool is_in_short_bracket() const {
    const std::string_view near = rest().substr(0, kMaxBracketLength);
    const std::size_t next = near.find_first_of("[]");
    return !open_.empty() && tokens_[open_.back()].is_mark("[") && next != kNowhere && near[next] == ']' &&
           tokens_[open_.back()].text.data() + kMaxBracketLength > near.data() &&
           !contains({tokens_[open_.back()].text.data(), near.data()}, "\n");
  }

  // The longest name of the task that ends where a word can, or else the plain word.
  std::size_t word_length() const {
    const std::string_view text = rest();
    const std::size_t plain = plain_word_length(text);
    std::size_t length = plain;
    while (length < text.size() && length < names_.longest_name() && !is_one_of(text[length], " \t();"))
      ++length;
    for (; length > plain; --length) {
      const std::string_view word = text.substr(0, length);
      const bool ends_word = length == text.size() || !is_alphanumeric(text[length]);
      if (ends_word && (names_.is_object(word) || names_.is_action(word))) break;
    }
    return length;
  }

  bool read_word() {
    const std::string_view word = rest().substr(0, word_length());
    if (word.empty()) return false;
    add_word(word);
    if (tokens_.back().is_name()) return true;
    Words parts = names_.split_joined(word);
    if (const std::string_view name = names_.respelt(word); !name.empty() && !names_.starts_formula(word)) {
      document_.respell(word, name);
      parts = {word};
    }
    if (!parts.empty()) tokens_.pop_back();
    for (const std::string_view part : parts) add_word(part);
    return true;
  }

  bool read_escape() {
    const std::string_view text = rest();
    const std::size_t slashes = std::min(text.find_first_not_of('\\'), text.size());
    if (slashes == 0) return false;
    const char letter = slashes < text.size() ? text[slashes] : ' ';
    if (letter == 'n') {
      add(Token::Kind::line_end, slashes + 1);
    } else {
      at_ += slashes + (letter == 'r' || letter == 't' ? 1 : 0);
    }
    return true;
  }

  bool read_tag() {
    std::string_view name = rest().substr(0, kMaxBracketLength);
    if (!name.starts_with('<')) return false;
    const bool closes = name.starts_with("</");
    name.remove_prefix(closes ? 2 : 1);
    const std::size_t length = plain_word_length(name);
    if (!name.substr(length).starts_with('>')) return false;
    name = name.substr(0, length);
    if (!closes && (names_.is_action(name) || !is_among(name, "plan answer solution think br"))) return false;
    add(Token::Kind::tag, length + (closes ? 3 : 2));
    return true;
  }

  bool open_string() {
    const char quote = text_[at_];
    if (string_end_ != kNowhere || !is_one_of(quote, "\"'") || unpaired_[quote == '"' ? 0 : 1]) return false;
    std::size_t end = at_ + 1;
    const auto closes = [&] {
      return text_[end] == quote &&
             (quote == '"' || end + 1 == line_end_ || !is_alphanumeric(text_[end + 1]));
    };
    while (end < line_end_ && !closes()) end += text_[end] == '\\' ? 2 : 1;
    if (end >= line_end_) {
      unpaired_[quote == '"' ? 0 : 1] = true;
      return false;
    }
    const std::string_view inside = text_.substr(at_, end - at_);
    is_text_ = inside.find("\\n") < inside.size() - std::min<std::size_t>(inside.size(), 2);
    string_start_ = tokens_.size();
    add(is_text_ ? Token::Kind::text_start : Token::Kind::mark, 1);
    string_end_ = end;
    open_outside_string_ = open_.size();
    return true;
  }

  void close_string() {
    if (is_text_) tokens_[string_start_].partner = static_cast<std::uint32_t>(tokens_.size());
    string_end_ = kNowhere;
    add(is_text_ ? Token::Kind::text_end : Token::Kind::mark, 1);
    open_.resize(std::exchange(open_outside_string_, 0));
  }

  void read_mark() {
    constexpr std::string_view kOpening = "([{";
    constexpr std::string_view kClosing = ")]}";
    const char first = text_[at_];
    const auto index = static_cast<std::uint32_t>(tokens_.size());
    add(Token::Kind::mark, std::max<std::size_t>(1, symbol_length(rest())));
    if (is_one_of(first, kOpening)) open_.push_back(index);
    if (!is_one_of(first, kClosing)) return;
    const std::size_t reach = first == ')' ? 1 : kMaxLeftOpen;
    for (std::size_t depth = open_.size(); depth > open_outside_string_ && depth + reach > open_.size();
         --depth) {
      Token& opening = tokens_[open_[depth - 1]];
      if (opening.text.front() != kOpening[kClosing.find(first)]) continue;
      opening.partner = index;
      return open_.resize(depth - 1);
    }
  }

  Document& document_;
  std::string_view text_;
  const StepResolver& names_;
  std::vector<Token> tokens_;
  std::vector<std::uint32_t> open_;      // The brackets that wait for their partners.
  std::vector<std::size_t> idle_lines_;  // The first token of each, in the current run.
  std::size_t at_ = 0;
  std::size_t line_end_ = 0;
  std::array<bool, 2> unpaired_{};  // Whether a double, or a single, quote found no partner on this line.
  std::size_t string_start_ = 0;
  std::size_t string_end_ = kNowhere;
  std::size_t open_outside_string_ = 0;
  bool is_text_ = false;
};

}  // namespace

Tokens::Tokens(Document& document, std::string_view text, const StepResolver& names)
    : tokens_(Lexer(document, text, names).run()) {}

}  // namespace bdpo2::pddl
