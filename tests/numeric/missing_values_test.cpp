// Numbers with no value. Random conditions come with their truth value, worked out as they are written.
#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "bdpo2/error.h"
#include "examples.h"
#include "fixtures/brute_force.h"
#include "pddl/validation/validator.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

// In this order "and" is the least of its parts, and "or" the greatest.
enum Truth { kNo = -1, kUndecided = 0, kYes = 1 };

struct Claim {
  std::string text;
  int truth = kNo;
};

// No step before (try) changes anything: fixed, level and (size a) are 1, zero is 0, and the rest has no
// value.
class ClaimWriter {
 public:
  explicit ClaimWriter(std::uint64_t seed) : random_(seed) {}

  Claim claim(int depth) {
    if (depth == 0) return leaf();
    const Claim first = claim(depth - 1);
    const std::uint32_t choice = random_.below(5);
    if (choice == 0) return {fmt::format("(not {})", first.text), -first.truth};
    if (choice == 1) {
      const std::string head = fmt::format("(derived{})", ++rule_count_);
      rules_ += fmt::format("(:derived {} {})", head, first.text);
      return {head, first.truth};
    }
    const Claim second = claim(static_cast<int>(random_.below(depth)));
    const std::string both = first.text + " " + second.text;
    if (choice == 2) return {"(and " + both + ")", std::min(first.truth, second.truth)};
    if (choice == 3) return {"(or " + both + ")", std::max(first.truth, second.truth)};
    return {"(imply " + both + ")", std::max(-first.truth, second.truth)};
  }

  // Each action but (try) costs 10. One of them reaches the goal, and the others make fluents and atoms vary.
  pddl::LiftedTask task(const std::string& precondition, const std::string& effect, const std::string& goal) {
    const pddl::Source source{"task", fmt::format(R"(
      (define (domain d) (:constants a b) (:predicates (done) (lit) (dark))
        (:functions (fixed) (unset) (level) (zero) (late) (size ?x) (total-cost)) {}
        (:action try :precondition (and {}) :effect (and {} (increase (total-cost) 1)))
        (:action stir :effect (and (assign (late) 1) (increase (level) 1) (increase (zero) 1) (dark) (not (lit))
                                   (increase (total-cost) 10)))
        (:action finish :effect (and (done) (increase (total-cost) 10))))
      (define (problem p) (:domain d) (:init (lit) (= (fixed) 1) (= (level) 1) (= (zero) 0) (= (size a) 1))
        (:goal (or (done) {})) (:metric minimize (total-cost))))",
                                                  rules_, precondition, effect, goal)};
    pddl::Warnings warnings;
    return pddl::read_task(source, source, warnings);
  }

 private:
  Claim leaf() {
    static const std::array<Claim, 6> kOthers{{{"(lit)", kYes},
                                               {"(dark)", kNo},
                                               {"(forall (?x) (> (size ?x) 0))", kUndecided},
                                               {"(forall (?x) (> (size ?x) (level)))", kNo},
                                               {"(exists (?x) (not (< (size ?x) (level))))", kYes},
                                               {"(exists (?x) (not (= (size ?x) 1)))", kUndecided}}};
    if (random_.chance(0.3)) return random_.pick(kOthers);
    const std::string sign = random_.pick(std::array{"<", "<=", "=", ">=", ">"});
    if (random_.chance(0.5)) {
      const char* side = random_.pick(std::array{"(fixed)", "(level)"});
      return {fmt::format("({} {} 1)", sign, side), sign.back() == '=' ? kYes : kNo};
    }
    const char* side =
        random_.pick(std::array{"(unset)", "(late)", "(/ 1 (zero))", "(/ (level) 0)", "(* 0 (late))"});
    return {fmt::format("({} {} 1)", sign, side), kUndecided};
  }

  Random random_;
  std::string rules_;
  int rule_count_ = 0;
};

// Both the validator and a search of the ground task must find that the plan of `steps` tries works, or not.
void check_tries(const pddl::LiftedTask& task, std::size_t steps, bool works) {
  REQUIRE(pddl::validate(task, pddl::LiftedPlan(steps)).valid == works);
  const GroundTask ground_task = ground(task, std::nullopt).value().task;
  REQUIRE((fixtures::optimal_cost(ground_task, ground_task.initial, 10) < 10) == works);
}

