#include "pddl/plans/phrases.h"

#include <algorithm>
#include <iterator>
#include <span>
#include <utility>

#include "pddl/input_limits.h"
#include "pddl/number.h"

namespace bdpo2::pddl {
namespace {

using Likeness = Phrase::Likeness;

constexpr std::string_view kHeadingWords = "plan plans solution step steps action actions define done end";
constexpr std::string_view kEnglishWords =
    "the an is are was it its this that we to of in on at for from via with into onto off up out by and so "
    "as no not now because "
    "cost costs duration total time seconds";
// These link arguments even in a task that has an object of the same name.
constexpr std::string_view kPlainLinks = "from to with at in on into onto by via";
constexpr std::string_view kOtherLinks =
    "the an of off out up down for using over under underneath beneath below above through toward towards "
    "between among inside outside within near beside behind upon atop top across along around against past "
    "aboard carrying holding located starting ending heading going leaving arriving";
// A longer run of words is cut here; it still has too many arguments for any action.
constexpr std::size_t kMaxBareWords = kMaxVariablesInScope + 2;
// Marks and keys between two arguments of a step.
constexpr std::size_t kMaxTokensBetween = 24;

// What parts an argument from the word before it.
enum class Distance {
  blank,
  comma,      // or quotes
  structure,  // brackets, keys, the bars of a table
  far         // other marks, line ends
};

struct Argument {
  std::size_t at = 0;
  Distance distance = Distance::blank;
  std::string_view key;
};

class PhraseReader {
 public:
  PhraseReader(const Tokens& tokens, const StepResolver& names, std::size_t end)
      : tokens_(tokens), names_(names), end_(end) {}

  std::optional<Phrase> take(std::size_t& at) const {
    const std::size_t start = at;
    std::optional<Phrase> phrase;
    if (tokens_[at].is_mark("(") && holds_one_call(at) && !holds_record(at)) {
      phrase = take_parenthesised(at, Phrase::Form::list);
    } else if (tokens_[at].is_word() && !is_connective(tokens_[at]) && !is_mere_value(tokens_[at])) {
      phrase = has_argument_list(at) ? take_parenthesised(at, Phrase::Form::function) : take_bare(at, true);
    }
    if (!phrase) return {};
    phrase->follows_word = tokens_[start].is_word() && start > 0 && tokens_[start - 1].is_word() &&
                           !tokens_[start - 1].is_name() && !is_connective(tokens_[start - 1]) &&
                           !is_mere_value(tokens_[start - 1]);
    phrase->first_token = start;
    phrase->end_token = at;
    phrase->ends_sentence = tokens_[at].is_mark(".!?");
    return phrase;
  }

 private:
  // Not a parenthesis around other brackets, strings or steps, nor one around a mere number.
  bool holds_one_call(std::size_t opening, bool allows_quotes = false) const {
    const std::size_t closing = tokens_[opening].partner;
    bool has_word = allows_quotes;
    bool is_parted = false;
    for (std::size_t at = opening + 1; closing == 0 || at < closing; ++at) {
      const Token& token = tokens_[at];
      if (closing == 0 && (token.ends_line() || token.is_mark("()[]{}\"'"))) break;
      if (token.is_mark("([{") || (token.is_quote() && !allows_quotes) || token.partner != 0) return false;
      if (token.is_action && !token.is_object && is_parted) return false;
      is_parted = is_parted || token.is_mark(",") || (has_word && token.ends_line());
      has_word = has_word || (token.is_word() && !is_mere_value(token));
    }
    return has_word;
  }

  // "occurs(stop, 3)"
  bool holds_record(std::size_t opening) const {
    return tokens_.is_glued(opening) && tokens_[opening - 1].is_word() && tokens_[opening + 2].is_mark(",");
  }

  // Tells "move(a, b)" from "Action('move a b')".
  bool has_argument_list(std::size_t name) const {
    if (!tokens_[name + 1].is_mark("(") || !tokens_.is_glued(name + 1) || !holds_one_call(name + 1, true))
      return false;
    if (tokens_[name].is_action) return true;
    std::size_t first = name + 2;
    if (is_key(first)) first += 2;
    if (tokens_[first].is_quote()) return tokens_[first + 1].is_object && !tokens_[first + 1].is_action;
    return !tokens_[first].is_action || tokens_[first].is_object;
  }

