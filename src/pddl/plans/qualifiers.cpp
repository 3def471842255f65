#include "pddl/plans/qualifiers.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "pddl/input_limits.h"
#include "pddl/plans/loops.h"

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kUnclearStep =
    "this leaves open whether or when the step is done; list only the steps to do, in their order, and start "
    "a remark with ';'";
constexpr std::string_view kCountInComment =
    "a count in a comment may or may not be meant; put it before the comment, or remove it";
constexpr std::string_view kStepInComment =
    "this ';' may part two steps or start a comment; put each step on its own line, or a blank before the "
    "';'";
constexpr std::string_view kWithdrawals =
    "skip skipped cancel cancelled canceled omit omitted ignore ignored undo undone optional optionally "
    "maybe ❌ ✗";

// Reads what stands on the lines of the steps.
class QualifierReader {
 public:
  QualifierReader(Surroundings& text, const StepResolver& names, Document& document)
      : text_(text), tokens_(text.tokens), steps_(text.steps), names_(names), document_(document) {}

  void read() {
    for (Count& count : text_.counts) {
      if (count.is_field()) read_field(count);
    }
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      read_line_of(index);
      read_range(index);
      check_bare_numbers(index);
    }
  }

 private:
  void repeat(Phrase& step, std::size_t times, std::size_t at) const {
    if (times == 0 || step.times != 1) return text_.blame(step, at, kUnclearRepetition);
    step.times = times;
  }

  bool is_in_count(std::size_t at) const {
    const std::span<const Count> earlier = text_.counts_in({0, at + 1});
    return !earlier.empty() && earlier.back().end > at;
  }

  // Opening brackets less closing ones.
  int balance(Stretch stretch) const {
    int depth = 0;
    for (std::size_t at = stretch.first; at < stretch.end; ++at) {
      depth += static_cast<int>(tokens_[at].is_mark("([{")) - static_cast<int>(tokens_[at].is_mark(")]}"));
    }
    return depth;
  }

  // A field belongs to the record around it. The "count" of a record with several steps is their number.
  void read_field(Count& count) {
    const auto first = std::partition_point(
        steps_.begin(), steps_.end(), [&](const Phrase* step) { return step->end_token <= count.opening; });
    const auto end = std::partition_point(
        first, steps_.end(), [&](const Phrase* step) { return step->first_token < count.closing; });
    if (first == end) {
      count.is_read = tokens_[count.opening].is_mark("{") && count.closing != 0;
      return;
    }
    count.is_read = true;
    if (end - first == 1) return repeat(**first, count.times, count.first);
    if (count.form != Count::Form::total) text_.blame(**first, count.first, kUnclearRepetition);
  }

  void read_line_of(std::size_t index) {
    Phrase& step = *steps_[index];
    const Stretch before = text_.last_line_of(text_.gap_before(index));
    Stretch after = text_.first_line_of(text_.gap_after(index));
    const bool is_first = index == 0 || before.first > text_.gap_before(index).first;
    const bool is_last = after.end < text_.gap_after(index).end;
    after.end = cut_comment(step, after);
    const bool is_alone = is_first && is_last && balance({before.first, after.end}) == 0;

    for (Count& count : text_.counts_in({is_first ? before.first : step.first_token, after.end})) {
      if (step.fault || count.is_read || text_.is_in_other_field(count.first, step)) continue;
      count.is_read = true;
      if (belongs_to(count, step, is_alone) && !is_tally(count, index)) {
        repeat(step, count.times, count.first);
      } else {
        text_.blame(step, count.first, kUnclearRepetition);
      }
    }
    if (is_first) check_words(step, before);
    check_words(step, after);
    check_word_before(step, before);
    check_word_after(step, after, is_last);
  }

  // Returns where the line's comment starts.
  std::size_t cut_comment(Phrase& step, Stretch after) {
    const auto starts_comment = [&](std::size_t at) {
      return tokens_.starts_comment(at) && !is_mere_value(tokens_[at + 1]);
    };
    const std::size_t start = text_.find(after, starts_comment).value_or(after.end);
    const bool has_semicolon = start == after.end && tokens_[start].kind == Token::Kind::comment;
    if (!has_semicolon && start == after.end) return start;
    const std::string_view text =
        has_semicolon ? tokens_[start].text
                      : std::string_view(tokens_[start].text.data(), tokens_[after.end].text.data());
    const Tokens comment(document_, text.substr(std::min(text.find_first_not_of(";#%/"), text.size())),
                         names_);
    std::size_t at = 0;
    if (start == step.end_token && has_semicolon && tokens_.is_glued(start)) {
      const std::optional<Phrase> next = take_phrase(comment, names_, at, comment.size());
      if (next && next->likeness == Phrase::Likeness::exact && next->has_form_of(step) &&
          comment[at].ends_line())
        text_.blame(step, start, kStepInComment);
      at = 0;
    }
    while (comment[at].says(kFillers) || comment[at].is_mark("([")) ++at;
    const std::optional<Count> count = count_at(comment, at);
    if (count && count->times != 1 && count->form != Count::Form::total && !comment[count->end].is_word())
      text_.blame(step, start, kCountInComment);
    return start;
  }

  bool belongs_to(const Count& count, const Phrase& step, bool is_alone) const {
    const auto is_other_word = [&](std::size_t at) {
      const bool is_duration = is_mere_value(tokens_[at]) && tokens_[at + 1].is_mark(")]");
      return tokens_[at].is_word() && !tokens_[at].says(kFillers) && !is_duration;
    };
    if (count.form == Count::Form::total) return false;
    if (count.end <= step.first_token) {
      const Token& before = tokens_[count.first - 1];
      const bool is_in_number =
          before.is_mark(",./-") && tokens_.is_glued(count.first) && is_mere_value(tokens_[count.first - 2]);
      return is_alone && !is_in_number && !is_other_word(count.first - 1) &&
             !text_.find({count.end, step.first_token}, is_other_word);
    }
    const Token& next = tokens_[count.end];
    const Stretch between{step.end_token, count.first};
    if (text_.find(between, is_other_word) ||
        (tokens_.is_glued(count.end + 1) && next.is_mark(",*=") && is_mere_value(tokens_[count.end + 1])))
      return false;
    const bool ends_item = next.is_mark(",") || is_connective(next);
    if (next.is_word() && !next.is_action && !ends_item && !next.says("in to so until total altogether"))
      return false;
    const bool is_attached =
        !text_.find(between, [&](std::size_t at) { return !tokens_[at].is_mark("([`*"); });
    return is_alone || (is_attached && (count.form == Count::Form::factor || ends_item || next.is_quote()));
  }

  // "(pour) 1x", "(pour) 2x" and "(pour) 3x" may be three steps or six.
  bool is_tally(const Count& count, std::size_t index) const {
    return index > 0 && steps_[index - 1]->words == steps_[index]->words &&
           steps_[index - 1]->times + 1 == count.times;
  }

  void check_words(Phrase& step, Stretch stretch) const {
    for (std::size_t at = stretch.first; at < stretch.end; ++at) {
      const Token& token = tokens_[at];
      const bool is_read = (token.says("repeat") && step.times > 1) || is_in_count(at);
      const bool is_field = tokens_.is_key(at) && (token.in_string || tokens_[at + 1].is_mark("="));
      // Latin-1's multiplication sign.
      const bool may_be_sign = token.text.starts_with(kUndecoded) &&
                               (is_digit(token.text.back()) || is_mere_value(tokens_[at + 1]));
      if (may_be_sign) document_.check_decoded(token.text);
      if (speaks_of_repeating(tokens_, at) && !is_read && !is_field && !text_.is_in_other_field(at, step))
        text_.blame(step, at, kUnclearRepetition);
      if (token.text.starts_with("~~") && (at + 1 == step.first_token || at == step.end_token))
        text_.blame(step, at, kUnclearStep);
    }
  }

  // "do not (a)", "if it rains, (a)"
  void check_word_before(Phrase& step, Stretch before) const {
    const std::optional<std::size_t> first =
        text_.find(before, [&](std::size_t at) { return text_.is_text(at) && !tokens_[at].says(kFillers); });
    if (!first || text_.is_in_other_field(*first, step)) return;
    std::size_t last = before.end - 1;
    while (!text_.is_text(last) || (last > *first && tokens_[last].says(kFillers))) --last;
    if (text_.is_in_other_field(last, step) || (tokens_[last].in_string && tokens_.is_key(last))) return;
    if (tokens_[last].says(kWithdrawals) || tokens_[last].says("not don't never without except") ||
        tokens_[last - 1].says("instead")) {
      text_.blame(step, last, kUnclearStep);
    } else if (tokens_[*first].says("if unless otherwise")) {
      text_.blame(step, *first, kUnclearStep);
    } else if (text_.starts_loop(before)) {
      text_.blame(step, *first, kUnclearRepetition);
    }
  }

  // "(a) until full", "(a) - skipped", "(a) or (b)"
  void check_word_after(Phrase& step, Stretch after, bool is_last) const {
    const std::optional<std::size_t> found = text_.find_text(after);
    if (const auto dots = text_.find_ellipsis(after); dots && !is_last && !found)
      text_.blame(step, *dots, kUnclearRepetition);
    const auto start = text_.find(
        after, [&](std::size_t at) { return tokens_[at].is_word() && !tokens_[at].says(kFillers); });
    if (start && !text_.is_in_other_field(*start, step) &&
        may_be_count(tokens_, *start, step.words.front()) && is_last)
      text_.blame(step, *start, kUnclearRepetition);
    if (!found || text_.is_in_other_field(*found, step) || tokens_.is_key(*found)) return;
    const std::size_t at = *found;
    const Token& word = tokens_[at];
    const Token& next = tokens_[at + 1];
    const bool stands_alone = !next.is_word() || next.says("this it step");
    const bool is_open_ended = (word.says("until till repeated repeats repeating") && step.times == 1) ||
                               (word.says("while") && text_.starts_loop(after));
    const bool has_more_objects = word.says("and") && next.is_object && at + 2 == after.end;
    if (is_open_ended || has_more_objects || word.says("etc") ||
        (word.says("for") && next.says("each every all")) ||
        (word.says("and") && next.says("again back so") && !tokens_[at + 2].is_mark("("))) {
      text_.blame(step, at, kUnclearRepetition);
    } else if (word.says("if unless") || (!is_last && word.says("or after instead otherwise else")) ||
               (stands_alone && (word.says(kWithdrawals) || word.says("removed deleted failed"))) ||
               (word.says("not") && next.says("done executed performed taken")) || word.says("don't") ||
               (word.says("do") && next.says("not"))) {
      text_.blame(step, at, kUnclearStep);
    }
  }

  // "1-6. (a)" before "7. (b)". A range that the numbers around it do not bear out is a span of time, or a
  // section's number and the step's.
  void read_range(std::size_t index) {
    Phrase& step = *steps_[index];
    const Label& label = step.label;
    const auto label_at = [&](std::size_t other) {
      return other < steps_.size() ? steps_[other]->label : Label();
    };
    const Label previous = label_at(index - 1);
    const Label next = label_at(index + 1);
    const bool fits =
        next.counts() && next.value >= label.value
            ? next.value == label.last + 1
            : !previous.counts() || previous.last + 1 == label.value || previous.last == label.last;
    if (label.last <= label.value || !fits) return;
    const double times = label.last - label.value + 1;
    std::size_t sharers = 1;
    while (label_at(index - sharers).value == label.value && label_at(index - sharers).last == label.last)
      ++sharers;
    if (static_cast<double>(sharers * step.times) == times) return;
    if (sharers > 1 || label.value == 0) return text_.blame(step, step.first_token, kUnclearRepetition);
    repeat(step, static_cast<std::size_t>(std::min<double>(times, kMaxPlanSteps + 1)), step.first_token);
  }

  // Numbers after all steps are costs or durations, and rising ones before them are labels. Others may be
  // counts.
  void check_bare_numbers(std::size_t index) const {
    const auto number_at = [&](std::size_t at) {
      return tokens_[at].ends_line() || contains(tokens_[at].text, ".")
                 ? 0
                 : value_of_digits(tokens_[at].text).value_or(0);
    };
    const auto has_number_after = [&](std::size_t other) {
      return other < steps_.size() && is_mere_value(tokens_[steps_[other]->end_token]);
    };
    Phrase& step = *steps_[index];
    if (number_at(step.end_token) > 1 && tokens_[step.end_token + 1].ends_line() && steps_.size() > 1 &&
        !has_number_after(index - 1) && !has_number_after(index + 1)) {
      text_.blame(step, step.end_token, kUnclearRepetition);
    }
    if (index + 1 == steps_.size() || !tokens_[step.first_token - 2].ends_line()) return;
    const std::size_t next = steps_[index + 1]->first_token;
    const bool is_below = tokens_[step.end_token].ends_line() && next <= step.end_token + 2;
    const bool falls = next == step.end_token + 1 ? index == 0 : number_at(next - 1) > 0;
    if (is_below && falls && number_at(step.first_token - 1) > std::max(1.0, number_at(next - 1))) {
      text_.blame(step, step.first_token - 1, kUnclearRepetition);
    }
  }

  Surroundings& text_;
  const Tokens& tokens_;
  const std::vector<Phrase*>& steps_;
  const StepResolver& names_;
  Document& document_;
};

}  // namespace

void read_qualifiers(Surroundings text, const StepResolver& names, Document& document) {
  QualifierReader(text, names, document).read();
  refuse_loops(text);
  std::size_t total = 0;
  for (const Phrase* step : text.steps) {
    total += step->times;
    if (total > kMaxPlanSteps) {
      document.fail(step->words.front(),
                    fmt::format("the plan file passes the limit of {} steps", kMaxPlanSteps));
    }
  }
}

}  // namespace bdpo2::pddl
