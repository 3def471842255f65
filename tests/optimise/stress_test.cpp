// The real flow graph with many threads and searches that misbehave.
#include <chrono>
#include <memory>
#include <set>
#include <stdexcept>
#include <thread>

#include "fixtures/brute_force.h"
#include "optimise/runs.h"

namespace bdpo2::fixtures {
namespace {

// Far more than any of these runs needs, so that a run which cannot end fails its test.
constexpr std::uint64_t kAstrayWork = 1'000'000'000;

void stall(const Budget& budget) {
  for (int naps = 0; naps < 3 && !budget.stopped(); ++naps)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

// Draws one of `count` behaviours. The first two are to throw, which is done here.
std::uint32_t draw_or_throw(Random& random, std::size_t count) {
  const std::uint32_t behaviour = random.below(count);
  if (behaviour == 0) throw std::runtime_error("thrown on purpose");
  if (behaviour == 1) throw std::bad_alloc();
  return behaviour;
}

SearchResult misbehave(const GroundTask& task, std::span<const ActionId> known, Budget& budget,
                       Random& random) {
  switch (draw_or_throw(random, 7)) {
    case 2:
      stall(budget);
      return {};
    case 3:
      return {GroundPlan{}, true};
    case 4:
      return {GroundPlan{static_cast<ActionId>(task.action_count())}, true};
    case 5:
      return {GroundPlan(known.begin(), known.end()), true};
    default:
      return ibcs(task, known, budget, random);
  }
}

TEST_CASE("many threads, constant restarts and faulty subplanners let no wrong plan out") {
  std::uint64_t restarts = 0;
  std::set<std::string> faults;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const bool errands = seed % 4 == 0;
    const Grounding grounding = errands ? slow_errands(std::vector<Errand>(40)) : random_grounding(seed);
    Options options;
    options.threads = 16;
    options.seed = seed;
    options.work_limit = kAstrayWork;
    options.restart = seed % 8 == 0 ? Restart::delayed : Restart::immediate;
    Settings settings = resolve_settings(options);
    settings.first_attempt_ticks = 1;
    settings.batch_windows = 2;
    settings.subplanners = {{"faulty", misbehave}};
    const Run result = run(grounding, settings);
    check_plans(grounding, result);
    REQUIRE(result.outcome.end == RunEnd::optimal);
    REQUIRE(grounding.task.cost_of(*result.outcome.plan) == (errands ? 40 : optimal_cost(grounding.task)));
    restarts += result.outcome.progress.restarts;
    faults.insert(result.outcome.faults.begin(), result.outcome.faults.end());
  }
  CHECK(restarts > 0);
  CHECK(faults == std::set<std::string>{"faulty: returned a plan that does not solve its subproblem",
                                        "faulty: returned a plan that is no cheaper than the known one",
                                        "faulty: std::bad_alloc", "faulty: thrown on purpose"});
}

// Spoils most attempts of a real kind of move.
class FaultyMoves final : public Neighbourhood {
 public:
  explicit FaultyMoves(std::unique_ptr<Neighbourhood> real) : real_(std::move(real)) {}

  MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) override {
    const GroundPlan unknown{static_cast<ActionId>(walker.task.action_count())};
    const GroundPlan first_step{from->plan.front()};
    switch (draw_or_throw(walker.random, 8)) {
      case 2:
        stall(budget);
        return {"stale", kWholePlan, from->plan};
      case 3:
        // The bound of a move that went wrong must not count either.
        return {
            .subplanner = "empty", .strategy = kWholePlan, .plan = GroundPlan{}, .lower_bound = from->cost};
      case 4:
        return {"unknown", kWholePlan, unknown};
      case 5:
        stall(budget);
        return {"unknown", kWholePlan, from->plan, first_step, unknown};
      case 6:
        stall(budget);
        return {"misreported", kWholePlan, from->plan, first_step, {}};
      default:
        return real_->attempt(from, walker, budget);
    }
  }

 private:
  std::unique_ptr<Neighbourhood> real_;
};

MoveKind faulty(MoveKind kind) {
  kind.name = "faulty";
  kind.make = [make = kind.make](const Grounding& grounding, Budget& budget) {
    auto real = make(grounding, budget);
    return real ? std::make_unique<FaultyMoves>(std::move(real)) : nullptr;
  };
  return kind;
}

TEST_CASE("many threads and faulty moves of the walk let no wrong plan or proof out") {
  std::set<std::string> faults;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    CAPTURE(seed);
    const bool errands = seed % 4 == 0;
    const Grounding grounding = errands ? slow_errands(std::vector<Errand>(40)) : random_grounding(seed);
    // Where the empty plan is valid, returning it would be no fault.
    if (Simulator(grounding.task).solves({})) continue;
    Options options;
    options.threads = 16;
    options.seed = seed;
    options.work_limit = kAstrayWork;
    Settings settings = resolve_settings(options);
    for (MoveKind& kind : settings.moves) kind = faulty(kind);
    if (seed % 2 == 0) settings.pipeline_share = 0;
    const Run result = run(grounding, settings);
    check_plans(grounding, result);
    REQUIRE(result.outcome.end == RunEnd::optimal);
    REQUIRE(grounding.task.cost_of(*result.outcome.plan) == (errands ? 40 : optimal_cost(grounding.task)));
    faults.insert(result.outcome.faults.begin(), result.outcome.faults.end());
  }
  CHECK(faults == std::set<std::string>{"faulty: made a plan that does not solve the task",
                                        "faulty: made a plan with an unknown action",
                                        "faulty: std::bad_alloc", "faulty: thrown on purpose"});
}

TEST_CASE("a move that always throws at once leaves the others their time") {
  struct Broken final : Neighbourhood {
    explicit Broken(std::uint64_t& count) : calls(count) {}
    MoveResult attempt(const FootholdPtr& /*from*/, Walker& /*walker*/, Budget& /*budget*/) override {
      ++calls;
      throw std::bad_alloc();
    }
    std::uint64_t& calls;
  };
  std::uint64_t calls = 0;
  Options options = small_run();
  options.moves = {"windows"};
  Settings settings = resolve_settings(options);
  settings.moves.push_back(
      {"broken", 1, 0, 0, [&](auto&, auto&) { return std::make_unique<Broken>(calls); }});
  const RunOutcome outcome = run(slow_errands(std::vector<Errand>(40)), settings).outcome;
  CHECK(outcome.faults == Names{"broken: std::bad_alloc"});
  CHECK(outcome.plan->size() == 40);
  CHECK(calls < outcome.progress.attempts);
}

}  // namespace
}  // namespace bdpo2::fixtures
