#include "api/flaw_parts.h"

#include <algorithm>
#include <array>
#include <iterator>

#include "bdpo2/error.h"
#include "pddl/restrictions.h"
#include "pddl/validation/failures.h"
#include "support/budget.h"
#include "support/no_plan.h"
#include "support/sort_unique.h"
#include "task/grounding/focus.h"

namespace bdpo2::api {
namespace {

// About how many actions each part has, beside the plan's own.
constexpr double kWholeTask = 0;
constexpr auto kPartActions =
    std::to_array<double>({20'000, 100'000, kWholeTask, 100'000, 400'000, 1'600'000});
constexpr std::size_t kTurnOfWholeTask = 2;
// A task that is likely to have fewer is grounded at once.
constexpr double kManyActions = 150'000;
constexpr Ticks kFirstPatience = 300 * kTicksPerMillisecond;
constexpr Ticks kPatiencePerStep = 50'000;

}  // namespace

bool FlawParts::is_large() const {
  const pddl::LiftedTask& task = task_.lifted();
  return grounding::draw_focus(task, {}, kManyActions, 0).size() < task.objects.size();
}

// Those of each step that fails and of its false conditions, and those of the steps that last had to do with
// any of them.
std::vector<pddl::ObjectId> FlawParts::objects_at_flaws() const {
  const pddl::LiftedPlan plan(old_.known().begin(), old_.known().end());
  std::vector<pddl::ObjectId> objects;
  std::vector<const pddl::PlanStep*> last_use(task_.lifted().objects.size());
  std::size_t passed = 0;
  for (pddl::Failure& failure : pddl::list_failures(task_.lifted(), plan)) {
    for (; passed < failure.step.value_or(plan.size()); ++passed) {
      for (const pddl::ObjectId object : plan[passed].arguments) last_use[object] = &plan[passed];
    }
    if (failure.step) std::ranges::copy(plan[passed].arguments, std::back_inserter(failure.objects));
    for (const pddl::ObjectId object : failure.objects) {
      objects.push_back(object);
      if (last_use[object] != nullptr)
        std::ranges::copy(last_use[object]->arguments, std::back_inserter(objects));
    }
  }
  sort_unique(objects);
  return objects;
}

// A missing step often needs an object that no other step has used up, however far that is from the flaws.
std::vector<pddl::ObjectId> FlawParts::draw_objects(double actions, std::uint64_t seed) {
  const pddl::LiftedTask& task = task_.lifted();
  // A focus is drawn around the arguments of a step.
  const auto draw_around = [&](const std::vector<pddl::ObjectId>& objects) {
    const pddl::PlanStep centre{0, objects};
    return grounding::draw_focus(task, {&centre, 1}, actions / 2, seed);
  };
  if (!at_flaws_) at_flaws_ = objects_at_flaws();
  std::vector<bool> is_taken(task.objects.size());
  for (const pddl::PlanStep& step : old_.known()) {
    for (const pddl::ObjectId object : step.arguments) is_taken[object] = true;
  }
  std::vector<pddl::ObjectId> spare;
  for (pddl::ObjectId object = 0; object < task.objects.size(); ++object) {
    if (!is_taken[object]) spare.push_back(object);
  }
  std::vector<pddl::ObjectId> objects = draw_around(*at_flaws_);
  for (const pddl::ObjectId object : objects) is_taken[object] = true;
  for (const pddl::ObjectId object : draw_around(spare)) {
    if (!is_taken[object]) objects.push_back(object);
  }
  return objects;
}

std::optional<Grounding> FlawParts::ground_part(double actions, const GroundingOptions& options) {
  const std::vector<pddl::ObjectId> objects = draw_objects(actions, options.seed + tried_);
  std::optional<Grounding> part =
      ground(pddl::narrowed_to(task_.lifted(), old_.distinct(), objects), std::nullopt, options);
  if (part) part->complete = false;
  return part;
}

std::optional<Grounding> FlawParts::next(GroundingOptions options, Workers& workers) {
  options.threads = workers.size();
  if (tried_ == 0 && (old_.known().empty() || !is_large())) tried_ = kTurnOfWholeTask;
  while (tried_ < kPartActions.size()) {
    const double actions = kPartActions[tried_++];
    try {
      std::optional<Grounding> grounding;
      workers.run([&] {
        grounding = actions == kWholeTask ? ground(task_.lifted(), std::nullopt, options)
                                          : ground_part(actions, options);
      });
      return grounding;
    } catch (const Unsolvable&) {
      if (actions == kWholeTask) throw;
    } catch (const Error& error) {
      if (error.kind() != Error::Kind::no_plan) throw;
    }
  }
  throw Error(Error::Kind::no_plan,
              "no plan was found: the task is too large to ground, and no part around the flaws has one");
}

Ticks FlawParts::patience() const {
  return (kFirstPatience << (tried_ - 1)) + kPatiencePerStep * old_.known().size();
}

}  // namespace bdpo2::api
