#include "pddl/plans/plan_tokens.h"

#include <algorithm>
#include <charconv>
#include <utility>

#include "pddl/input_limits.h"
#include "pddl/number.h"

namespace bdpo2::pddl {
namespace {

// A longer call is cut here; it still has too many arguments for any action.
constexpr std::size_t kMaxWords = kMaxVariablesInScope + 2;
// Brackets such as "[0.001]" and "[t=0.01s, 9 KB]" are short, so the search for their end can be.
constexpr std::size_t kMaxBracketLength = 80;

void skip_any(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
}

bool skip(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  if (found) text.remove_prefix(prefix.size());
  return found;
}

std::string_view take_until(std::string_view& text, std::string_view characters) {
  const std::string_view taken = text.substr(0, text.find_first_of(characters));
  text.remove_prefix(taken.size());
  return taken;
}

bool starts_with_any(std::string_view text, std::string_view characters) {
  return !text.empty() && characters.find(text.front()) != std::string_view::npos;
}

// A duration, a cost or a log's clock, as opposed to a list of steps.
bool skip_annotation(std::string_view& text) {
  if (!text.starts_with('[')) return false;
  std::string_view rest = text.substr(1, kMaxBracketLength);
  const std::string_view inside = trim(take_until(rest, "]("));
  const bool is_annotation =
      starts_with_any(inside, "0123456789") || inside.find_first_of(":=") != std::string_view::npos;
  if (!is_annotation || rest.starts_with('(')) return false;
  text.remove_prefix(static_cast<std::size_t>(rest.data() - text.data()));
  return true;
}

// The "(" or "(plan" around a whole plan.
bool skip_wrapper(std::string_view& text, const StepResolver& names) {
  std::string_view rest = text;
  if (!skip(rest, "(")) return false;
  if (!skip(rest, ":plan") && !names.is_action("plan")) skip(rest, "plan");
  skip_any(rest, " \t");
  if (!rest.empty() && !starts_with_any(rest, "()")) return false;
  text = rest;
  return true;
}

std::optional<Label> take_number(std::string_view& text, const StepResolver& names) {
  std::string_view rest = text;
  const bool enclosed = skip(rest, "(") || skip(rest, "[");
  std::string_view title;
  for (const std::string_view word : {"step", "action", "time", "t"}) {
    if (title.empty() && skip(rest, word)) title = word;
  }
  // "t1" and "action7" may be names; only a colon makes them labels.
  const bool like_name = !title.empty() && !starts_with_any(rest, " \t#=");
  skip_any(rest, " \t#=");
  if (!starts_with_any(rest, "0123456789")) return {};
  Label label{Label::Kind::number};
  const char* end = std::from_chars(rest.data(), rest.data() + rest.size(), label.value).ptr;
  rest.remove_prefix(static_cast<std::size_t>(end - rest.data()));
  const bool dotted = end[-1] == '.';
  if (!dotted && !rest.empty() && !starts_with_any(rest, " \t:.,()]|*")) return {};
  skip_any(rest, " \t*");
  const bool punctuated = dotted || starts_with_any(rest, ":.,)]|-");
  if (like_name && (enclosed || !rest.starts_with(':'))) return {};
  if (enclosed && (names.is_action(title) || !starts_with_any(rest, ")]"))) return {};
  if (!punctuated && names.is_action(title)) return {};
  if (rest.starts_with(':') && title != "step" && title != "action") label.kind = Label::Kind::stamp;
  if (!punctuated && title.empty()) label.kind = Label::Kind::bullet;
  skip_any(rest, " \t:.,)]|-");
  text = rest;
  return label;
}

// Commas and quotes separate words, unless they belong to a declared name.
void add_words(std::string_view text, const StepResolver& names, Words& words) {
  for (std::string_view word = take_word(text); !word.empty() && words.size() < kMaxWords;
       word = take_word(text)) {
    if (names.is_object(word) || names.is_action(word)) {
      words.push_back(word);
      continue;
    }
    constexpr std::string_view kSeparators = ",\"'`*";
    for (skip_any(word, kSeparators); !word.empty() && words.size() < kMaxWords;
         skip_any(word, kSeparators)) {
      words.push_back(take_until(word, kSeparators));
    }
  }
}

void take_parenthesised(std::string_view& text, const StepResolver& names, Call& call) {
  const std::string_view opening = text.substr(0, 1);
  text.remove_prefix(1);
  add_words(take_until(text, "()"), names, call.words);
  if (!skip(text, ")")) call.unclosed = opening;
}

// Tells "move (a, b)" from "stop (1)", a cost in Fast Downward's log, and from "stop (at last)".
bool starts_with_arguments(std::string_view text, const StepResolver& names) {
  const std::string_view whole = text;
  Call call;
  take_parenthesised(text, names, call);
  if (call.words.size() == 1 && is_number(call.words.front())) return false;
  const auto is_object = [&](std::string_view word) { return names.is_object(word); };
  const auto objects = std::count_if(call.words.begin(), call.words.end(), is_object);
  const bool has_commas = contains(whole.substr(0, whole.size() - text.size()), ",");
  return (has_commas ? 2 * objects : objects) >= std::ssize(call.words);
}

constexpr std::string_view kBareWordEnds = " \t,()[]|\"'`*";

void take_bare_arguments(std::string_view& text, const StepResolver& names, Words& words) {
  while (words.size() < kMaxWords) {
    std::string_view rest = text;
    skip_any(rest, " \t");
    const bool after_comma = skip(rest, ",");
    const bool spaced = starts_with_any(rest, " \t");
    skip_any(rest, " \t");
    const std::string_view word = take_until(rest, kBareWordEnds);
    if (word.empty() || starts_with_any(word, "-#/") || word == "→") break;
    if (after_comma &&
        (names.is_action(word) || rest.starts_with('(') || (spaced && !names.is_object(word)))) {
      break;
    }
    words.push_back(word);
    text = rest;
  }
  // A full stop or colon at the end is punctuation.
  std::string_view& last = words.back();
  if (last.size() > 1 && (last.back() == '.' || last.back() == ':') && !names.is_object(last) &&
      !names.is_action(last)) {
    last.remove_suffix(1);
    text = {text.data() - 1, text.size() + 1};
  }
}

}  // namespace

Label take_label(std::string_view& text, const StepResolver& names) {
  Label label;
  skip_any(text, " \t>|");
  for (const std::string_view bullet : {"- ", "-\t", "* ", "+ ", "•", "[ ]", "[x]"}) {
    if (skip(text, bullet)) label.kind = Label::Kind::bullet;
  }
  skip_any(text, " \t*#`");
  return take_number(text, names).value_or(label);
}

void skip_filler(std::string_view& text, const StepResolver& names) {
  const auto skip_word = [&](std::string_view word) {
    return text.starts_with(word) && (text == word || starts_with_any(text.substr(word.size()), " ,")) &&
           !names.is_action(word) && skip(text, word);
  };
  for (std::size_t size = 0; size != text.size();) {
    size = text.size();
    skip_any(text, " \t,.`*\"'])}{");
    if (skip_annotation(text) || skip(text, "[") || skip(text, "->") || skip(text, "→") ||
        skip_wrapper(text, names)) {
      continue;
    }
    if (!skip_word("then")) skip_word("and");
  }
}

std::optional<Call> take_call(std::string_view& text, const StepResolver& names) {
  Call call;
  std::string_view rest = text;
  if (rest.starts_with('(')) {
    call.form = Call::Form::list;
    take_parenthesised(rest, names, call);
  } else if (const std::string_view name = take_until(rest, kBareWordEnds); !name.empty()) {
    call.words.push_back(name);
    std::string_view spaced = rest;
    skip_any(spaced, " \t");
    if (rest.starts_with('(') ||
        (spaced.starts_with('(') && !name.ends_with(':') && starts_with_arguments(spaced, names))) {
      call.form = Call::Form::function;
      rest = spaced;
      take_parenthesised(rest, names, call);
    } else {
      take_bare_arguments(rest, names, call.words);
    }
  }
  if (call.words.empty()) return {};
  text = rest;
  return call;
}

void take_argument_cells(std::string_view& text, const StepResolver& names, Call& call) {
  if (call.form != Call::Form::bare || call.words.size() > 1) return;
  while (!names.has_arity(call.words)) {
    std::string_view rest = text;
    skip_any(rest, " \t`*");
    if (!skip(rest, "|")) return;
    std::string_view cell = take_until(rest, "|");
    skip_any(cell, " \t`*([");
    Words words = call.words;
    add_words(take_until(cell, ")]"), names, words);
    const auto added = std::ssize(words) - std::ssize(call.words);
    const auto objects = std::count_if(words.end() - added, words.end(),
                                       [&](std::string_view word) { return names.is_object(word); });
    const bool lists_arguments =
        contains(text.substr(0, text.size() - rest.size()), ",") && names.has_arity(words);
    if (added == 0 || (2 * objects < added && !lists_arguments)) return;
    call.words = std::move(words);
    text = rest;
  }
}

}  // namespace bdpo2::pddl
