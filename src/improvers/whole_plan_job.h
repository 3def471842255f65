#pragma once

#include <utility>

#include "improvers/attempt.h"

namespace bdpo2 {

// One attempt on the whole plan. While there is none, that is an empty plan and the task's goal.
class WholePlanJob : public Job {
 public:
  // It keeps `history` up to date.
  WholePlanJob(const Move& move, const Method& method, Toolkit& tools, const View& view, Ticks limit,
               History& history)
      : move_(move), method_(method), tools_(tools), plan_(view.newest), limit_(limit), history_(history) {
    effort = limit;
    threads = threads_for(method, limit, view.pace);
    is_urgent = true;
    credit = whole_plan_credit(method);
    ++history.running;
    history.spent += limit;
  }

  void work(Workbench& bench) override {
    Attempt attempt(*this, bench, tools_, move_, plan_, whole_plan_window(*plan_));
    if (most_extra > 0) {
      attempt.asks_for = [&](Ticks more) {
        if (more > most_extra) return false;
        most_extra = 0;
        effort = bench.budget.spent() + more;
        return true;
      };
    }
    attempt.at_pause = [&](const Search& search) { at_pause(search); };
    outcome = attempt.solve(method_, method_.styles.front(), limit_, peers);
  }

  void conclude(const News& /*news*/) override {
    history_ = {history_.running - 1, 0, history_.spent - limit_ + outcome.searched, outcome.wanted};
  }

  Peers peers;
  Ticks most_extra = 0;  // That a search may have once, rather than give up and start again.

 protected:
  virtual void at_pause(const Search& /*search*/) {}

  Attempt::Outcome outcome;

 private:
  const Move& move_;
  const Method& method_;
  Toolkit& tools_;
  const SnapshotPtr plan_;
  const Ticks limit_;
  History& history_;
};

}  // namespace bdpo2