Grounding ferry(const std::string& precondition, const std::string& effect,
                const std::string& more_values = "") {
  return ground_example(
      "(:predicates (fuelled) (across)) (:functions (total-cost) (wear) (oil) (miles ?r) (fee ?r))"
      "(:action fuel :effect (and (fuelled) (increase (oil) 1) (increase (total-cost) 1)))"
      "(:action row :effect (and (across) (increase (total-cost) 10)))"
      "(:action motor :parameters (?r) :precondition (and (fuelled) " +
          precondition +
          ")"
          "  :effect (and (across) (increase (total-cost) (fee ?r)) " +
          effect + "))",
      "(:objects north south) (:init (= (wear) 0) (= (oil) 0) (= (miles north) 1) (= (fee north) 5) (= (fee "
      "south) 1)" +
          more_values + ") (:goal (across)) (:metric minimize (total-cost))",
      "(row)");
}

}  // namespace

TEST_CASE("a comparison with no value is neither true nor false, wherever it stands") {
  std::array<int, 3> counts{};
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    ClaimWriter writer(seed);
    const Claim claim = writer.claim(static_cast<int>(seed % 5));
    INFO("seed " << seed << ": " << claim.text);
    ++counts[claim.truth - kNo];
    check_tries(writer.task(claim.text, "(done)", ""), 1, claim.truth == kYes);
    check_tries(writer.task("", "", claim.text), 0, claim.truth == kYes);
    check_tries(writer.task("", "(when " + claim.text + " (done))", ""), 1, claim.truth == kYes);
    check_tries(writer.task("", "(done) (when " + claim.text + " (dark))", ""), 1, claim.truth != kUndecided);
    check_tries(writer.task("", "(done) (when " + claim.text + " (when (dark) (lit)))", ""), 1,
                claim.truth != kUndecided);
    check_tries(writer.task("", "(done) (when (dark) (when " + claim.text + " (lit)))", ""), 1, true);
    check_tries(
        writer.task(
            "", "(done) (forall (?y) (when (and (= ?y b) " + claim.text + ") (increase (fixed) (size ?y))))",
            ""),
        1, claim.truth == kNo);
  }
  CHECK(*std::min_element(counts.begin(), counts.end()) > 60);
}

TEST_CASE("a number that no metric reads still rules a step out, and is named") {
  for (const auto& [precondition, effect] : {std::pair{"", "(increase (wear) (miles ?r))"},
                                             {"", "(when (fuelled) (increase (wear) (miles ?r)))"},
                                             {"", "(when (not (across)) (decrease (wear) (* 2 (miles ?r))))"},
                                             {"", "(when (> (miles ?r) 3) (increase (wear) 1))"},
                                             {"", "(increase (miles ?r) 1)"},
                                             {"", "(when (> (oil) 0) (increase (wear) (miles ?r)))"},
                                             {"(> (oil) 0)", "(decrease (oil) (miles ?r))"},
                                             {"(not (> (miles ?r) 3))", ""},
                                             {"(>= (oil) (miles ?r))", ""}}) {
    INFO(precondition << effect);
    const Grounding forgotten = ferry(precondition, effect);
    CHECK(fixtures::optimal_cost(forgotten.task, forgotten.task.initial, 10) == 6);
    CHECK(forgotten.forgotten_values ==
          "(miles south) has no value in the initial state, which stands in the way of (motor south)");
    const Grounding given = ferry(precondition, effect, "(= (miles south) 1)");
    CHECK(fixtures::optimal_cost(given.task, given.task.initial, 10) == 2);
    CHECK(given.forgotten_values.empty());
  }
}

TEST_CASE("an update with no value does no harm where it does not fire") {
  const GroundTask task = ferry("", "(when (across) (increase (wear) (miles ?r)))").task;
  CHECK(task.is_strips());
  CHECK(fixtures::optimal_cost(task) == 2);
}

}  // namespace bdpo2
