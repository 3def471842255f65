#include "pddl/plans/timed_lines.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "pddl/input_limits.h"

namespace bdpo2::pddl {
namespace {

constexpr std::string_view kNumeralLetters = "0123456789.+-e/";
constexpr std::string_view kBetweenNames = " \t,";

std::string_view without_leading(std::string_view text, std::string_view letters) {
  return text.substr(std::min(text.find_first_not_of(letters), text.size()));
}

std::string_view take_until(std::string_view& text, std::string_view letters) {
  const std::string_view taken = text.substr(0, text.find_first_of(letters));
  text.remove_prefix(taken.size());
  return taken;
}

// The numeral that `text` ends in, if that is a word of its own. A string may spell out its line ends.
std::string_view last_numeral(std::string_view text) {
  const std::string_view before = text.substr(0, text.find_last_not_of(kNumeralLetters) + 1);
  const std::string_view numeral = text.substr(before.size());
  const bool stands_alone =
      before.empty() || contains(" \t\"'])>", before.substr(before.size() - 1)) || before.ends_with("\\n");
  return stands_alone && is_number(numeral) ? numeral : std::string_view();
}

class TimedLineFinder {
 public:
  TimedLineFinder(Document& document, const StepResolver& names) : document_(document), names_(names) {}

  std::vector<TimedLine> find() {
    std::string_view text = document_.text();
    for (line_ = 1; !text.empty(); ++line_) {
      const std::string_view line = trim(take_line(text));
      const std::size_t earlier = steps_.size();
      if (!line.starts_with(';') && !line.starts_with('#') && !read_field(line)) read_steps(line);
      if (steps_.size() == earlier && !is_in_record_) note_other(line);
      if (steps_.size() > earlier && !untimed_.empty()) refuse_untimed();
    }
    return std::move(steps_);
  }

 private:
  bool follows_step() const { return !steps_.empty() && steps_.back().line + 1 == line_; }

  void refuse_untimed() const {
    document_.fail(untimed_,
                   "this step has no time, as in 0.000: (action object) [2.000], but those beside it have");
  }

  void note_other(std::string_view line) {
    const bool is_comment = line.starts_with(';') || line.starts_with('#');
    std::string_view call =
        is_comment ? std::string_view() : line.substr(std::min(line.find('('), line.size()));
    call = without_leading(call, "( \t");
    const std::string_view name = take_until(call, " \t)");
    untimed_ = names_.is_action(name) ? name : std::string_view();
    if (!untimed_.empty() && follows_step()) refuse_untimed();
    const auto says = [&](std::string_view word) { return contains(line, word); };
    const bool is_heading = is_comment ? std::ranges::any_of(kHeadingWords, says) : !line.empty();
    break_ = std::max(break_, is_heading ? TimedLine::Break::heading : TimedLine::Break::blank);
  }

  Number number(std::string_view numeral, std::string_view what) const {
    if (const std::optional<Number> value = Number::parse(numeral)) return *value;
    document_.fail(numeral, fmt::format("expected {} such as 2.5, but found {}", what, quote(numeral)));
  }

  void add(Words words, Number start, std::optional<Number> duration) {
    if (steps_.size() == kMaxPlanSteps)
      document_.fail(words.front(), fmt::format("the file passes the limit of {} steps", kMaxPlanSteps));
    for (const std::string_view word : words) {
      if (names_.is_action(word) || names_.is_object(word)) continue;
      if (const std::string_view name = names_.respelt(word); !name.empty()) document_.respell(word, name);
    }
    steps_.push_back(
        {std::move(words), std::move(start), std::move(duration), line_, std::exchange(break_, {})});
  }

