#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "search/repair/closeness.h"
#include "temporal/makespan.h"

namespace bdpo2::api {

// The fewest changes to a timed plan first, and the cost of its schedule second, on the scale of `closeness`.
// The ends of split steps, and timed literals, are no changes.
class TimedCloseness final : public Objective {
 public:
  TimedCloseness(std::shared_ptr<const Closeness> closeness,
                 std::shared_ptr<const temporal::Makespan> makespan);

  Judgement judge(std::span<const ActionId> plan) const override;
  std::vector<std::size_t> critical_steps(std::span<const ActionId> plan) const override {
    return makespan_->critical_steps(plan);
  }

 private:
  bool counts(ActionId action) const;

  std::shared_ptr<const Closeness> closeness_;
  std::shared_ptr<const temporal::Makespan> makespan_;
  std::int64_t uncounted_ = 0;  // In the old plan.
};

}  // namespace bdpo2::api
