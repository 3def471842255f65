#include "api/first_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "api/set_up.h"
#include "bdpo2/error.h"
#include "improvers/first_plan_moves.h"
#include "pddl/text.h"
#include "pddl/validation/validator.h"
#include "support/no_plan.h"
#include "task/grounding/focus.h"

namespace bdpo2::api {
namespace {

// A task that is likely to have more is tried in parts before it is tried whole.
constexpr double kTooManyActions = 4'000'000;
constexpr std::size_t kBytesOfSmallTask = std::size_t{64} << 20;
constexpr std::size_t kMostNamedGoals = 3;

}  // namespace

std::optional<Grounding> FirstPlan::ground(const GroundingOptions& options, Rounds& rounds,
                                           Workers& workers) {
  const pddl::LiftedTask& task = task_.lifted();
  const bool is_large = grounding::draw_focus(task, {}, kTooManyActions, 0).size() < task.objects.size();
  const bool starts_with_parts = is_large && task.goal.parts.size() > 1;
  how_near_ = " while the task was being grounded";
  if (starts_with_parts) {
    if (std::optional<Grounding> whole = ground_if_small(options, workers)) return whole;
    publish_plan_of_parts(options, rounds, workers);
  }
  try {
    return ground_for(task_, best_, options, workers);
  } catch (const Unsolvable&) {
    throw;
  } catch (const Error& error) {
    if (best_ || error.kind() != Error::Kind::no_plan) throw;
    if (!starts_with_parts && publish_plan_of_parts(options, rounds, workers))
      return ground_for(task_, best_, options, workers);
    if (options.stop.stop_requested()) return std::nullopt;
    throw Error(Error::Kind::no_plan, error.what() + how_near_);
  }
}

// The guess of a task's size can be far too high.
std::optional<Grounding> FirstPlan::ground_if_small(GroundingOptions options, Workers& workers) const {
  options.memory_limit = std::min(options.memory_limit, kBytesOfSmallTask);
  try {
    return ground_for(task_, best_, options, workers);
  } catch (const Unsolvable&) {
    throw;
  } catch (const Error& error) {
    if (error.kind() != Error::Kind::no_plan) throw;
  }
  return std::nullopt;
}

bool FirstPlan::publish_plan_of_parts(const GroundingOptions& options, Rounds& rounds, Workers& workers) {
  // Parts would know nothing of times.
  if (task_.users_task().is_timed()) return false;
  const PartsOutcome parts = plan_in_parts(task_.lifted(), options, rounds, workers);
  if (parts.goals > 0) {
    how_near_ = fmt::format("; a few goals at a time, the search met {} of {}", parts.most_met,
                            pddl::counted(parts.goals, "goal"));
  }
  // A part may have had rounded numbers.
  if (!parts.plan || !pddl::validate(task_.lifted(), *parts.plan).valid) return false;
  GroundingOptions own_steps = options;
  own_steps.scope = GroundingScope::plan;
  own_steps.stop = {};
  const std::optional<Grounding> own = bdpo2::ground(task_.lifted(), parts.plan, own_steps);
  if (own) best_.publish(*own, {own->plan, score_of(own->task, own->plan).cost, "parts", "first-plan"});
  return static_cast<bool>(best_);
}

void FirstPlan::watch(Settings& settings) {
  nearness_ = std::make_shared<Nearness>();
  settings.first_plans = first_plan_moves(settings.threads, nearness_);
}

void FirstPlan::note_end(const Grounding& grounding) {
  const std::shared_ptr<Nearness> nearness = std::exchange(nearness_, nullptr);
  if (!nearness) return;
  how_near_.clear();
  if (const std::vector<Fact> unmet = nearness->unmet(); !unmet.empty()) {
    std::vector<std::string> names;
    for (const Fact goal : unmet) {
      if (goal < grounding.task.first_negation && names.size() < kMostNamedGoals)
        names.push_back(grounding.fact_name(task_.lifted(), goal));
    }
    how_near_ = fmt::format("; the nearest state lacks {} of {}", unmet.size(),
                            pddl::counted(grounding.task.goal.size(), "goal"));
    if (!names.empty())
      how_near_ +=
          fmt::format("{} {}", names.size() < unmet.size() ? ", such as" : ":", fmt::join(names, ", "));
  }
  if (const std::size_t failures = nearness->memory_failures(); failures > 0)
    how_near_ += fmt::format("; a search ran out of memory {}", pddl::counted(failures, "time"));
}

}  // namespace bdpo2::api
