#include "optimise/portfolio.h"

#include <utility>

namespace bdpo2 {

void Portfolio::add(Role role, Improvers improvers) {
  Table& own = table(role);
  for (std::unique_ptr<Improver>& improver : improvers) {
    if (role == Role::leader && improver->makes_plans())
      plans_.sponsor_given_plans({&own.bandit, own.arms.size()});
    own.bandit.add(improver->prior);
    const double share = improver->prior.share;
    own.arms.push_back({std::move(improver), share, nullptr});
  }
}

std::optional<Portfolio::Choice> Portfolio::choose(const Pace& pace, Random& random) {
  const TrajectoryPtr leader = plans_.pool().leader();
  return choose_for(leader ? Role::leader : Role::first_plan, leader, pace, random);
}

std::optional<Portfolio::Choice> Portfolio::choose_for(Role role, const TrajectoryPtr& trajectory,
                                                       const Pace& pace, Random& random) {
  Table& own = table(role);
  const View view{trajectory ? trajectory->base : no_plan_, trajectory ? trajectory->newest : no_plan_,
                  plans_.pool().peers(), pace};
  Bandit::Arms asked;
  while (const std::optional<std::size_t> next = own.bandit.next(asked)) {
    asked.set(*next);
    Arm& arm = own.arms[*next];
    std::optional<Choice> choice;
    if (role == Role::leader && arm.improver->makes_plans()) {
      if (const TrajectoryPtr challenger = plans_.pool().challenger_of(own.bandit, *next))
        choice = choose_for(Role::challenger, challenger, pace, random);
    }
    if (!choice && arm.paused) choice = {nullptr, std::move(arm.paused), role, trajectory, {}};
    if (!choice) {
      JobPtr job = arm.improver->next(view, random);
      if (!job) continue;
      choice = {std::move(job), nullptr, role, trajectory, {}};
    }
    choice->turns.insert(choice->turns.begin(), own.bandit.pull(*next));
    return choice;
  }
  return std::nullopt;
}

void Portfolio::settle(RunningJob& running, Ticks ticks) {
  for (const Bandit::Pull& turn : std::exchange(running.turns, {})) {
    turn.bandit->settle(turn, ticks);
    if (running.job->next_effort > 0) turn.bandit->expect(turn.arm, running.job->next_effort);
  }
  if (!running.has_ended()) return;
  for (const Bandit::Pull& pull : running.job->pulls)
    running.job->attempts > 0 ? pull.bandit->settle(pull, ticks) : pull.bandit->forfeit(pull);
  Table& own = table(running.role);
  for (std::size_t index = 0; index < own.arms.size(); ++index) {
    Arm& arm = own.arms[index];
    if (const double share = arm.improver->share(); share != std::exchange(arm.share, share))
      own.bandit.set_share(index, share);
  }
}

void Portfolio::pause(std::shared_ptr<RunningJob> running) {
  Arm& arm = table(running->role).arms[running->turns.back().arm];
  settle(*running, running->budget.spent() - running->turn_start);
  arm.paused = std::move(running);
}

std::vector<std::shared_ptr<RunningJob>> Portfolio::take_paused(Role role) {
  std::vector<std::shared_ptr<RunningJob>> paused;
  Table& own = table(role);
  for (std::size_t index = 0; index < own.arms.size(); ++index) {
    if (own.arms[index].paused)
      paused.emplace_back(std::move(own.arms[index].paused))->turns = {own.bandit.pull(index)};
  }
  return paused;
}

void Portfolio::dismiss(Role role) {
  table(role).arms.clear();
}

}  // namespace bdpo2
