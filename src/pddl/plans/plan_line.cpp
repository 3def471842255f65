#include "pddl/plans/plan_line.h"

#include <algorithm>
#include <array>
#include <iterator>
#include <optional>
#include <utility>

#include "pddl/input_limits.h"
#include "pddl/number.h"

namespace bdpo2::pddl {
namespace {

using Form = Call::Form;

bool any_word_has(const Call& call, std::string_view characters) {
  return std::any_of(call.words.begin(), call.words.end(), [&](std::string_view word) {
    return word.find_first_of(characters) != std::string_view::npos;
  });
}

// Text that explains the step before it.
bool is_remark(std::string_view text) {
  return text.empty() || contains("-:#/|%", text.substr(0, 1));
}

// "g(n)= 1.0" and "h(I):5.0" in a planner's statistics.
bool is_statistic(const Call& call, std::string_view after) {
  return any_word_has(call, "|") || after.starts_with('=') ||
         (after.size() > 1 && after[0] == ':' && is_digit(after[1]));
}

// The "(3)" after a step in Fast Downward's log.
bool is_cost(std::string_view text) {
  return text.starts_with('(') && text.ends_with(')') && is_number(text.substr(1, text.size() - 2));
}

// Words that mark a remark in parentheses: "(it is heavy)", "(cost 2.5)".
bool is_word_of_remarks(std::string_view word) {
  constexpr std::array kWords = {
      "the", "an",  "is",      "are",  "was",   "it",       "its",   "this", "that",    "we",   "to",
      "of",  "in",  "on",      "at",   "for",   "from",     "with",  "and",  "so",      "as",   "no",
      "not", "now", "because", "cost", "costs", "duration", "total", "time", "seconds", "step", "steps"};
  return std::find(kWords.begin(), kWords.end(), word) != kWords.end();
}

// The "|---|:-:|" under a table's header.
bool is_table_rule(std::string_view text) {
  return contains(text, "|") && contains(text, "-") &&
         text.find_first_not_of("|-: \t") == std::string_view::npos;
}

class LineReader {
 public:
  explicit LineReader(const StepResolver& names) : names_(names) {}

  PlanLine read(std::string_view text) const {
    if (is_table_rule(text)) return {LineKind::prose, {}, {}};
    const Label label = take_label(text, names_);
    PlanLine line = read_calls(text, label.counts());
    if (line.kind != LineKind::step && line.kind != LineKind::blank) {
      if (std::optional<PlanLine> inner = read_inside_sentence(text, label)) line = std::move(*inner);
    }
    line.label = label;
    return line;
  }

 private:
  std::size_t objects_in(const Call& call) const {
    return static_cast<std::size_t>(
        std::count_if(call.words.begin() + 1, call.words.end(),
                      [&](std::string_view word) { return names_.is_object(word); }));
  }

  // Whether the names alone show that this is meant as a step, misspelt or not.
  bool resembles_step(const Call& call) const {
    const auto is_variable = [](std::string_view word) { return word.starts_with('?'); };
    if (names_.is_formula(call.words) || std::any_of(call.words.begin(), call.words.end(), is_variable)) {
      return false;
    }
    if (names_.is_action(call.words.front())) return true;
    const std::size_t arguments = call.words.size() - 1;
    if (arguments == 0) return names_.is_near_action(call.words.front());
    return 2 * objects_in(call) >= arguments && !is_number(call.words.front());
  }

  // Whether the call is written as steps are, even if the task has none of its names.
  bool has_step_shape(const Call& call) const {
    const std::string_view name = call.words.front();
    const auto belongs_to_prose = [&](std::string_view word) {
      return !names_.is_object(word) && (is_word_of_remarks(word) || word.starts_with('?') ||
                                         contains(".:!=?", word.substr(word.size() - 1)));
    };
    return !is_digit(name.front()) && name.find_first_of(".:!=") == std::string_view::npos &&
           !names_.is_formula(call.words) &&
           std::none_of(call.words.begin(), call.words.end(), belongs_to_prose);
  }

