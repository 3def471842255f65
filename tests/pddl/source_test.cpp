#include <unistd.h>

#include <cstdio>
#include <string>

#include "pddl/input_limits.h"
#include "reading.h"

namespace bdpo2::pddl {
namespace {

using namespace std::string_literals;

std::string decoded(const std::string& bytes) {
  return result_of([&] { return decode_source("f", bytes).text; });
}

template <typename Unit>
std::string encoded(const std::basic_string<Unit>& text, bool big_endian) {
  std::string bytes;
  for (const Unit unit : text) {
    for (std::size_t byte = 0; byte < sizeof(Unit); ++byte) {
      bytes += static_cast<char>(unit >> (8 * (big_endian ? sizeof(Unit) - 1 - byte : byte)));
    }
  }
  return bytes;
}

TEST_CASE("UTF-16 and UTF-32 are read in both byte orders, by their mark") {
  for (const bool big_endian : {false, true}) {
    CHECK(decoded(encoded(u"\ufeff(é 🚚)\r\n"s, big_endian)) == "(é 🚚)\n");
    CHECK(decoded(encoded(u"\ufeff(é 🚚)"s, big_endian) + "\n") == "(é 🚚)");
    CHECK(decoded(encoded(u"\ufeff東京東京東京"s, big_endian)) == "東京東京東京");
    CHECK(decoded(encoded(U"\ufeff(é 🚚)\r\n"s, big_endian)) == "(é 🚚)\n");
    CHECK(decoded(encoded(u"\ufeff"s, big_endian)).empty());
    check_says(decoded(encoded(u"(a b)\r\n"s, big_endian)), "bad: f:1:", "save it as UTF-8");
  }
}

TEST_CASE("Bytes that are not UTF-8 may stand in a comment, but not in a name") {
  const std::string task = sample("post.pddl");
  CHECK(outcome("; \xff \x85 citt\xe0\n" + task, "; \xe0\n" + kPostPlan + "; \xf0") == "cost 3.5");
  check_says(outcome(replaced(task, "città", "citt\xe0"), kPostPlan),
             "bad: task:23:26:", "save the file as UTF-8");
  check_says(outcome(task, "(start)\n(drive ayr citt\xe0)"), "bad: plan:2:16:", "save the file as UTF-8");
  check_says(outcome(replaced(sample("lamps.sas"), "begin_operator\n", "begin_operator\n\xe0"), ""),
             "bad: task:", "save the file as UTF-8");
}

TEST_CASE("Line ends, pasted white space and colour codes become plain") {
  CHECK(decoded("a\r\nb\rc\r\r\nd\u2028e") == "a\nb\nc\nd\ne");
  CHECK(decoded("\ufeffa\u00a0b\u3000c\u200bd\fe\x1a") == "a b cd e ");
  CHECK(decoded("pick\u2011up \x1b[1;32mgreen\x1b[0m") == "pick-up green");
  CHECK(decoded("\x1b[1\u00e9 \x1b[\n\x1b[(a)\x1b[") == "\u00e9 \n(a)");
  CHECK(decoded("(a b)\n\0\0\0"s) == "(a b)\n");
}

TEST_CASE("Names match in any letter case, with accents composed or not") {
  const std::string task = task_text("(:action go :parameters (?x))",
                                     "(:objects Città straße strasse οδός İzmir \u01f0) (:goal ())");
  CHECK(outcome(task, "(GO CITTÀ)\r(go citta\u0300) (go STRAẞE) (go ΟΔΌΣ) (go İZMIR) (go J\u030c)") ==
        "cost 6");
  CHECK(outcome(task, "(go STRAẞE) (GO CITTA\u0300) (go Rom)") ==
        "invalid: plan:1:29: unknown object 'rom' in a step of 'go'\n"
        "  (go STRAẞE) (GO CITTA\u0300) (go Rom)\n"
        "                              ^");
  Warnings warnings;
  CHECK(task_of(task, warnings).objects[1] == "straße");
}

TEST_CASE("What is not text is refused with the cause") {
  check_says(decoded("\x1f\x8b\x08"), "bad: f:", "compressed");
  check_says(decoded("{\\rtf1 (start)}"), "bad: f:", "plain text");
  check_says(decoded("(a b)\n(c\0d)"s), "bad: f:2:", "zero byte");
  check_says(outcome("\xff\xfe(\0a"s, ""), "bad: task:1:2:", "cannot be decoded");
  check_says(result_of([] { return read_source("no-such-file").text; }), "bad: no-such-file:", "cannot read");
  check_says(result_of([] { return read_source(BDPO2_SAMPLES).text; }), "bad: ", "directory");
}

TEST_CASE("An error shows file, line, column, the line as written, a caret and the nearest name") {
  CHECK(outcome(sample("post.pddl"), "(start)\n\t(DRIVE Città Baht)") ==
        "invalid: plan:2:15: unknown object 'baht' in a step of 'drive'; did you mean 'bath'?\n"
        "   (DRIVE Città Baht)\n"
        "                ^");
}

TEST_CASE("An error in a very long line shows only its surroundings") {
  const std::string result =
      outcome(sample("post.pddl"), repeated("(start) ", 1000) + "(strat) " + repeated("(start) ", 1000));
  check_says(result, "invalid: plan:1:8002:", "did you mean 'start'");
  CHECK(result.size() < 400);
}

TEST_CASE("Input past a limit is refused") {
  check_says(outcome(std::string(1'000'000, '('), ""), "bad: task:1:1001:", "limit of 1000");
  std::string variables;
  for (std::size_t index = 0; index <= kMaxVariablesInScope; ++index) {
    variables += " ?v" + std::to_string(index);
  }
  check_says(outcome(task_text("", "(:goal (exists (" + variables + ") ()))"), ""), "bad:", "limit of 250");
  const std::string dear = task_text("(:action a :effect (increase (total-cost) 6e17))",
                                     "(:goal ()) (:metric minimize (total-cost))");
  CHECK(outcome(dear, "(a)") == "cost 600000000000000000");
  check_says(outcome(dear, "(a) (a)"), "bad:", "step 2 the plan's cost passes the limit");
  check_says(outcome(replaced(dear, "6e17", "99999999999999999999"), ""), "bad: task:1:", "passes the limit");
}

TEST_CASE("A file or a plan that is too long is refused") {
  std::FILE* sparse = std::tmpfile();
  REQUIRE(ftruncate(fileno(sparse), kMaxFileBytes + 1) == 0);
  check_says(result_of([&] { return read_source("/dev/fd/" + std::to_string(fileno(sparse))).text; }),
             "bad:", "limit of 256 MiB");
  std::fclose(sparse);
#ifdef NDEBUG  // A million steps are too slow under the sanitizers.
  check_says(outcome(sample("post.pddl"), repeated("(start)", kMaxPlanSteps + 1)),
             "bad: plan:1:", "limit of 1000000 steps");
#endif
}

TEST_CASE("Nesting just inside the limit is read and evaluated") {
  const std::size_t pairs = kMaxNesting / 2 - 2;
  const std::string goal = repeated("(and (p) (or (q) ", pairs) + "(p)" + repeated("))", pairs);
  CHECK(outcome(task_text("(:predicates (p) (q))", "(:init (p)) (:goal " + goal + ")"), "") == "cost 0");
}

}  // namespace
}  // namespace bdpo2::pddl