  // Of an argument: "to=b", "to: b", "'to': 'b'". But "b:town" is an object and its type.
  bool is_key(std::size_t at) const {
    if (!tokens_[at].is_word()) return false;
    if (tokens_[at + 1].is_mark("=") || (tokens_[at + 1].is_quote() && tokens_[at + 2].is_mark(":")))
      return true;
    return tokens_[at + 1].is_mark(":") && !tokens_[at].is_name() &&
           (!tokens_.is_glued(at + 2) || !tokens_[at + 2].is_word() || tokens_[at + 2].is_object);
  }

  // Moves past an argument and its type: "b:town", and in parentheses also "b - town".
  void take_argument(std::size_t& at, Phrase& phrase) const {
    phrase.words.push_back(tokens_[at++].text);
    if (!tokens_[at].is_mark(":-") || !tokens_[at + 1].is_word()) return;
    const bool is_glued = tokens_[at].is_mark(":") && tokens_.is_glued(at) && tokens_.is_glued(at + 1);
    if (is_glued || (!phrase.is_bare() && names_.is_type(tokens_[at + 1].text))) at += 2;
  }

  Phrase take_parenthesised(std::size_t& at, Phrase::Form form) const {
    Phrase phrase;
    phrase.form = form;
    if (form == Phrase::Form::function) phrase.words.push_back(tokens_[at++].text);
    const Token& opening = tokens_[at++];
    Words keys;
    bool is_punctuated = false;
    while (opening.partner != 0 ? at < opening.partner
                                : !tokens_[at].ends_line() && !tokens_[at].is_mark("()[]{}\"'")) {
      if (!tokens_[at].is_word()) {
        is_punctuated = is_punctuated || (keys.empty() && tokens_[at].is_mark(".:!?="));
        ++at;
      } else if (phrase.words.empty()) {
        phrase.words.push_back(tokens_[at++].text);
      } else if (is_key(at)) {
        keys.push_back(tokens_[at++].text);
      } else if (!tokens_[at].is_object && tokens_[at + 1].is_object && names_.is_type(tokens_[at].text)) {
        ++at;
      } else {
        take_argument(at, phrase);
      }
    }
    if (opening.partner == 0) {
      phrase.fault = {opening.text, "unbalanced parenthesis: expected ')' after the step's objects", true};
    } else {
      at = opening.partner + 1;
    }
    judge(phrase, keys);
    // "h(n = s_0)=3.0" states a value.
    const bool has_value =
        tokens_[at].is_mark("=:") && is_mere_value(tokens_[at + 1]) && form == Phrase::Form::function;
    if (has_value && !phrase.has_action) phrase.likeness = Likeness::prose;
    if (is_punctuated && phrase.likeness < Likeness::atom) phrase.likeness = Likeness::prose;
    return phrase;
  }

  std::optional<Argument> find_argument(std::size_t from, bool skips_keys) const {
    Argument argument;
    const auto widen = [&](Distance distance) { argument.distance = std::max(argument.distance, distance); };
    for (std::size_t at = from; at < std::min(end_, from + kMaxTokensBetween); ++at) {
      const Token& token = tokens_[at];
      const bool is_parted = argument.distance != Distance::blank;
      if (skips_keys && is_key(at) && (is_parted || tokens_[at + 1].is_mark("="))) {
        argument.key = token.text;
        at += tokens_[at + 1].is_quote() ? 2 : 1;
        widen(Distance::structure);
      } else if (token.is_word() &&
                 (token.is_name() || !is_parted || !(is_mere_value(token) || names_.is_type(token.text)))) {
        argument.at = at;
        return argument;
      } else if (token.kind == Token::Kind::line_end) {
        if (tokens_[at + 1].kind == Token::Kind::line_end) break;
        widen(end_ < tokens_.size() && tokens_[end_].is_mark(")]}") ? Distance::comma : Distance::far);
      } else if (token.ends_line()) {
        break;
      } else if (token.kind != Token::Kind::margin) {
        widen(token.is_mark(",\"'`*") ? Distance::comma
              : token.is_mark("([{|") ? Distance::structure
                                      : Distance::far);
      }
    }
    return {};
  }

