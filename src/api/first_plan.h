#pragma once

#include <memory>
#include <optional>
#include <string>

#include "api/best_plan.h"
#include "improvers/goal_parts.h"
#include "search/space/nearness.h"

namespace bdpo2::api {

// The part of a run before its first plan: what to ground, and what to say if there never is one.
class FirstPlan {
 public:
  FirstPlan(const SearchedTask& task, BestPlan& best) : task_(task), best_(best) {}

  // The whole task. If that is too large, it finds and publishes a plan a few goals at a time, and grounds
  // for that. Empty if a stop was requested. Throws as `ground` does.
  std::optional<Grounding> ground(const GroundingOptions& options, Rounds& rounds, Workers& workers);

  // These go round each search that starts with no plan.
  void watch(Settings& settings);
  void note_end(const Grounding& grounding);

  // To follow the reason why the run has ended with no plan.
  const std::string& how_near() const { return how_near_; }

 private:
  std::optional<Grounding> ground_if_small(GroundingOptions options, Workers& workers) const;
  bool publish_plan_of_parts(const GroundingOptions& options, Rounds& rounds, Workers& workers);

  const SearchedTask& task_;
  BestPlan& best_;
  std::shared_ptr<Nearness> nearness_;
  std::string how_near_;
};

}  // namespace bdpo2::api
