#include "pddl/plans/counts.h"

#include <algorithm>
#include <charconv>
#include <iterator>

#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kFactorSigns[] = {"x", "×", "✕", "✖", "⨯", "^"};
constexpr std::string_view kNumberWords[] = {
    "zero",     "one",     "two",     "three",     "four",     "five",     "six",
    "seven",    "eight",   "nine",    "ten",       "eleven",   "twelve",   "thirteen",
    "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen", "twenty"};

// Any number past the limit on steps is as good as another.
std::optional<std::size_t> whole_number(std::string_view text) {
  if (text.empty() || !std::all_of(text.begin(), text.end(), is_digit)) return {};
  std::size_t value = kMaxPlanSteps + 1;
  std::from_chars(text.data(), text.data() + text.size(), value);
  return std::min(value, kMaxPlanSteps + 1);
}

std::optional<std::size_t> number_in_digits_or_letters(std::string_view text) {
  const auto* word = std::find(std::begin(kNumberWords), std::end(kNumberWords), text);
  return word == std::end(kNumberWords) ? whole_number(text) : static_cast<std::size_t>(word - kNumberWords);
}

// What is left of "x6", or of "6x", without the sign. Empty for other words.
std::string_view after_sign(std::string_view word) {
  for (const std::string_view sign : kFactorSigns) {
    if (word.starts_with(sign)) return word.substr(sign.size());
  }
  return {};
}

std::string_view before_sign(std::string_view word) {
  for (const std::string_view sign : kFactorSigns) {
    if (word.ends_with(sign)) return word.substr(0, word.size() - sign.size());
  }
  return {};
}

bool is_numeral(const Token& token) {
  return token.is_word() && is_digit(token.text.front());
}

// In "(move x1 x2) x2" the last word is no argument, though it is a name.
bool is_free(const Tokens& tokens, std::size_t at) {
  return !tokens[at].is_name() || (!tokens[at].is_action && tokens[at - 1].is_mark(")"));
}

// Not the "x" of "2 x 3", nor a "*" that is a bullet or stresses a word.
bool is_factor_sign(const Tokens& tokens, std::size_t at) {
  const Token& before = tokens[at - 1];
  const Token& after = tokens[at + 1];
  if (is_numeral(before) && !before.is_object && is_numeral(after)) return false;
  if (!tokens[at].is_mark("*")) {
    return is_free(tokens, at) && std::find(std::begin(kFactorSigns), std::end(kFactorSigns),
                                            tokens[at].text) != std::end(kFactorSigns);
  }
  if (is_numeral(after))
    return (before.is_name() || before.is_mark(")]\"'`")) && !tokens[at + 2].is_mark("*");
  return (after.is_action || after.is_mark("([\"'`")) && tokens.is_glued(at) == tokens.is_glued(at + 1);
}

// "twice as fast", "2x the cost"
bool is_comparison(const Token& next) {
  return next.says("as the faster slower cheaper dearer longer shorter quicker less");
}

std::optional<Count> field_at(const Tokens& tokens, std::size_t at) {
  if (!tokens.is_key(at)) return {};
  const bool is_total = tokens[at].says("count qty quantity");
  if (!is_total && !tokens[at].says("times repeat repeats repetitions reps repeat_count multiplicity"))
    return {};
  const std::size_t value = tokens.value_of_key(at);
  std::string_view digits = tokens[value].text;
  if (digits.ends_with(".0")) digits.remove_suffix(2);
  const std::optional<std::size_t> times = number_in_digits_or_letters(digits);
  const bool ends_title = tokens[at - 1].is_word() && !tokens[at - 1].is_name();  // "step count: 4"
  if (!times || (is_total && (ends_title || tokens[value].is_object))) return {};
  return Count{is_total ? Count::Form::total : Count::Form::field, *times, at,
               value + (tokens[value + 1].says("times") ? 2 : 1)};
}

std::optional<Count> expression_at(const Tokens& tokens, std::size_t at) {
  using enum Count::Form;
  const Token& token = tokens[at];
  const Token& next = tokens[at + 1];
  if (const auto times = next.is_action ? std::nullopt : number_in_digits_or_letters(next.text)) {
    if (is_factor_sign(tokens, at)) return Count{factor, *times, at, at + 2};
    if (token.says("repeat times") && tokens[at + 2].kind != Token::Kind::word)
      return Count{words, *times, at, at + 2};
  }
  if (const auto times = number_in_digits_or_letters(token.text); times && !token.is_action) {
    const bool has_sign = is_numeral(token) && !is_numeral(tokens[at + 2]) && is_factor_sign(tokens, at + 1);
    const bool has_unit = next.says("times repetitions repeats reps") || (*times == 1 && next.says("time"));
    if (has_sign || (has_unit && !field_at(tokens, at + 1))) return Count{words, *times, at, at + 2};
  }
  if (!is_free(tokens, at)) return {};
  if (const auto times = whole_number(after_sign(token.text))) return Count{factor, *times, at, at + 1};
  if (const auto times = whole_number(before_sign(token.text))) return Count{words, *times, at, at + 1};
  if (token.says("twice thrice")) return Count{words, token.text == "twice" ? 2U : 3U, at, at + 1};
  return {};
}

}  // namespace