  // An action takes the objects that it lacks from wherever they stand.
  bool belongs_to(const Phrase& phrase, const Token& head, const Argument& next, bool looks_ahead) const {
    const Token& word = tokens_[next.at];
    const auto count = static_cast<std::size_t>(
        std::count_if(phrase.words.begin() + 1, phrase.words.end(),
                      [&](std::string_view each) { return !head.is_action || !is_link(each); }));
    const bool is_whole = head.is_action && names_.takes(head.text, count);
    const bool lacks = head.is_action && !is_whole && names_.takes_more_than(head.text, count);
    if (word.is_object && lacks) return true;
    if (is_connective(word)) return false;
    if (next.distance != Distance::blank) {
      if (word.is_action || has_argument_list(next.at)) return false;
      if (!word.is_object) return lacks && next.distance != Distance::far;
      return next.distance <= (head.is_action ? Distance::comma : Distance::structure);
    }
    if (is_whole && (word.is_action || (!word.is_object && is_mere_value(word)))) return false;
    if (!word.is_object && has_argument_list(next.at)) return false;
    if (!word.is_action || !looks_ahead) return true;
    std::size_t at = next.at;
    const Phrase later = take_bare(at, false);
    return later.likeness != Likeness::exact || later.words.size() == 1;
  }

  // "van load" or "van: load", where the van is no other step's argument.
  bool follows_agent(std::size_t action) const {
    const std::size_t agent = action - (tokens_[action - 1].is_mark(":") ? 2 : 1);
    return tokens_[agent].is_object && !is_mere_value(tokens_[agent]) && !tokens_[agent - 1].is_name();
  }

  Phrase take_bare(std::size_t& at, bool looks_ahead) const {
    const std::size_t start = at;
    const Token& head = tokens_[at++];
    Phrase phrase;
    phrase.words.push_back(head.text);
    Words keys;
    while (phrase.words.size() < kMaxBareWords) {
      const std::optional<Argument> next = find_argument(at, head.is_action);
      if (!next || !belongs_to(phrase, head, *next, looks_ahead)) break;
      if (next->distance == Distance::far && follows_agent(start) &&
          names_.takes(head.text, phrase.words.size()))
        break;
      if (!next->key.empty()) keys.push_back(next->key);
      at = next->at;
      take_argument(at, phrase);
    }
    judge(phrase, keys);
    const auto is_colon = [&](std::size_t index) {
      return tokens_[index + (tokens_[index].is_quote() ? 1 : 0)].is_mark(":=");
    };
    phrase.is_key = phrase.likeness == Likeness::exact
                        ? is_colon(start + 1)
                        : is_colon(at) || (tokens_[at].is_mark("(") && tokens_.is_glued(at));
    return phrase;
  }

  bool is_link(std::string_view word) const {
    return !names_.is_object(word) &&
           (is_among(word, kPlainLinks) || is_among(word, kOtherLinks) || names_.is_type(word));
  }

  // A link that is a parameter's name, as "to" is of "?to", gives the object after it that parameter's place.
  Words without_links(const Words& words, bool drops_objects) const {
    Words step{words.front()};
    Words keys;
    std::string_view key;
    for (const std::string_view& word : std::span(words).subspan(1)) {
      const bool is_plain = is_among(word, kPlainLinks);
      if (&word != &words.back() && (is_link(word) || (drops_objects && is_plain && key.empty()))) {
        if (is_plain) key = word;
      } else {
        step.push_back(word);
        keys.push_back(std::exchange(key, {}));
      }
    }
    if (step.size() == words.size()) return step;
    names_.order_by_keys(step, keys);
    names_.order_by_types(step);
    return step;
  }

  void judge_without_links(Phrase& phrase) const {
    for (const bool drops_objects : {true, false}) {
      Phrase step;
      step.form = phrase.form;
      step.words = without_links(phrase.words, drops_objects);
      if (step.words.size() == phrase.words.size()) return;
      judge_words(step);
      if (step.has_action && step.likeness == Likeness::unknown) step.likeness = Likeness::slip;
      if (step.likeness < std::max(Likeness::slip, phrase.unlinked_likeness) || !step.has_object) continue;
      phrase.unlinked = std::move(step.words);
      phrase.unlinked_likeness = step.likeness;
    }
  }

