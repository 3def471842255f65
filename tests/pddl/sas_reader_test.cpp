// samples/lamps.sas is what Fast Downward's translator makes of samples/lamps.pddl.
#include <string>

#include "reading.h"

namespace bdpo2::pddl {
namespace {

const std::string kLampsPlan = "(enter )\n(flip fuse)\n(look)\n(FLIP  fuse)";

// One variable with the values 0, 1 and 2, at first 0, and the goal 2.
std::string with_operator(const std::string& body) {
  return "begin_version 3 end_version begin_metric 1 end_metric 1 begin_variable\nv\n-1 "
         "3\nzero\none\ntwo\nend_variable "
         "0 begin_state 0 end_state begin_goal 1 0 2 end_goal 1 begin_operator\nGo  Far\n" +
         body + " end_operator 0";
}

TEST_CASE("A translated task judges plans as its PDDL does") {
  for (const char* file : {"lamps.pddl", "lamps.sas"}) {
    const std::string task = sample(file);
    // Each needs a different one of the two operators named "enter".
    CHECK(outcome(task, "(take-key)" + kLampsPlan) == "cost 9");
    CHECK(outcome(task, "(take-card)" + kLampsPlan) == "cost 9");
    check_says(outcome(task, kLampsPlan), "invalid: step 1 (enter)", "card");
    check_says(outcome(task, "(take-key) (enter) (flip fuse) (look)"), "invalid: the goal", "");
    check_says(outcome(task, "(take-key) (enter) (look)"), "invalid: the goal", "seen");
  }
}

TEST_CASE("A step that the translator dropped is explained") {
  check_says(outcome(sample("lamps.sas"), "(flip mains)"), "invalid: plan:1:2:", "translator drops");
  check_says(outcome(sample("lamps.sas"), "(flip fues)"), "invalid: plan:1:2:", "did you mean 'flip fuse'?");
}

TEST_CASE("Without a metric every operator costs 1") {
  CHECK(outcome(replaced(sample("lamps.sas"), "begin_metric\n1", "begin_metric\n0"),
                "(take-key)" + kLampsPlan) == "cost 5");
}

TEST_CASE("An operator prints under the name it was given") {
  Warnings warnings;
  const LiftedTask task = task_of(with_operator("0 1 0 0 -1 2 7"), warnings);
  CHECK(format_step(task, read_plan(task, {"plan", "go far"}, warnings).steps.at(0)) == "(Go  Far)");
}

TEST_CASE("A variable has one value, and the later of two assignments stands") {
  CHECK(outcome(with_operator("0 2  0 0 -1 1  1 0 0 0 -1 2  7"), "(go far)") == "cost 7");
  check_says(outcome(with_operator("0 2  0 0 -1 1  1 0 0 0 -1 2  7"), "(go far) (go far)"),
             "invalid: the goal", "two");
  check_says(outcome(with_operator("0 2  1 0 0 0 -1 2  0 0 -1 1  7"), "(go far)"), "invalid: the goal",
             "two");
  check_says(outcome(with_operator("0 1  0 0 0 2  7"), "(go far) (go far)"), "invalid: step 2", "zero");
}

#ifdef NDEBUG  // Ten million atoms are too slow under the sanitizers.
TEST_CASE("Too many effects on too many values are refused with the cause") {
  const std::string task =
      "begin_version 3 end_version begin_metric 0 end_metric 1 begin_variable\nv\n-1 3200\n" +
      repeated("value\n", 3200) + "end_variable 0 begin_state 0 end_state begin_goal 0 end_goal 3200" +
      repeated(" begin_operator\nset\n0 1 0 0 -1 1 1 end_operator", 3200) + " 0";
  check_says(outcome(task, ""), "bad: task:", "one for each value of its variable");
}
#endif

TEST_CASE("A damaged .sas file is refused with its place") {
  check_says(outcome(with_operator("0 1 0 1 -1 2 7"), ""), "bad: task:9:7:", "a variable (from 0 to 0)");
  check_says(outcome(with_operator("0 1 0 0 -1 3 7"), ""), "bad: task:9:12:", "a value");
  check_says(outcome(with_operator("0 0 -7"), ""), "bad: task:9:5:", "negative");
  check_says(outcome(with_operator("0 0 7") + " 1", ""), "bad: task:9:", "the end of the file");
  check_says(outcome("begin_version\n2\nend_version", ""), "bad: task:2:1:", "version 3");
  const std::string whole = sample("lamps.sas");
  check_says(outcome(whole.substr(0, whole.find("end_operator")), ""), "bad: task:", "the file ends");
}

}  // namespace
}  // namespace bdpo2::pddl