  // "(a x y)", "a(x, y)" or "a x y". Nothing if `text` starts otherwise.
  Words take_call(std::string_view& text) const {
    std::string_view rest = text;
    Words words;
    if (!rest.starts_with('(')) {
      words.push_back(take_until(rest, " \t([;\"'"));
      if (!names_.is_action(words.front())) return {};
      rest = without_leading(rest, " \t");
    }
    const bool is_bracketed = rest.starts_with('(');
    if (is_bracketed) rest.remove_prefix(1);
    std::string_view inside = take_until(rest, is_bracketed ? "();" : "[;\"'");
    while (!(inside = without_leading(inside, kBetweenNames)).empty()) {
      std::string_view whole = inside.substr(0, names_.longest_name() + 1);
      const bool is_name = names_.is_object(take_until(whole, " \t"));
      words.push_back(take_until(inside, is_name ? " \t" : kBetweenNames));
    }
    if (is_bracketed && !rest.starts_with(')')) {
      if (words.empty() || !names_.is_action(words.front())) return {};
      document_.fail(words.front(), "this step is cut off: its ')' is missing");
    }
    text = rest.substr(is_bracketed ? 1 : 0);
    return words;
  }

  // "[2.000]", or LPG's "[D:2.00; C:0.10]".
  std::optional<Number> take_duration(std::string_view& text) const {
    std::string_view rest = without_leading(text, " \t");
    if (!rest.starts_with('[')) return {};
    std::string_view inside = take_until(rest, "]");
    if (rest.empty()) document_.fail(inside, "this duration is cut off: its ']' is missing");
    text = rest.substr(1);
    inside = trim(inside.substr(1));
    if (inside.starts_with("d:")) inside.remove_prefix(2);
    return number(trim(take_until(inside, ";")), "a duration");
  }

  void read_steps(std::string_view line) {
    for (std::size_t at = line.find_first_of(":(;"); at < line.size() && line[at] != ';';) {
      std::string_view before = trim(line.substr(0, at));
      const std::string_view stamp = last_numeral(before);
      std::string_view rest = without_leading(line.substr(line[at] == ':' ? at + 1 : at), " \t");
      const Words words = stamp.empty() ? Words() : take_call(rest);
      const bool is_known =
          !words.empty() && (names_.is_action(words.front()) || !names_.respelt(words.front()).empty());
      const bool is_written_as_step = !words.empty() && line[at] == ':' && !is_number(words.front()) &&
                                      (follows_step() || without_leading(rest, " \t").starts_with('['));
      if (is_known || is_written_as_step) {
        add(words, number(stamp, "a time"), take_duration(rest));
        line = rest;
      } else if (!words.empty()) {
        line = rest;
      } else {
        line.remove_prefix(at + 1);
        // What follows a colon directly is no word of its own, as in a time of day.
        if (!line.empty() && is_digit(line.front())) line = without_leading(line, kNumeralLetters);
      }
      at = line.find_first_of(":(;");
    }
  }

  // A line of a record such as ROS 2 prints for PlanSys2's plans: "- time: 0.0", "action: (a x)",
  // "duration: 2.0".
  bool read_field(std::string_view line) {
    line = without_leading(line, "- ");
    const std::string_view key = take_until(line, ":");
    std::string_view value = without_leading(line, ": \t'\"");
    const bool was_in_record = std::exchange(is_in_record_, true);
    if (key == "time" && is_number(value)) {
      record_ = {{}, number(value, "a time"), {}};
    } else if (key == "action" && was_in_record) {
      record_.words = take_call(value);
    } else if (key == "duration" && was_in_record && !record_.words.empty()) {
      add(std::exchange(record_.words, {}), record_.start, number(value, "a duration"));
    } else {
      is_in_record_ = false;
    }
    return is_in_record_;
  }

  static constexpr std::string_view kHeadingWords[] = {"plan", "solution", "makespan", "metric", "cost"};

  Document& document_;
  const StepResolver& names_;
  std::vector<TimedLine> steps_;
  std::size_t line_ = 0;
  TimedLine::Break break_ = TimedLine::Break::none;
  std::string_view untimed_;  // An action on the line before, which has no time.
  bool is_in_record_ = false;
  TimedLine record_;
};

}  // namespace

std::vector<TimedLine> find_timed_lines(Document& document, const StepResolver& names) {
  return TimedLineFinder(document, names).find();
}

}  // namespace bdpo2::pddl