  // Multi-agent planners write the first argument before the action: "(van load box)".
  void put_agent_after_action(Phrase& phrase) const {
    Words& words = phrase.words;
    if (words.size() < 2 || names_.is_action(words[0]) || !names_.is_object(words[0]) ||
        names_.starts_formula(words[0]))
      return;
    const auto objects =
        static_cast<std::size_t>(std::count_if(words.begin(), words.end(),
                                               [&](std::string_view word) { return !is_link(word); })) -
        1;
    if (objects > 1 && words[2] == words[0] && names_.takes(words[1], objects - 1)) {
      words.erase(words.begin());
    } else if (names_.takes(words[1], objects) ||
               (phrase.form == Phrase::Form::list && !names_.is_object(words[1]) &&
                names_.is_near_action(words[1]))) {
      std::swap(words[0], words[1]);
    }
  }

  void judge(Phrase& phrase, const Words& keys) const {
    put_agent_after_action(phrase);
    if (!keys.empty()) names_.order_by_keys(phrase.words, keys);
    judge_words(phrase);
    if (phrase.likeness != Likeness::exact && phrase.has_object) judge_without_links(phrase);
  }

  void judge_words(Phrase& phrase) const {
    const std::string_view head = phrase.words.front();
    const std::size_t arguments = phrase.words.size() - 1;
    Words strangers;
    std::copy_if(phrase.words.begin() + 1, phrase.words.end(), std::back_inserter(strangers),
                 [&](std::string_view word) { return !names_.is_object(word); });
    phrase.has_action = names_.is_action(head);
    phrase.has_object = strangers.size() < arguments;
    if (strangers.empty() && names_.takes(head, arguments)) {
      phrase.likeness = Likeness::exact;
      return;
    }
    const auto any_among = [&](std::string_view words) {
      return std::any_of(strangers.begin(), strangers.end(),
                         [&](std::string_view word) { return is_among(word, words); });
    };
    const bool has_variable = std::any_of(strangers.begin(), strangers.end(),
                                          [](std::string_view word) { return word.starts_with('?'); });
    const bool starts_as_prose =
        is_among(head, kEnglishWords) || is_among(head, kHeadingWords) || is_number(head);
    const bool is_long = !phrase.has_action && strangers.size() > 1 && arguments > names_.most_arguments();
    const bool is_wordy = any_among(kEnglishWords) || any_among(kHeadingWords) || is_long;
    phrase.is_heading = !phrase.has_action &&
                        (any_among(kHeadingWords) || (is_among(head, kHeadingWords) && !phrase.has_object));
    if (names_.starts_formula(head) && !is_wordy && !has_variable) {
      phrase.likeness = Likeness::atom;
    } else if (has_variable || (starts_as_prose && !phrase.has_action)) {
      phrase.likeness = Likeness::prose;
    } else if (is_wordy) {
      phrase.likeness = Likeness::wordy;
    } else if (is_slip(phrase, strangers.size())) {
      phrase.likeness = Likeness::slip;
    }
  }

  // Without parentheses it takes more to tell a step from a sentence.
  bool is_slip(const Phrase& phrase, std::size_t strangers) const {
    const std::string_view head = phrase.words.front();
    const std::size_t arguments = phrase.words.size() - 1;
    if (phrase.has_action) {
      return !phrase.is_bare() || strangers == 0 ||
             (strangers == 1 && (arguments > 1 || names_.takes(head, arguments)));
    }
    if (names_.is_object(head)) return false;
    if (arguments > 0 && strangers <= (phrase.is_bare() ? 0 : arguments / 2)) return true;
    return (arguments == 0 || !phrase.is_bare()) && names_.is_near_action(head);
  }

  const Tokens& tokens_;
  const StepResolver& names_;
  std::size_t end_;
};

}  // namespace

bool is_connective(const Token& token) {
  return token.is_word() && !token.is_name() && is_among(token.text, "then and first next finally");
}

bool is_mere_value(const Token& token) {
  if (!token.is_word() || token.is_action) return false;
  const std::string_view text = token.text;
  if (!is_digit(text.front())) return !token.is_object && is_among(text, "none null true false");
  const std::size_t other = text.find_first_not_of("0123456789");
  return other == std::string_view::npos || text[other] == '.' || text[other] == ':' || text[other] == '%';
}

std::optional<Phrase> take_phrase(const Tokens& tokens, const StepResolver& names, std::size_t& at,
                                  std::size_t end) {
  return PhraseReader(tokens, names, end).take(at);
}

}  // namespace bdpo2::pddl
