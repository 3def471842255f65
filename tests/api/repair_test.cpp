#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <bit>
#include <queue>
#include <set>
#include <span>
#include <tuple>

#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"
#include "fixtures/sampling.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

Options repair_options(bool closest, std::size_t keep = 0) {
  Options options;
  options.threads = 1;
  options.memory_limit = std::size_t{8} << 30;
  options.repair = !closest;
  options.closest = closest;
  options.keep = keep;
  return options;
}

// A task on sets of bits, which this test can search without the library.
class BitTask {
 public:
  static constexpr unsigned kAtoms = 6;
  static constexpr unsigned kActions = 9;  // A higher number is a step that the task does not have.
  using Steps = std::vector<unsigned>;

  BitTask(Random& random, bool is_adl) : initial_(random.below(1 << kAtoms)) {
    const auto few = [&] { return (1U << random.below(kAtoms)) | (random.below(2) << random.below(kAtoms)); };
    while (actions_.size() < kActions) {
      Action& action = actions_.emplace_back(Action{.needs = few(), .adds = few(), .cost = random.below(4)});
      action.deletes = (few() | (action.needs & random.below(1 << kAtoms))) & ~action.adds;
      if (!is_adl) continue;
      action.forbids = (random.below(2) << random.below(kAtoms)) & ~action.needs;
      action.trigger = 1U << random.below(kAtoms);
      action.also_adds = random.below(2) << random.below(kAtoms);
    }
    unsigned state = initial_;
    for (unsigned tries = 0; tries < 40 && plan.size() < 7; ++tries) {
      const unsigned action = random.below(kActions);
      if (apply(state, action)) plan.push_back(action);
    }
    goal_ = few();
    if (random.chance(0.8)) goal_ = state & (goal_ | few());
  }

  Task read() const {
    std::string actions;
    for (const Action& action : actions_) {
      actions += fmt::format(
          "(:action a{} :precondition (and {} {}) :effect (and {} {} {} (increase (total-cost) {})))\n",
          &action - actions_.data(), atoms(action.needs), atoms(action.forbids, true), atoms(action.adds),
          atoms(action.deletes, true),
          action.also_adds == 0 ? ""
                                : fmt::format("(when {} {})", atoms(action.trigger), atoms(action.also_adds)),
          action.cost);
    }
    return Task::from_text(
        fmt::format("(define (domain d) (:predicates {}) (:functions (total-cost)) {})", atoms(~0U), actions),
        fmt::format(
            "(define (problem p) (:domain d) (:init {}) (:goal (and {})) (:metric minimize (total-cost)))",
            atoms(initial_), atoms(goal_)));
  }

  bool apply(unsigned& state, unsigned number) const {
    if (number >= kActions) return false;
    const Action& action = actions_[number];
    if ((state & action.needs) != action.needs || (state & action.forbids) != 0) return false;
    state = (state & ~action.deletes) | action.adds | ((state & action.trigger) != 0 ? action.also_adds : 0);
    return true;
  }

  std::size_t applicable_steps(const Steps& steps) const {
    unsigned state = initial_;
    std::size_t count = 0;
    while (count < steps.size() && apply(state, steps[count])) ++count;
    return count;
  }

