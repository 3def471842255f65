// The words that belong together as a step's would, and how much they resemble one by the task's names.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "pddl/plans/labels.h"
#include "pddl/plans/plan_tokens.h"

namespace bdpo2::pddl {

struct Phrase {
  enum class Form {
    list,      // (move a b)
    function,  // move(a, b)
    bare       // move a b, or with any marks between the words
  };
  enum class Likeness {
    prose,    // "it is heavy", "(cost 2)", "(move ?from ?to)"
    wordy,    // "fly to moon": unknown, and with a word of English
    unknown,  // "fly x y"
    atom,     // "at a b"
    slip,     // "mvoe a b", "move a", "move a x"
    exact     // an action and as many objects as it takes
  };

  struct Fault {
    std::string_view place;
    std::string_view cause;
    bool is_cut_off = false;  // Otherwise it is the text around the step that is not clear.
  };

  Words words;
  Words unlinked;  // What is left of "move a from b to c", if that is at least a slip.
  Likeness unlinked_likeness = Likeness::prose;
  std::size_t first_token = 0;
  std::size_t end_token = 0;
  std::size_t times = 1;
  Form form = Form::bare;
  Likeness likeness = Likeness::unknown;
  Label label;
  std::optional<Fault> fault;  // Why it cannot be read as a step, if it is one.
  bool has_action = false;     // As its first word.
  bool has_object = false;     // After that.
  bool is_heading = false;     // "Solution found", "Done".
  bool is_key = false;         // It names what follows: "plan:", "args=", "Plan([".
  bool follows_word = false;   // With only a blank between them.
  bool ends_sentence = false;  // With a full stop, say.
  bool is_followed = false;    // By more than a remark.
  bool is_step = false;

  const Words& step_words() const { return unlinked.empty() ? words : unlinked; }
  bool is_bare() const { return form == Form::bare; }
  bool is_lone_word() const { return is_bare() && words.size() == 1; }
  // unified-planning writes "stop" among "move(a, b)".
  bool has_form_of(const Phrase& other) const { return (form == Form::list) == (other.form == Form::list); }
};

// "then", "and": what stands between steps and means nothing.
bool is_connective(const Token& token);
// A number, a clock, "None".
bool is_mere_value(const Token& token);

// Moves `at` past the phrase, if one starts there. It stays before `end`, where the bracket around it closes.
std::optional<Phrase> take_phrase(const Tokens& tokens, const StepResolver& names, std::size_t& at,
                                  std::size_t end);

}  // namespace bdpo2::pddl