std::optional<Count> count_at(const Tokens& tokens, std::size_t at) {
  if (tokens[at].ends_line()) return {};
  if (const std::optional<Count> field = field_at(tokens, at)) return field;
  std::optional<Count> count = expression_at(tokens, at);
  if (!count && tokens[at].says("repeat repeated")) count = expression_at(tokens, at + 1);
  if (!count || is_comparison(tokens[count->end])) return {};
  count->first = at;
  if (count->form == Count::Form::factor && tokens[count->end].says("times")) ++count->end;
  if (tokens[count->end].says("in") && tokens[count->end + 2].says("row")) count->end += 3;
  return count;
}

bool may_be_count(const Tokens& tokens, std::size_t at, std::string_view action) {
  const Token& next = tokens[at + 1];
  const std::string_view text = tokens[at].text;
  if (tokens[at].says("n k") && next.is_mark("=")) return is_numeral(tokens[at + 2]);
  if (text.starts_with('@')) return whole_number(text.substr(1)).has_value();
  if (tokens[at].is_name() || number_in_digits_or_letters(text).value_or(0) < 2) return false;
  if (next.says("steps actions") || (next.is_word() && next.text.starts_with(action))) return true;
  if (tokens[at - 1].is_mark("{") && next.is_mark("}")) return true;
  if (tokens[at - 1].is_mark("([-:|,")) return false;
  return next.is_word()
             ? !next.says("s ms sec secs seconds min minutes") && !next.is_name() && !is_numeral(next)
             : !is_numeral(tokens[at]);
}

bool speaks_of_repeating(const Tokens& tokens, std::size_t at) {
  const Token& token = tokens[at];
  if (token.ends_line() || token.is_name()) return false;
  if (token.says("repeat")) return true;
  if (is_comparison(tokens[at + 1])) return false;
  const auto starts_with_digit = [](std::string_view text) {
    return !text.empty() && is_digit(text.front());
  };
  if (starts_with_digit(after_sign(token.text)) || starts_with_digit(before_sign(token.text))) return true;
  if (token.says("iterations rounds cycles"))
    return number_in_digits_or_letters(tokens[at - 1].text).has_value();
  if (token.says("x ×")) return tokens[at + 1].says("n k") || tokens[at - 1].says("n k");
  if (token.says("time")) return tokens[at - 1].says("more");
  return token.says("twice thrice repeatedly ditto ×n xn") ||
         (token.says("times") && !tokens[at - 1].says("all")) || token.text.ends_with("-times") ||
         token.text.ends_with("-fold");
}

std::vector<Count> mark_counts(Tokens& tokens, const StepResolver& names) {
  std::vector<Count> counts;
  std::vector<std::size_t> brackets;
  std::string_view action;  // The last one on the line, while it lacks objects.
  std::size_t objects = 0;
  std::size_t call_end = 0;
  for (std::size_t at = 0; at < tokens.size(); ++at) {
    const Token& token = tokens[at];
    while (!brackets.empty() && tokens[brackets.back()].partner <= at) brackets.pop_back();
    if (token.partner != 0) brackets.push_back(at);
    if (token.is_action && (action.empty() || !token.is_object)) {
      action = token.text;
      objects = 0;
      if (tokens[at - 1].is_mark("(")) call_end = tokens[at - 1].partner;
      if (tokens[at + 1].is_mark("(") && tokens.is_glued(at + 1)) call_end = tokens[at + 1].partner;
    } else if (std::optional<Count> count = count_at(tokens, at);
               count && (count->is_field() || (action.empty() && at >= call_end))) {
      if (!brackets.empty()) {
        count->opening = brackets.back();
        count->closing = tokens[brackets.back()].partner;
      }
      for (std::size_t part = at; part < count->end; ++part) tokens.demote(part, Token::Kind::mark);
      counts.push_back(*count);
      at = count->end - 1;
      continue;
    } else if (token.is_object) {
      ++objects;
    }
    if (!action.empty() && (token.ends_line() || token.is_mark(")") || names.takes(action, objects)))
      action = {};
  }
  return counts;
}

}  // namespace bdpo2::pddl