  // The least changes and cost, over all states and sets of old steps. Without `closest`, no change counts.
  std::optional<std::pair<unsigned, unsigned>> best(const Steps& old, std::size_t keep, bool closest) const {
    using Node =
        std::tuple<unsigned, unsigned, unsigned, unsigned>;  // New steps, cost, state, old steps left.
    Node start{0, 0, initial_, closest ? (1U << old.size()) - (1U << keep) : 0};
    for (std::size_t step = 0; step < keep; ++step) {
      apply(std::get<2>(start), old[step]);
      std::get<1>(start) += actions_[old[step]].cost;
    }
    std::optional<std::pair<unsigned, unsigned>> least;
    std::set<std::pair<unsigned, unsigned>> closed;
    std::priority_queue<Node, std::vector<Node>, std::greater<>> open;
    for (open.push(start); !open.empty();) {
      const auto [added, cost, state, left] = open.top();
      open.pop();
      if (!closed.emplace(state, left).second) continue;
      const std::pair value(added + static_cast<unsigned>(std::popcount(left)), cost);
      if ((state & goal_) == goal_ && (!least || value < *least)) least = value;
      for (unsigned action = 0; action < kActions; ++action) {
        unsigned next = state;
        if (!apply(next, action)) continue;
        unsigned place = 0;
        while (place < old.size() && (old[place] != action || (left >> place & 1) == 0)) ++place;
        open.emplace(added + (closest && place == old.size() ? 1 : 0), cost + actions_[action].cost, next,
                     left & ~(1U << place));
      }
    }
    return least;
  }

  Steps plan;  // A random walk, which most goals are drawn from.

 private:
  struct Action {
    unsigned needs = 0;
    unsigned forbids = 0;
    unsigned adds = 0;
    unsigned deletes = 0;
    unsigned trigger = 0;
    unsigned also_adds = 0;
    unsigned cost = 0;
  };

  static std::string atoms(unsigned bits, bool negated = false) {
    std::string text;
    for (unsigned atom = 0; atom < kAtoms; ++atom) {
      if ((bits >> atom & 1) != 0)
        text += negated ? fmt::format("(not (p{}))", atom) : fmt::format("(p{})", atom);
    }
    return text;
  }

  unsigned initial_;
  unsigned goal_ = 0;
  std::vector<Action> actions_;
};

BitTask::Steps damaged(BitTask::Steps steps, Random& random) {
  for (unsigned count = 1 + random.below(3); count > 0; --count) {
    const std::ptrdiff_t place = random.below(steps.size());
    const unsigned kind = steps.empty() ? 0 : random.below(3);
    if (kind == 0) steps.insert(steps.begin() + place, random.below(BitTask::kActions + 1));
    if (kind == 1) steps.erase(steps.begin() + place);
    if (kind == 2) std::swap(steps.begin()[place], steps[random.below(steps.size())]);
  }
  return steps;
}

TEST_CASE("repairs of damaged plans agree with exhaustive search") {
  std::size_t most_changes = 0;
  unsigned without_plan = 0;
  for (std::uint64_t seed = 0; seed < fixtures::sampled(400); ++seed) {
    Random random(seed);
    const BitTask model(random, seed % 2 == 0);
    const BitTask::Steps steps = damaged(model.plan, random);
    const std::size_t keep = seed % 3 == 0 ? random.below(model.applicable_steps(steps) + 1) : 0;
    const std::string text = steps.empty() ? "" : fmt::format("(a{})", fmt::join(steps, ")\n(a"));
    const Plan old = Plan::from_text(model.read(), text, UnknownSteps::keep);
    const bool closest = seed % 5 != 0;
    CAPTURE(seed, text, keep);
    REQUIRE(old.size() == steps.size());
    const auto best = model.best(steps, keep, closest);
    if (!best) {
      ++without_plan;
      CHECK_THROWS_WITH(optimise(old, repair_options(closest, keep)),
                        Catch::Contains("the task has no plan"));
      continue;
    }
    Options options = repair_options(closest, keep);
    // A cheap plan to start from must not hide the dearer ones that are closer.
    if (seed % 4 == 1) options.also = {optimise(old, repair_options(false, keep)).best.plan};
    const Result result = optimise(old, options);
    CHECK(result.statistics.faults.empty());
    CHECK(result.ending == (closest ? Ending::closest : Ending::optimal));
    CHECK(result.best.cost.units == best->second);
    const std::vector<StepChange> changes = changes_between(old, result.best.plan);
    const auto moved = std::ranges::count(changes, StepChange::Kind::moved, &StepChange::kind);
    CHECK(result.best.changes == changes.size() - static_cast<std::size_t>(moved));
    CHECK(std::ranges::equal(std::span<const std::string>(old.steps()).first(keep),
                             std::span<const std::string>(result.best.plan.steps()).first(keep)));
    if (!closest) continue;
    CHECK(result.best.changes == best->first);
    CHECK(result.statistics.fewest_changes == best->first);
    most_changes = std::max<std::size_t>(most_changes, best->first);
  }
  CHECK(most_changes >= 3);
  CHECK(without_plan > 0);
}

