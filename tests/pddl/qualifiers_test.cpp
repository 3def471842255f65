#include <string>

#include "reading.h"

namespace bdpo2::pddl {
namespace {

// Each step costs 1 and always applies.
std::string watered(const std::string& plan, const std::string& goal = "()") {
  return outcome(task_text("(:predicates (wet) (fresh)) (:action pour :parameters (?t) :effect (wet))"
                           "(:action cover :parameters (?t)) (:action rest :effect (fresh))",
                           "(:objects east west x1) (:goal " + goal + ")"),
                 plan);
}

TEST_CASE("A count repeats its step") {
  for (const char* line : {"(pour east) x6",
                           "(pour east)x6",
                           "(pour east) x six",
                           "(pour east) x 6 times",
                           "(pour east) X 6",
                           "(pour east) ×6",
                           "(pour east) × 6",
                           "(pour east) * 6",
                           "(pour east)*6",
                           "(pour east)^6",
                           "(pour east) 6x",
                           "(pour east) (x6)",
                           "(pour east) [6x]",
                           "(pour east) 6 times",
                           "(pour east), six times",
                           "(pour east) (6 times)",
                           "(pour east) - repeat 6 times",
                           "(pour east) (repeated 6 times in a row)",
                           "(pour east) repeat 6",
                           "(pour east) repeat=6",
                           "(pour east) x6 ; fills it",
                           "(pour east) [1.0] x6",
                           "pour east x6",
                           "pour east 6 times",
                           "pour into east six times",
                           "pour(east) x6",
                           "pour(east, times=6)",
                           "rest x6",
                           "6x (pour east)",
                           "6 x (pour east)",
                           "6 * (pour east)",
                           "6× pour east",
                           "6 times: (pour east)",
                           "Repeat 6 times: (pour east)",
                           "Repeat (pour east) 6 times.",
                           "(repeat 6 (pour east))",
                           "- `(pour east)` x6",
                           "**(pour east)** **x6**",
                           "(pour east) x4 (pour west) x2",
                           "(pour east) 4 times, then (pour west) x2",
                           "(pour east) twice\n(pour west) x4",
                           "4x (pour east)\n2x (pour west)",
                           "(pour x1) x6"}) {
    INFO(line);
    CHECK(watered(std::string(line) + "\n(cover east)") == "cost 7");
    CHECK(watered("(cover west)\n" + std::string(line)) == "cost 7");
  }
  for (const char* text :
       {"1. (pour east) x6\n2. (cover east)", "1. 6x pour east\n2. cover east",
        "1-6. (pour east)\n7. (cover east)", "Step 1: cover east\nSteps 2 to 7: pour east",
        "1..3: (pour east)\n4 - 7: (pour west)", "1-6. (pour east) x6\n7. (rest)",
        "['pour east x6', 'cover east']", "| 1 | (pour east) | x6 |\n| 2 | (cover east) | |",
        R"([{"action": "pour", "args": ["east"], "count": 6}, {"action": "cover", "args": ["east"]}])",
        R"({"count": 2, "plan": [{"repeat": 6, "step": "pour east"}, {"step": "cover east"}]})"}) {
    INFO(text);
    CHECK(watered(text) == "cost 7");
  }
  check_says(watered("(pour east) x99999999999999999999999"), "bad: plan:1:2:", "limit of 1000000 steps");
}

TEST_CASE("A repetition that is not clear is refused") {
  for (const char* line : {"(pour east) x0",
                           "(pour east) {6}",
                           "(pour east) n=6",
                           "(pour east) (6 pours)",
                           "(pour east) for 6 steps",
                           "(pour east) 6 buckets",
                           "(pour east) six",
                           "(pour east) and west",
                           "(pour east) while level < 6",
                           "Do the following 6 times\n(pour east)",
                           "(pour east) 6",
                           "6 (pour east)\n1 (pour west)",
                           "### Repeat 3 times\n(pour east)",
                           "(pour east)\n\nNow water it five times.\n",
                           "- action: pour east\n  why: dry\n  times: 6",
                           "(pour east) x2.5",
                           "(pour east) x1,000",
                           "1,500 times (pour east)",
                           "(pour east) x2 x3",
                           "(pour east) twenty-five times",
                           "(pour east) twenty five times",
                           "(pour east) 5 more times",
                           "(pour east) several times",
                           "(pour east) until full",
                           "(pour east) - repeat as needed",
                           "(pour east) for each trough",
                           "(pour east) for 6 rounds",
                           "(pour east) and again",
                           "(pour east) count=6",
                           "(pour east) - pour six times",
                           "[(pour east) (pour west)] x3",
                           "(pour east), (pour west), 3 times",
                           "3x (pour east) (pour west)",
                           "(repeat 3 (pour east)\n(pour west))",
                           "(pour east) 1x\n(pour east) 2x",
                           "(pour east) ... (pour east)",
                           "(pour east)\n...\n(pour east)",
                           "(pour east)\nx6",
                           "(pour east)\n(5 more times)",
                           "(pour east)\n\nRepeat steps 1-2 three times.",
                           "(pour east)\nDo the same for west.",
                           "(pour east)\n... and so on",
                           "Repeat 3 times:\n  (pour east)\n  (cover east)",
                           "for i in range(6):\n  pour(east)",
                           "for i in range(6): pour(east)",
                           "Until it is full:\n(pour east)",
                           "- action: pour east\n  count: 6",
                           "| step | times |\n|---|---|\n| (pour east) | 6 |"}) {
    INFO(line);
    check_says(watered("(cover west)\n" + std::string(line) + "\n(cover east)"),
               "bad: plan:", "seems to repeat");
  }
  check_says(watered("(rest)\n(pour east) 5 more times"), "bad: plan:2:20:", "seems to repeat");
  check_says(watered("(pour east) ; x6"), "bad: plan:1:13:", "count in a comment");
  check_says(watered("pour east # 6 times"), "bad: plan:1:11:", "count in a comment");
  check_says(watered("(pour east) \xd7 6"), "bad: plan:1:13:", "UTF-8");
  check_says(watered("(rest)\npour x6"), "invalid: plan:2:6:", "unknown object 'x6'");
}

TEST_CASE("A step that is taken back or left open is refused") {
  for (const char* line :
       {"(pour east) or (pour west)", "(pour east) after (pour west)", "(pour east) instead of (pour west)",
        "(pour east) if it is dry", "(pour east) - skipped", "(pour east) [optional]", "Do not (pour east)",
        "[skip] (pour east)", "If it is dry, (pour east)"}) {
    INFO(line);
    check_says(watered("(cover west)\n" + std::string(line) + "\n(cover east)"),
               "bad: plan:2:", "leaves open");
  }
  check_says(watered("1. (rest)\n2. ~~(pour east)~~"), "bad: plan:2:", "leaves open");
}

TEST_CASE("Remarks and numbers that are no counts leave a step as it is") {
  for (
      const char* text :
      {"(pour east) (6)\n(rest) [2.0]", "(pour east) 6\n(rest) 2", "(pour east) (3 litres)\n(rest) 12 ms",
       "7 (pour east)\n8 (rest)", "This plan is twice as short, and rests twice:\n(pour east)\n(rest)",
       "(pour east) - twice as fast as a hose\n(rest)", "(pour east) - costs 2 x 3\n(rest)",
       "(pour east) ; we come here twice\n(rest)", "(pour east) - wait until it settles\n(rest) again",
       "(pour east) - not far from x1\n(rest) - removed the hose", "**1** (pour east)\n* 2. (rest)",
       "0-5: (pour east)\n5-8: (rest)", "1-1. (pour east)\n1-2. (rest)",
       "(pour east)\n(rest)\n\nThis never pours twice.", "(pour east)\nRepeat for the other trough:\n(rest)",
       "(pour east)\n(rest)\nStep count: 2", "; x6\n(pour east)\n# twice\n(rest)",
       R"({"plan": [{"step": "pour east", "why": "it leaks twice a day"}, {"step": "rest", "optional": false}], "count": 2})"}) {
    INFO(text);
    const std::string result = watered(text, "(and (wet) (fresh))");
    CHECK(result.substr(0, result.find('\n')) == "cost 2");
  }
  CHECK(watered("Water it twice:\n(pour east)\n(pour east)") == "cost 2");
}

}  // namespace
}  // namespace bdpo2::pddl
