#include "pddl/plans/qualifiers.h"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kUnclearRepetition =
    "this seems to repeat steps, but it is not clear which or how often; write each step out, or put a count "
    "such as x6 right after one step";
constexpr std::string_view kUnclearStep =
    "this leaves open whether or when the step is done; list only the steps to do, in their order, and start "
    "a remark with ';'";
constexpr std::string_view kCountInComment =
    "a count in a comment may or may not be meant; put it before the comment, or remove it";

// What may stand between a step and its count.
constexpr std::string_view kFillers =
    "repeat repeated repeating do done run execute executed perform apply this that these it step steps "
    "action above "
    "previous last for then and now first next finally";
constexpr std::string_view kWithdrawals =
    "skip skipped cancel cancelled canceled omit omitted ignore ignored undo undone optional optionally "
    "maybe ❌ ✗";

// Tokens from `first` up to `end`.
struct Stretch {
  std::size_t first = 0;
  std::size_t end = 0;
};

class QualifierReader {
 public:
  QualifierReader(const Tokens& tokens, const std::vector<Count>& counts, const StepResolver& names,
                  Document& document)
      : tokens_(tokens), counts_(counts), names_(names), document_(document) {}

  void read(std::vector<Clause>& clauses) {
    for (Clause& clause : clauses) {
      for (Phrase& phrase : clause.phrases) {
        if (phrase.is_step) steps_.push_back(&phrase);
      }
    }
    is_settled_.resize(counts_.size());
    for (const Count& count : counts_) {
      if (count.form == Count::Form::field) read_field(count);
    }
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      read_line_of(index);
      read_range(index);
    }
    for (std::size_t index = 0; index < steps_.size(); ++index) {
      check_line_above(index);
      check_line_below(index);
    }
    std::size_t total = 0;
    for (const Phrase* step : steps_) {
      if ((total += step->times) <= kMaxPlanSteps) continue;
      document_.fail(step->words.front(),
                     fmt::format("the plan file passes the limit of {} steps", kMaxPlanSteps));
    }
  }

 private:
  void blame(Phrase& step, std::size_t at, std::string_view cause) const {
    if (!step.fault) step.fault = {tokens_[at].text, cause};
  }

  void repeat(Phrase& step, std::size_t times, std::size_t at) const {
    if (times == 0 || step.times != 1) return blame(step, at, kUnclearRepetition);
    step.times = times;
  }

  // The tokens up to the steps before and after.
  Stretch gap_before(std::size_t index) const {
    return {index == 0 ? 0 : steps_[index - 1]->end_token, steps_[index]->first_token};
  }
  Stretch gap_after(std::size_t index) const {
    return {steps_[index]->end_token,
            index + 1 == steps_.size() ? tokens_.size() : steps_[index + 1]->first_token};
  }

  Stretch first_line_of(Stretch gap) const {
    std::size_t end = gap.first;
    while (end < gap.end && !tokens_[end].ends_line()) ++end;
    return {gap.first, end};
  }
  Stretch last_line_of(Stretch gap) const {
    std::size_t first = gap.end;
    while (first > gap.first && !tokens_[first - 1].ends_line()) --first;
    return {first, gap.end};
  }

  template <typename Holds>
  std::optional<std::size_t> find(Stretch stretch, const Holds& holds) const {
    for (std::size_t at = stretch.first; at < stretch.end; ++at) {
      if (holds(at)) return at;
    }
    return {};
  }

  std::span<const Count> counts_in(Stretch stretch) const {
    const auto from = [&](std::size_t at) {
      return std::partition_point(counts_.begin(), counts_.end(),
                                  [&](const Count& count) { return count.first < at; });
    };
    return {from(stretch.first), from(std::max(stretch.first, stretch.end))};
  }

  bool is_in_count(std::size_t at) const {
    const std::span<const Count> earlier = counts_in({0, at + 1});
    return !earlier.empty() && earlier.back().end > at;
  }

  std::vector<bool>::reference is_settled(const Count& count) {
    return is_settled_[static_cast<std::size_t>(&count - counts_.data())];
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
  void read_field(const Count& count) {
    const auto first = std::partition_point(
        steps_.begin(), steps_.end(), [&](const Phrase* step) { return step->end_token <= count.opening; });
    const auto end = std::partition_point(
        first, steps_.end(), [&](const Phrase* step) { return step->first_token < count.closing; });
    if (first == end) {
      is_settled(count) = tokens_[count.opening].is_mark("{") && count.closing != 0;
      return;
    }
    is_settled(count) = true;
    if (end - first == 1) return repeat(**first, count.times, count.first);
    if (tokens_[count.first].text != "count") blame(**first, count.first, kUnclearRepetition);
  }

  void read_line_of(std::size_t index) {
    Phrase& step = *steps_[index];
    const Stretch before = last_line_of(gap_before(index));
    Stretch after = first_line_of(gap_after(index));
    const bool is_first = index == 0 || before.first > gap_before(index).first;
    const bool is_last = after.end < gap_after(index).end;
    after.end = cut_comment(step, after);
    const bool is_alone = is_first && is_last && balance({before.first, after.end}) == 0;

    for (const Count& count : counts_in({is_first ? before.first : step.first_token, after.end})) {
      if (is_settled(count) || is_in_other_field(count.first, step)) continue;
      is_settled(count) = true;
      if (belongs_to(count, step, is_alone) && !is_tally(count, index)) {
        repeat(step, count.times, count.first);
      } else {
        blame(step, count.first, kUnclearRepetition);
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
    const std::size_t start = find(after, starts_comment).value_or(after.end);
    const bool has_semicolon = start == after.end && tokens_[start].kind == Token::Kind::comment;
    if (!has_semicolon && start == after.end) return start;
    const std::string_view text =
        has_semicolon ? tokens_[start].text
                      : std::string_view(tokens_[start].text.data(), tokens_[after.end].text.data());
    const Tokens comment(document_, text.substr(std::min(text.find_first_not_of(";#%/"), text.size())),
                         names_);
    std::size_t at = 0;
    while (comment[at].says(kFillers) || comment[at].is_mark("([")) ++at;
    const std::optional<Count> count = count_at(comment, at);
    if (count && count->times != 1 && count->form != Count::Form::field && !comment[count->end].is_word())
      blame(step, start, kCountInComment);
    return start;
  }

  // In {"action": "pour", "why": "it leaks twice a day"}, the second string is no remark on how often to
  // pour.
  bool is_in_other_field(std::size_t at, const Phrase& step) const {
    constexpr std::size_t kMaxStringTokens = 200;
    if (!tokens_[at].in_string) return false;
    std::size_t start = at;
    while (tokens_[start - 1].in_string && at - start < kMaxStringTokens) --start;
    const bool holds_step =
        step.first_token >= start &&
        (step.first_token < at || !find({at, std::min(step.first_token, at + kMaxStringTokens)},
                                        [&](std::size_t each) { return !tokens_[each].in_string; }));
    return !holds_step && tokens_[start - 2].is_mark(":=");
  }

  bool belongs_to(const Count& count, const Phrase& step, bool is_alone) const {
    const auto is_other_word = [&](std::size_t at) {
      const bool is_duration = is_mere_value(tokens_[at]) && tokens_[at + 1].is_mark(")]");
      return tokens_[at].is_word() && !tokens_[at].says(kFillers) && !is_duration;
    };
    if (count.form == Count::Form::field && tokens_[count.first].text == "count") return false;
    if (count.end <= step.first_token) {
      const Token& before = tokens_[count.first - 1];
      const bool is_in_number =
          before.is_mark(",./-") && tokens_.is_glued(count.first) && is_mere_value(tokens_[count.first - 2]);
      return is_alone && !is_in_number && !is_other_word(count.first - 1) &&
             !find({count.end, step.first_token}, is_other_word);
    }
    const Token& next = tokens_[count.end];
    const Stretch between{step.end_token, count.first};
    if (find(between, is_other_word) ||
        (tokens_.is_glued(count.end + 1) && next.is_mark(",*=") && is_mere_value(tokens_[count.end + 1])))
      return false;
    const bool ends_item = next.is_mark(",") || is_connective(next);
    if (next.is_word() && !next.is_action && !ends_item && !next.says("in to so until total altogether"))
      return false;
    const bool is_attached = !find(between, [&](std::size_t at) { return !tokens_[at].is_mark("([`*"); });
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
      if (speaks_of_repeating(tokens_, at) && !is_read && !is_field && !is_in_other_field(at, step))
        blame(step, at, kUnclearRepetition);
      if (token.text.starts_with("~~") && (at + 1 == step.first_token || at == step.end_token))
        blame(step, at, kUnclearStep);
    }
  }

  bool is_text(std::size_t at) const {
    const Token& token = tokens_[at];
    return token.says(kWithdrawals) || (token.kind != Token::Kind::mark && !token.ends_line() &&
                                        token.text.front() >= 'a' && token.text.front() <= 'z');
  }

  // "do not (a)", "if it rains, (a)", "for each box (a)"
  void check_word_before(Phrase& step, Stretch before) const {
    const std::optional<std::size_t> first =
        find(before, [&](std::size_t at) { return is_text(at) && !tokens_[at].says(kFillers); });
    if (!first || is_in_other_field(*first, step)) return;
    std::size_t last = before.end - 1;
    while (!is_text(last) || (last > *first && tokens_[last].says(kFillers))) --last;
    if (is_in_other_field(last, step) || (tokens_[last].in_string && tokens_.is_key(last))) return;
    if (tokens_[last].says(kWithdrawals) || tokens_[last].says("not don't never without except") ||
        tokens_[last - 1].says("instead")) {
      blame(step, last, kUnclearStep);
    } else if (tokens_[*first].says("if unless otherwise")) {
      blame(step, *first, kUnclearStep);
    } else if (starts_loop(before)) {
      blame(step, *first, kUnclearRepetition);
    }
  }

  bool starts_loop(Stretch line) const {
    const auto first = find(line, [&](std::size_t at) { return is_text(at); });
    return first && (tokens_[*first].says("until loop") ||
                     (tokens_[*first].says("while") &&
                      find(line, [&](std::size_t at) { return tokens_[at].is_mark("<>="); })) ||
                     (tokens_[*first].says("for") &&
                      (tokens_[*first + 2].text == "in" || tokens_[*first + 2].is_mark("="))));
  }

  // "(a) until full", "(a) - skipped", "(a) or (b)"
  void check_word_after(Phrase& step, Stretch after, bool is_last) const {
    if (const auto dots = find(after, [&](std::size_t at) { return is_ellipsis(at); });
        dots && !is_last && !find(after, [&](std::size_t at) { return is_text(at); }))
      return blame(step, *dots, kUnclearRepetition);
    const std::optional<std::size_t> found = find(after, [&](std::size_t at) { return is_text(at); });
    if (!found || is_in_other_field(*found, step) || tokens_.is_key(*found)) return;
    const std::size_t at = *found;
    const Token& word = tokens_[at];
    const Token& next = tokens_[at + 1];
    const bool stands_alone = !next.is_word() || next.says("this it step");
    const bool is_open_ended = word.says("until till repeated repeats repeating") && step.times == 1;
    if (is_open_ended || word.says("etc") || (word.says("for") && next.says("each every all")) ||
        (word.says("and") && next.says("again back so") && !tokens_[at + 2].is_mark("("))) {
      blame(step, at, kUnclearRepetition);
    } else if (word.says("if unless") || (!is_last && word.says("or after instead otherwise else")) ||
               (stands_alone && (word.says(kWithdrawals) || word.says("removed deleted failed"))) ||
               (word.says("not") && next.says("done executed performed taken")) || word.says("don't") ||
               (word.says("do") && next.says("not"))) {
      blame(step, at, kUnclearStep);
    }
  }

  bool is_ellipsis(std::size_t at) const {
    return tokens_[at].says("… ⋮") ||
           (tokens_[at].is_mark(".") && tokens_[at + 1].is_mark(".") && tokens_[at + 2].is_mark("."));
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
    if (sharers > 1 || label.value == 0) return blame(step, step.first_token, kUnclearRepetition);
    repeat(step, static_cast<std::size_t>(std::min<double>(times, kMaxPlanSteps + 1)), step.first_token);
  }

  // Whether a line without steps has anything to say.
  bool has_content(Stretch line) const {
    return !counts_in(line).empty() ||
           find(line, [&](std::size_t at) { return tokens_[at].is_word() || is_ellipsis(at); });
  }

  std::optional<std::size_t> find_repetition(Stretch line, const Phrase& step) {
    for (const Count& count : counts_in(line)) {
      if (!is_settled(count) && count.times != 1 && !is_in_other_field(count.first, step)) return count.first;
    }
    return find(line, [&](std::size_t at) {
      return tokens_[at].is_word() && speaks_of_repeating(tokens_, at) && !tokens_.is_key(at) &&
             !is_in_other_field(at, step);
    });
  }

  bool is_comment(Stretch line) const {
    std::size_t at = line.first;
    while (tokens_[at].kind == Token::Kind::margin) ++at;
    return tokens_.starts_comment(at);
  }

  // "Pour six times:" above six such steps only says what they do.
  bool describes_steps(Stretch line, std::size_t first_step) const {
    std::optional<Count> count;
    if (!counts_in(line).empty()) count = counts_in(line).front();
    for (std::size_t at = line.first; !count && at < line.end; ++at) count = count_at(tokens_, at);
    if (!count || first_step == steps_.size()) return false;
    std::size_t done = 0;
    for (std::size_t index = first_step; index < steps_.size() && done < count->times &&
                                         steps_[index]->words.front() == steps_[first_step]->words.front();
         ++index) {
      done += steps_[index]->times;
    }
    return done >= count->times;
  }

  bool is_only_filler(Stretch line) const {
    return !find(line, [&](std::size_t at) {
      const Token& token = tokens_[at];
      return token.is_word() && !token.says(kFillers) && !token.says("the more") &&
             !is_digit(token.text.front()) && !speaks_of_repeating(tokens_, at);
    });
  }

  // The head of a loop, or of a table with a column of counts.
  void check_line_above(std::size_t index) {
    Phrase& step = *steps_[index];
    const Stretch gap = gap_before(index);
    Stretch line = last_line_of(gap);
    do {
      if (line.first == gap.first) return;
      line = last_line_of({gap.first, line.first - 1});
    } while (!has_content(line));
    if ((index > 0 && line.first == gap.first) || is_comment(line) || describes_steps(line, index)) return;
    const auto column = find(line, [&](std::size_t at) {
      return tokens_[at].says("count times repeat repeats repetitions") &&
             (tokens_[at - 1].is_mark("|,") || at == line.first) &&
             (tokens_[at + 1].is_mark("|,") || (tokens_[at + 1].ends_line() && at > line.first));
    });
    if (column) return blame(step, *column, kUnclearRepetition);
    if (starts_loop(line)) return blame(step, line.first, kUnclearRepetition);
    const std::optional<std::size_t> at = find_repetition(line, step);
    if (!at || (introduces_steps(line) ? is_mere_title(line) : !is_only_filler(line))) return;
    blame(step, *at, kUnclearRepetition);
  }

  bool introduces_steps(Stretch line) const {
    return find({std::max(line.first + 3, line.end) - 3, line.end},
                [&](std::size_t at) { return tokens_[at].is_mark(":{[("); })
        .has_value();
  }

  // "Repeat for the other box:" has its steps spelled out below it.
  bool is_mere_title(Stretch line) const {
    return counts_in(line).empty() && !is_only_filler(line) && !find(line, [&](std::size_t at) {
             return tokens_[at].says("until") ||
                    (speaks_of_repeating(tokens_, at) && !tokens_[at].says("repeat"));
           });
  }

  // "Repeat steps 1-2 three times", "x6", "..."
  void check_line_below(std::size_t index) {
    Phrase& step = *steps_[index];
    const Stretch gap = gap_after(index);
    const bool has_next = index + 1 < steps_.size();
    Stretch line = first_line_of(gap);
    std::size_t lines_down = 0;
    do {
      if (line.end == gap.end) return;
      if (tokens_[line.end].kind != Token::Kind::comment) ++lines_down;
      line = first_line_of({line.end + 1, gap.end});
    } while (!has_content(line));
    if ((has_next && line.end == gap.end) || is_comment(line) || (has_next && introduces_steps(line)) ||
        describes_steps(line, index + 1))
      return;
    const bool is_enclosed =
        has_next && lines_down == 1 && first_line_of({line.end + 1, gap.end}).end == gap.end;
    const std::optional<std::size_t> first = find(line, [&](std::size_t at) {
      return is_text(at) && !tokens_[at].says("then and now next finally step do");
    });
    if (!first && is_enclosed) {
      if (const auto dots = find(line, [&](std::size_t at) { return is_ellipsis(at); }))
        blame(step, *dots, kUnclearRepetition);
    }
    const bool is_order =
        first && (tokens_[*first].says("repeat ditto etc") || tokens_[*first + 1].says("same") ||
                  (tokens_[*first].says("so") && tokens_[*first + 1].text == "on"));
    if (is_order && (tokens_[*first - 1].says("do") || !tokens_[*first + 1].says("same")))
      return blame(step, *first, kUnclearRepetition);
    const std::optional<std::size_t> at = find_repetition(line, step);
    if (at && (is_enclosed || is_only_filler(line) || tokens_[*at - 1].says("more")))
      blame(step, *at, kUnclearRepetition);
  }

  const Tokens& tokens_;
  const std::vector<Count>& counts_;
  const StepResolver& names_;
  Document& document_;
  std::vector<Phrase*> steps_;
  std::vector<bool> is_settled_;  // By count.
};

}  // namespace

void read_qualifiers(std::vector<Clause>& clauses, const Tokens& tokens, const std::vector<Count>& counts,
                     const StepResolver& names, Document& document) {
  QualifierReader(tokens, counts, names, document).read(clauses);
}

}  // namespace bdpo2::pddl