  bool is_misspelt_step(const Call& call) const {
    return call.words.size() > 1 && has_step_shape(call) && names_.is_near_action(call.words.front());
  }

  LineKind judge_parenthesised(const Call& call, std::string_view after) const {
    const bool annotated = trim(after).starts_with('[');
    skip_filler(after, names_);
    const bool stands_alone = is_remark(after) || after.starts_with('(');
    if (resembles_step(call)) return LineKind::step;
    if (call.form == Form::function && !call.unclosed.empty()) return LineKind::prose;
    if (names_.is_formula(call.words)) {
      return stands_alone && call.unclosed.empty() ? LineKind::atom : LineKind::prose;
    }
    if (call.words.size() > 1 && has_step_shape(call)) {
      if (is_misspelt_step(call) && (stands_alone || call.form == Form::list)) return LineKind::step;
      if (after.empty() || annotated) return LineKind::suspect;
      // Logs have lines such as "Time(s) spent".
      if (call.form == Form::list || call.words.size() > 2) return LineKind::words;
    }
    if (!stands_alone || any_word_has(call, ".:!=") || is_digit(call.words.front().front())) {
      return LineKind::prose;
    }
    if (call.form == Form::list && call.words.size() == 1 && call.unclosed.empty()) return LineKind::step;
    return after.empty() ? LineKind::suspect : LineKind::words;
  }

  LineKind judge_bare(const Call& call, std::string_view after) const {
    const std::size_t arguments = call.words.size() - 1;
    const std::size_t strangers = arguments - objects_in(call);
    const bool ends_sentence = after.starts_with('.') || (after.starts_with(':') && trim(after) == ":");
    const bool has_cost = is_cost(trim(after));
    skip_filler(after, names_);
    if (strangers == 0 && names_.is_action(call.words.front())) {
      if (arguments == 0 && !names_.has_arity(call.words) && !after.empty()) return LineKind::prose;
      std::optional<Call> next = is_remark(after) ? std::nullopt : take_call(after, names_);
      const bool sentence_goes_on =
          next && next->form == Form::bare && !resembles_step(*next) && !is_misspelt_step(*next);
      return sentence_goes_on || (ends_sentence && arguments == 0) ? LineKind::words : LineKind::step;
    }
    if (ends_sentence || any_word_has(call, ":=!")) return LineKind::prose;
    if (has_cost) return LineKind::suspect;
    if (!is_remark(after)) return LineKind::prose;
    const bool one_slip =
        strangers == 0 || (strangers == 1 && (arguments > 1 || names_.has_arity(call.words)));
    return one_slip && resembles_step(call) ? LineKind::suspect : LineKind::words;
  }

  bool is_further_step(const Call& call, std::string_view after, const PlanLine& line) const {
    const Form first_form = line.calls.front().form;
    const bool like_first = call.form == first_form;
    const bool lone_word =
        call.words.size() == 1 && !any_word_has(call, ".:!=") && !names_.is_formula(call.words);
    if (call.form == Form::bare) {
      const bool in_list = first_form != Form::list && (after.starts_with(',') || after.starts_with(']'));
      return (resembles_step(call) && objects_in(call) + 1 == call.words.size()) || (lone_word && in_list) ||
             (like_first && !line.in_sentence && is_misspelt_step(call));
    }
    if (resembles_step(call) || is_misspelt_step(call)) return true;
    if (like_first && (lone_word || call.form == Form::function)) return true;
    return !line.in_sentence && (like_first || call.form == Form::function) && has_step_shape(call);
  }

