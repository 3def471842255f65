#include "improvers/goal_parts.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "improvers/side_task.h"
#include "pddl/conditions.h"
#include "pddl/gains.h"
#include "pddl/restrictions.h"
#include "pddl/validation/progression.h"
#include "support/random.h"
#include "task/grounding/focus.h"

namespace bdpo2 {
namespace {

using pddl::Condition;
using pddl::LiftedTask;
using pddl::ObjectId;

constexpr std::size_t kFirstBatch = 4;
constexpr double kActionsAroundGoals = 30'000;
// Batches grow while their parts have fewer actions, and shrink while they have four times as many.
constexpr std::size_t kSmallPart = 100'000;
constexpr std::size_t kMostSuccessesToGrow = 16;
constexpr std::size_t kMostPartBytes = std::size_t{512} << 20;
// Each of these tries at a single goal has this many times the actions and the time of the last.
constexpr unsigned kTriesPerGoal = 4;
constexpr double kGrowthPerTry = 3;
constexpr unsigned kMostPasses = 4;
// An object needs its attributes, such as its place, and these need theirs.
constexpr std::size_t kMostValuesOfAttribute = 3;
constexpr unsigned kAttributeDepth = 3;

struct SimpleGoal {
  pddl::GroundAtom atom;
  const Condition* condition;
};

std::vector<SimpleGoal> simple_goals(const LiftedTask& task) {
  const bool is_list = task.goal.kind == Condition::Kind::conjunction;
  std::vector<SimpleGoal> goals;
  for (const Condition& part : is_list ? std::span(task.goal.parts) : std::span(&task.goal, 1)) {
    if (part.kind != Condition::Kind::atom || task.predicates[part.atom.predicate].derived) continue;
    // It needs all the others.
    if (task.predicates[part.atom.predicate].name == pddl::kGainsSettled) continue;
    SimpleGoal& goal = goals.emplace_back(SimpleGoal{{part.atom.predicate, {}}, &part});
    for (const pddl::Term term : part.atom.terms) goal.atom.objects.push_back(term.index);
  }
  return goals;
}

// A place of a predicate gives an attribute if no object is there in more than a few atoms.
std::vector<ObjectId> with_attributes(const LiftedTask& task, std::span<const ObjectId> objects) {
  using Place = std::pair<pddl::PredicateId, std::size_t>;
  std::map<std::pair<Place, ObjectId>, std::size_t> counts;
  std::set<Place> crowded;
  for (const pddl::GroundAtom& atom : task.initial) {
    for (std::size_t at = 0; at < atom.objects.size(); ++at) {
      if (++counts[{{atom.predicate, at}, atom.objects[at]}] > kMostValuesOfAttribute)
        crowded.emplace(atom.predicate, at);
    }
  }
  std::vector<bool> is_in(task.objects.size());
  for (const ObjectId object : objects) is_in[object] = true;
  for (unsigned depth = 0; depth < kAttributeDepth; ++depth) {
    const std::vector<bool> was_in = is_in;
    for (const pddl::GroundAtom& atom : task.initial) {
      for (std::size_t at = 0; at < atom.objects.size(); ++at) {
        if (!was_in[atom.objects[at]] || crowded.contains({atom.predicate, at})) continue;
        for (const ObjectId object : atom.objects) is_in[object] = true;
      }
    }
  }
  std::vector<ObjectId> result;
  for (ObjectId object = 0; object < is_in.size(); ++object) {
    if (is_in[object]) result.push_back(object);
  }
  return result;
}

class GoalParts {
 public:
  GoalParts(const LiftedTask& task, GroundingOptions options, Rounds& rounds, Workers& workers)
      : task_(task), options_(std::move(options)), rounds_(rounds), workers_(workers) {
    outcome_.goals = goals_.size();
  }

  PartsOutcome run() && {
    for (unsigned pass = 0; pass < kMostPasses && !must_end(); ++pass) {
      if (achieve_all()) outcome_.plan = std::move(plan_);
      if (outcome_.plan || plan_.empty()) break;
      // The goals that were left may need what the others have used up.
      std::rotate(goals_.begin(), goals_.begin() + static_cast<std::ptrdiff_t>(met_), goals_.end());
    }
    return std::move(outcome_);
  }

