#include "optimise/window_pipeline.h"

#include <algorithm>

namespace bdpo2 {

WindowPipeline::WindowPipeline(const SharedState& shared)
    : settings_(shared.settings),
      incumbent_(shared.incumbent),
      bandit_(settings_.bandit, settings_.subplanners.size()),
      arms_(settings_.subplanners.size(),
            {RankingRotation(settings_.rankings.size(), settings_.ranking_patience)}) {}

Job WindowPipeline::next_job(const Incumbent::Plan& best) {
  if (!next_subplanner_) next_subplanner_ = bandit_.pull();
  const std::size_t subplanner = *next_subplanner_;
  const auto supply = generation_ ? generation_->windows.supply(subplanner) : WindowDatabase::Supply{};

  // One worker restarts, while the others carry on with the old generation.
  if (phase_ == Phase::searching && restart_is_due(best->cost, supply)) {
    const std::optional<MergeJob> job = pending_merge();
    phase_ = job ? Phase::merging : Phase::merged;
    if (job) return *job;
  }
  if (phase_ == Phase::merged) {
    phase_ = Phase::deordering;
    deordered_cost_ = best->cost;
    return DeorderJob{best, nullptr};
  }
  if (extraction_is_due(supply)) {
    ++extractions_;
    attempted_since_extraction_ = false;
    return ExtractJob{generation_, next_strategy_++};
  }
  next_subplanner_.reset();
  attempted_since_extraction_ = true;
  return next_attempt(best, subplanner, supply);
}

// Section 3.4.
bool WindowPipeline::restart_is_due(Cost best, const WindowDatabase::Supply& supply) const {
  // A plan that could not be deordered is not tried again.
  if (!generation_) return best != deordered_cost_;
  if (best == generation_->cost) return false;
  // The generation's plan was rejected, or has been replaced as a whole.
  if (best > generation_->cost || whole_plan_cost_ < generation_->cost) return true;

  const WindowDatabase::Gains gains = generation_->windows.gains();
  const double cover =
      static_cast<double>(gains.steps) / static_cast<double>(generation_->plan.actions.size());
  return settings_.restart == Restart::immediate || cover >= settings_.restart_cover ||
         failures_ >= settings_.restart_patience || gains.full ||
         (supply.untried == 0 && generation_->exhausted());
}

bool WindowPipeline::extraction_is_due(const WindowDatabase::Supply& supply) const {
  if (!generation_ || generation_->exhausted()) return false;
  if (supply.untried == 0) return true;
  return extractions_ == 0 && attempted_since_extraction_ &&
         static_cast<double>(supply.untried) < settings_.refill_share * static_cast<double>(supply.waiting);
}

// The whole plan comes last in each round of tries: only it can prove the plan optimal.
Job WindowPipeline::next_attempt(const Incumbent::Plan& best, std::size_t subplanner,
                                 const WindowDatabase::Supply& supply) {
  Arm& arm = arms_[subplanner];
  const bool whole_plan_is_due = supply.fewest_tries > arm.whole_plan_tries && arm.whole_plan_jobs == 0;
  if (generation_ && !whole_plan_is_due) {
    if (auto window = generation_->windows.claim(subplanner, arm.ranking.current())) {
      return WindowJob{generation_, std::move(window), subplanner};
    }
  }
  ++arm.whole_plan_jobs;
  return WholePlanJob{best, subplanner, arm.whole_plan_tries};
}

void WindowPipeline::record(const DeorderJob& job) {
  if (generation_ && job.generation) ++restarts_;
  previous_generation_ = generation_;
  generation_ = job.generation;
  phase_ = Phase::searching;
  whole_plan_cost_ = std::max(whole_plan_cost_, incumbent_.cost());  // It may have been rejected.
  failures_ = 0;
  for (Arm& arm : arms_) arm.whole_plan_tries = 0;
}

void WindowPipeline::record(const ExtractJob& job) {
  --extractions_;
  // Or a long list of windows that are all filtered out would hold up the restart.
  if (job.added == 0 && job.generation == generation_) ++failures_;
}

void WindowPipeline::record(const WindowJob& job) {
  job.generation->windows.release(job.window);
  if (job.verdict == Verdict::interrupted) return;
  const bool improved = job.verdict == Verdict::improved;
  if (improved) bandit_.reward(job.subplanner);
  arms_[job.subplanner].ranking.record(improved);
  if (job.generation == generation_) failures_ = improved ? 0 : failures_ + 1;
}

void WindowPipeline::record(const WholePlanJob& job) {
  Arm& arm = arms_[job.subplanner];
  --arm.whole_plan_jobs;
  if (job.verdict == Verdict::improved) {
    bandit_.reward(job.subplanner);
    whole_plan_cost_ = std::min(whole_plan_cost_, job.cost);
  } else if (job.verdict != Verdict::interrupted && job.tries == arm.whole_plan_tries) {
    count_try(arm.whole_plan_tries);
  }
}

void WindowPipeline::record(const MergeJob& /*job*/) {
  phase_ = Phase::merged;
}

bool WindowPipeline::is_obsolete(const Job& job) const {
  if (const auto* attempt = std::get_if<WindowJob>(&job)) {
    // Its result can be carried over to the new plan only if the window's steps are still there.
    return attempt->generation != previous_generation_.lock() ||
           attempt->generation->windows.overlaps_improvement(attempt->window->steps);
  }
  return std::holds_alternative<ExtractJob>(job) || std::holds_alternative<WholePlanJob>(job);
}

std::optional<MergeJob> WindowPipeline::pending_merge() const {
  if (!generation_ || generation_->windows.gains().windows < 2) return std::nullopt;
  return MergeJob{generation_};
}

}  // namespace bdpo2