  // The calls after the first on a line of steps; what is left of `text` is no step.
  void take_further_calls(std::string_view& text, PlanLine& line) const {
    std::vector<Call> doubtful;  // Remarks at the end of the line, but steps if another step follows.
    for (skip_filler(text, names_); !is_remark(text) && line.calls.size() <= kMaxPlanSteps;
         skip_filler(text, names_)) {
      std::string_view rest = text;
      take_label(rest, names_);
      skip_filler(rest, names_);
      std::optional<Call> call = take_call(rest, names_);
      if (!call) {
        text = rest;
        return;
      }
      if (is_further_step(*call, rest, line)) {
        std::move(doubtful.begin(), doubtful.end(), std::back_inserter(line.calls));
        doubtful.clear();
        line.calls.push_back(std::move(*call));
      } else if (call->form == Form::bare) {
        line.in_sentence = true;
        doubtful.clear();
      } else if (!line.in_sentence && call->form == line.calls.front().form &&
                 !is_digit(call->words.front().front()) && !is_number(call->words.back()) &&
                 doubtful.size() <= kMaxPlanSteps) {
        doubtful.push_back(std::move(*call));
      }
      text = rest;
    }
  }

  PlanLine read_calls(std::string_view text, bool numbered) const {
    PlanLine line;
    const bool bracketed = trim(text).starts_with('[');
    skip_filler(text, names_);
    if (text.empty()) return line;
    line.kind = LineKind::prose;
    std::optional<Call> first = take_call(text, names_);
    if (!first || is_statistic(*first, text)) return line;
    take_argument_cells(text, names_, *first);
    line.kind = first->form == Form::bare ? judge_bare(*first, text) : judge_parenthesised(*first, text);
    // A numbered line among numbered steps is a step, whatever it says.
    if (line.kind == LineKind::prose && numbered) line.kind = LineKind::words;
    const bool may_head_list = first->form != Form::bare || bracketed || resembles_step(*first);
    line.calls.push_back(std::move(*first));
    if (line.kind == LineKind::prose && !may_head_list) return line;
    take_further_calls(text, line);
    const bool lists_steps =
        !line.in_sentence && std::any_of(line.calls.begin() + 1, line.calls.end(),
                                         [&](const Call& call) { return resembles_step(call); });
    if (lists_steps && may_head_list && line.calls.front().unclosed.empty() &&
        !names_.is_formula(line.calls.front().words)) {
      line.kind = LineKind::step;
    }
    return line;
  }

  // Where the first call that resembles a step starts.
  std::size_t find_call(std::string_view text) const {
    for (std::size_t opening = text.find('('); opening != std::string_view::npos;
         opening = text.find('(', opening + 1)) {
      const std::size_t name = opening == 0 ? 0 : text.find_last_of(" \t[]()`*\"',:", opening - 1) + 1;
      std::string_view rest = text.substr(name);
      const std::optional<Call> call = take_call(rest, names_);
      if (!call || !call->unclosed.empty() || is_statistic(*call, rest) || !resembles_step(*call)) continue;
      const bool only_objects = objects_in(*call) + 1 == call->words.size();
      const bool is_action = names_.is_action(call->words.front());
      if (is_action ? only_objects || objects_in(*call) > 0 : only_objects && call->words.size() > 1) {
        return name;
      }
    }
    return std::string_view::npos;
  }

  // "Plan: (a) (b)" and "3. Fetch the barrow with (wheel a b)".
  std::optional<PlanLine> read_inside_sentence(std::string_view text, Label label) const {
    const std::size_t start = find_call(text);
    if (start == std::string_view::npos) return {};
    const std::size_t colon = text.find_first_of(":=");
    PlanLine line = colon < start ? read_calls(text.substr(colon + 1), false) : PlanLine{};
    if (line.kind != LineKind::step) line = read_calls(text.substr(start), false);
    if (line.in_sentence && !label.counts()) line.kind = LineKind::mention;
    line.in_sentence = true;
    return line;
  }

  const StepResolver& names_;
};

}  // namespace

PlanLine read_plan_line(std::string_view text, const StepResolver& names) {
  return LineReader(names).read(text);
}

}  // namespace bdpo2::pddl
