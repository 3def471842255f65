#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "optimise/bandit.h"
#include "optimise/jobs.h"

namespace bdpo2 {

// The decisions of BDPO2 (Algorithm 2): when to extract windows, which subplanner tries which window, and
// when to restart. It does none of the work, and nothing unless it is asked for a job. Not thread-safe.
class WindowPipeline {
 public:
  explicit WindowPipeline(const SharedState& shared);

  // There is always a job: at worst, an attempt on the whole of the best plan.
  Job next_job(const Incumbent::Plan& best);

  void record(const DeorderJob& job);
  void record(const ExtractJob& job);
  void record(const WindowJob& job);
  void record(const WholePlanJob& job);
  void record(const MergeJob& job);

  // Whether a job that was running when the current generation arrived has lost its point.
  bool is_obsolete(const Job& job) const;
  // Empty unless the current generation has improvements to combine.
  std::optional<MergeJob> pending_merge() const;
  std::uint64_t restarts() const { return restarts_; }

 private:
  enum class Phase { searching, merging, merged, deordering };

  struct Arm {
    RankingRotation ranking;
    std::uint16_t whole_plan_tries = 0;
    unsigned whole_plan_jobs = 0;
  };

  bool restart_is_due(Cost best, const WindowDatabase::Supply& supply) const;
  bool extraction_is_due(const WindowDatabase::Supply& supply) const;
  Job next_attempt(const Incumbent::Plan& best, std::size_t subplanner, const WindowDatabase::Supply& supply);

  const Settings& settings_;
  const Incumbent& incumbent_;
  Bandit bandit_;
  std::vector<Arm> arms_;                       // By subplanner.
  std::optional<std::size_t> next_subplanner_;  // Chosen, but waiting for its windows.

  Phase phase_ = Phase::searching;
  std::shared_ptr<Generation> generation_;
  std::weak_ptr<Generation> previous_generation_;
  Cost deordered_cost_ = kInfiniteCost;   // Of the last plan handed to a DeorderJob.
  Cost whole_plan_cost_ = kInfiniteCost;  // Of the last plan that owes nothing to a generation.
  std::uint64_t restarts_ = 0;
  unsigned failures_ = 0;  // In a row, in this generation.
  unsigned extractions_ = 0;
  std::size_t next_strategy_ = 0;
  bool attempted_since_extraction_ = false;
};

}  // namespace bdpo2