 private:
  bool must_end() const { return options_.stop.stop_requested() || outcome_.met_work_limit; }

  bool achieve_all() {
    plan_.clear();
    rest_ = task_;
    std::size_t batch = kFirstBatch;
    double scale = 1;
    std::size_t successes = 0;
    std::size_t successes_to_grow = 1;  // A part with no plan takes far longer than one that has one.
    for (unsigned tries = 0; tries < kTriesPerGoal && !must_end();) {
      sort_out_met_goals();
      batch = std::min(batch, goals_.size() - met_);
      const bool is_last = met_ + batch == goals_.size();
      const std::optional<pddl::LiftedPlan> steps = solve(part_for(batch, scale), scale);
      if (!steps) {
        tries += batch > 1 ? 0 : 1;
        scale *= batch > 1 ? 1 : kGrowthPerTry;
        batch = (batch + 1) / 2;
        successes_to_grow = std::min(2 * successes_to_grow, kMostSuccessesToGrow);
        continue;
      }
      plan_.insert(plan_.end(), steps->begin(), steps->end());
      if (is_last) return true;
      rest_ = pddl::task_after(rest_, *steps);
      tries = 0;
      scale = 1;
      if (part_actions_ > 4 * kSmallPart) batch = (batch + 1) / 2;
      if (part_actions_ < kSmallPart && ++successes >= successes_to_grow) {
        batch *= 2;
        successes = 0;
      }
    }
    return false;
  }

  // They go to the front.
  void sort_out_met_goals() {
    std::set<std::pair<pddl::PredicateId, std::vector<ObjectId>>> atoms;
    for (const pddl::GroundAtom& atom : rest_.initial) atoms.emplace(atom.predicate, atom.objects);
    const auto unmet = std::stable_partition(goals_.begin(), goals_.end(), [&](const SimpleGoal& goal) {
      return atoms.contains({goal.atom.predicate, goal.atom.objects}) != goal.condition->negated;
    });
    met_ = static_cast<std::size_t>(unmet - goals_.begin());
    outcome_.most_met = std::max(outcome_.most_met, met_);
  }

  // It keeps the goals that are met. The last part has all goals, simple or not.
  LiftedTask part_for(std::size_t batch, double scale) {
    pddl::PlanStep centre;
    for (const SimpleGoal& goal : std::span(goals_).subspan(met_, batch))
      centre.arguments.insert(centre.arguments.end(), goal.atom.objects.begin(), goal.atom.objects.end());
    std::vector<ObjectId> objects =
        grounding::draw_focus(rest_, {&centre, 1}, scale * kActionsAroundGoals, random_.next());
    objects.insert(objects.end(), centre.arguments.begin(), centre.arguments.end());
    LiftedTask part = pddl::narrowed_to(rest_, {}, with_attributes(rest_, objects));
    if (met_ + batch == goals_.size()) return part;
    part.goal = {};
    for (const SimpleGoal& goal : std::span(goals_).first(met_ + batch))
      part.goal.parts.push_back(*goal.condition);
    return part;
  }

  std::optional<pddl::LiftedPlan> solve(const LiftedTask& part, double scale) {
    GroundingOptions options = options_;
    options.memory_limit = std::min(options.memory_limit, kMostPartBytes);
    const SideLimits limits{options_.memory_limit / 2, static_cast<Ticks>(2 * scale)};
    SideOutcome side = plan_side_task(part, options, limits, rounds_, workers_);
    part_actions_ = side.actions;
    outcome_.met_work_limit = side.end == RunEnd::work_limit;
    return std::move(side.plan);
  }

  const LiftedTask& task_;
  GroundingOptions options_;
  Rounds& rounds_;
  Workers& workers_;
  Random random_{options_.seed};
  std::vector<SimpleGoal> goals_ = simple_goals(task_);
  std::size_t met_ = 0;
  pddl::LiftedPlan plan_;
  LiftedTask rest_;  // After the plan.
  std::size_t part_actions_ = 0;
  PartsOutcome outcome_;
};

}  // namespace

PartsOutcome plan_in_parts(const pddl::LiftedTask& task, GroundingOptions options, Rounds& rounds,
                           Workers& workers) {
  return GoalParts(task, std::move(options), rounds, workers).run();
}

}  // namespace bdpo2