Task cistern() {
  return Task::from_text(R"((define (domain cistern) (:predicates (full ?c) (sealed ?c))
      (:functions (level ?c) (effort))
      (:derived (full ?c) (>= (level ?c) 5))
      (:action pour :parameters (?c) :precondition (not (sealed ?c))
        :effect (and (increase (level ?c) 2.5) (increase (effort) (+ 1 (level ?c)))))
      (:action seal :parameters (?c) :precondition (full ?c) :effect (sealed ?c))))",
                         R"((define (problem p) (:domain cistern) (:objects east west)
      (:init (= (level east) 0) (= (level west) 0) (= (effort) 0))
      (:goal (forall (?c) (sealed ?c))) (:metric minimize (effort))))");
}

TEST_CASE("a plan with numbers and derived predicates is explained and repaired") {
  const Plan old = Plan::from_text(cistern(), "(pour east)\n(pour east)\n(pour west)\n(seal west)\n");
  const std::vector<PlanFailure> failures = validate(old).failures;
  REQUIRE(failures.size() == 2);
  CHECK(failures[0].step == 3);
  CHECK(failures[0].conditions == std::vector<std::string>{"(full west)"});
  CHECK(failures[1].conditions == std::vector<std::string>{"(sealed east)"});

  const PlanState state = state_after(old, 3);
  CHECK(state.atoms == std::vector<std::string>{"(full east)"});
  REQUIRE(state.values.size() == 2);
  CHECK(state.values[1] == std::pair(std::string("(level west)"), PlanCost::from_text("2.5")));
  CHECK(state.cost.text() == "5.5");

  const Result result = optimise(old, repair_options(true, 3));
  CHECK(result.best.changes == 2);
  CHECK(result.statistics.fewest_changes == 2);
  CHECK(result.best.cost.text() == "9");
}

// Any crate may go on any three free ones, which makes more actions than fit in memory. The old plan leaves
// one crate out, and uses up all but three to put it on.
TEST_CASE("a task that is too large to ground is mended in a part around the flaw") {
  std::string objects;
  std::string initial;
  std::string goal;
  std::string steps;
  for (unsigned crate = 0; crate < 400; ++crate) {
    objects += fmt::format(" c{}", crate);
    initial += fmt::format("(free c{})", crate);
    if (crate % 4 != 0) continue;
    goal += fmt::format("(high c{})", crate);
    if (crate == 200) continue;
    steps += fmt::format("(lift c{})\n", crate);
    steps += fmt::format("(rest c{} c{} c{} c{})\n", crate, crate + 1, crate + 2, crate + 3);
  }
  const Task task = Task::from_text(R"((define (domain crates) (:predicates (held ?c) (high ?c) (free ?c))
      (:action lift :parameters (?c) :precondition (free ?c) :effect (and (held ?c) (not (free ?c))))
      (:action rest :parameters (?c ?x ?y ?z) :precondition (and (held ?c) (free ?x) (free ?y) (free ?z))
        :effect (and (not (held ?c)) (high ?c) (not (free ?x)) (not (free ?y)) (not (free ?z))))))",
                                    fmt::format("(define (problem p) (:domain crates) (:objects{}) (:init {})"
                                                " (:goal (and {})))",
                                                objects, initial, goal));
  Options options = repair_options(true);
  options.target_cost = PlanCost::from_text("200");
  const Result result = optimise(Plan::from_text(task, steps), options);
  CHECK(result.best.changes == 2);
}

}  // namespace
}  // namespace bdpo2
