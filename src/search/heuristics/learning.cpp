#include "search/heuristics/learning.h"

#include <algorithm>
#include <limits>

#include "search/space/closed_list.h"
#include "search/space/paid_steps.h"
#include "search/space/search_space.h"
#include "search/strands.h"

namespace bdpo2 {
namespace {

using Lesson = BeamStyle::Lesson;

// The part of an error that one correction removes. In walks it falls to nothing, as their lengths are noisy.
constexpr float kTrialRate = 0.3F;
constexpr float kFirstWalkRate = 0.5F;
constexpr double kStrayingChance = 0.05;
constexpr std::size_t kTrialSteps = 100;
// Anchored trials are short. Between two, some states of the plan are told that they are a little nearer to
// the goal than the plan makes them, since it is to be beaten.
constexpr std::size_t kAnchoredTrialSteps = 30;
constexpr std::size_t kAnchorsPerTrial = 10;
constexpr float kAnchorHope = 0.8F;
// A dead end counts as this many times the length of the plan.
constexpr float kDeadEndLengths = 2;

// Weights are not worth clearing unless there is this many times as much time to learn them.
constexpr Ticks kEffortPerSetUp = 10;
// They stay to the end of the run, so they get only a small part of the memory.
constexpr std::size_t kMemoryPerWeights = 16;
// Clearing them cannot be stopped, so it has to be short.
constexpr std::size_t kMostWeightBytes = std::size_t{256} << 20;

std::size_t steps_of(const GroundTask& task, const BeamStyle& style, std::span<const ActionId> plan) {
  return std::max<std::size_t>(style.layers_of(task, plan), 1);
}

constexpr auto kKeepNoTrace = [](const Trace&) { return std::uint32_t{0}; };

// With no plan, this has to stand for a goal state. It is one if the goal says where everything is.
State bare_goal(const GroundTask& task) {
  State state(task.state_words());
  for (const Fact goal : task.goal) set_bit(state, goal);
  for (Fact negation = task.first_negation; negation < task.first_derived; ++negation) {
    const Fact atom = task.opposites.empty() ? kNoFact : task.opposites[negation];
    if (atom == kNoFact || !test_bit(state, atom)) set_bit(state, negation);
  }
  Simulator(task).settle(state);
  return state;
}

// The states of the known plan between its operations, and what the rest of it costs from each.
struct Course {
  Course(const Search& search, const BeamStyle& style)
      : words(search.task.state_words()), states(search.budget) {
    const GroundTask& task = search.task;
    Simulator simulator(task);
    SuccessorGenerator successors(task, search.budget, search.indexes);
    State state = task.initial;
    Cost rest = task.cost_of(search.known);
    bool is_due = true;
    for (const ActionId action : search.known) {
      if (is_due && (style.takes_a_layer(task, action) || successors.expand(state).size() > 1)) {
        states.append(state);
        rests.push_back(rest);
        is_due = false;
      }
      simulator.apply(state, action);
      rest -= task.costs[action];
      is_due = is_due || style.takes_a_layer(task, action);
    }
    states.append(search.known.empty() ? bare_goal(task) : state);
    rests.push_back(0);
    search.budget.spend(charge::kReplayedStep(search.known.size()));
  }

  std::size_t size() const { return rests.size(); }
  StateView state(std::size_t index) const { return {states.data() + index * words, words}; }
  StateView end() const { return state(size() - 1); }

  std::size_t words;
  ClaimedVector<Word> states;
  std::vector<Cost> rests;
};

// One thread's part of a lesson.
class Learner {
 public:
  struct Scale {
    std::size_t steps;
    float step_cost;
  };

  Learner(const Search& search, const BeamStyle& style, const Course& course, Scale scale,
          PairWeights& weights, Budget& budget, std::uint64_t seed)
      : task_(search.task),
        is_paid_(style.successors == BeamStyle::Successors::paid),
        course_(course),
        scale_(scale),
        budget_(budget),
        random_(seed),
        reader_(weights, budget),
        simulator_(task_),
        successors_(task_, budget, search.indexes),
        paid_(task_, simulator_, successors_, budget),
        visited_(budget),
        free_states_(budget) {}

  // Goes from a state of the plan towards the goal. Each state on the way learns that it is one step further
  // than its best successor, of those that the trial has not been to.
  void run_trial(std::size_t most_steps) {
    teach(course_.end(), 0, kTrialRate);
    begin_at(course_.state(random_.below(course_.size())));
    const float dead_end = kDeadEndLengths * static_cast<float>(scale_.steps);
    for (std::size_t step = 0; step < most_steps && !budget_.exhausted(); ++step) {
      if (holds(state_, task_.goal)) return teach(state_, 0, kTrialRate);
      const float estimate = reader_.stand_on(state_);
      const bool strays = random_.chance(kStrayingChance);
      float least = dead_end;
      float best_rank = std::numeric_limits<float>::infinity();
      next_.clear();
      for_each_successor(state_, [&](State& child, Cost cost) {
        take_forced_steps(child);
        const float total =
            in_steps(cost) + (holds(child, task_.goal) ? 0 : std::max(reader_.near(child), 0.0F));
        const float rank = strays ? static_cast<float>(random_.fraction()) : total;
        if ((total >= least && rank >= best_rank) || visited_.has(hash_state(child), 0)) return;
        least = std::min(least, total);
        if (rank < best_rank) best_rank = rank, next_ = child;
      });
      if (budget_.exhausted()) return;
      reader_.correct(kTrialRate * (least - estimate));
      if (next_.empty()) return;
      move_on();
    }
  }

  void anchor() {
    for (std::size_t count = 0; count < kAnchorsPerTrial; ++count) {
      const std::size_t index = random_.below(course_.size());
      teach(course_.state(index), kAnchorHope * in_steps(course_.rests[index]), kTrialRate);
    }
  }

  // Goes away from the goal at random. Each state on the way learns that it is as far as the walk has come.
  void run_walk(std::size_t steps, float rate) {
    begin_at(course_.end());
    Cost travelled = 0;
    teach(state_, 0, rate);
    for (std::size_t step = 0; step < steps && take_random_step(travelled); ++step)
      teach(state_, in_steps(travelled), rate);
  }

 private:
  float in_steps(Cost cost) const { return static_cast<float>(cost) / scale_.step_cost; }

  void teach(StateView state, float distance, float rate) {
    reader_.correct(rate * (distance - reader_.stand_on(state)));
  }

  void begin_at(StateView state) {
    visited_.clear();
    next_.assign(state.begin(), state.end());
    move_on();
  }

  void move_on() {
    state_.swap(next_);
    visited_.record(hash_state(state_), 0);
    budget_.spend(charge::kLessonStep());
  }

  // The steps that a paid one forces are left to the visitor, which may not need them.
  template <typename Visit>
  void for_each_successor(StateView state, const Visit& visit) {
    const auto charged = [&](State& child, Cost cost) {
      budget_.spend(charge::kBeamOffer() + charge::kBeamOfferWord(child.size()));
      visit(child, cost);
    };
    if (!is_paid_) {
      for (const ActionId action : successors_.expand(state)) {
        child_.assign(state.begin(), state.end());
        simulator_.apply(child_, action);
        charged(child_, task_.costs[action]);
      }
      return;
    }
    free_states_.clear();
    free_states_.record(hash_state(state), 0);
    const auto admit = [&](State& child, const BeamPath&) {
      if (!holds(child, task_.goal)) return free_states_.record(hash_state(child), 0);
      charged(child, 0);
      return false;
    };
    paid_.expand(state, {}, kInfiniteCost, kKeepNoTrace, admit,
                 [&](State& child, const BeamPath& path) { charged(child, path.g); });
  }

  void take_forced_steps(State& state) {
    BeamPath path{};
    if (is_paid_) paid_.take_forced(state, path, kKeepNoTrace);
  }

  // An operation's first step is drawn on its own, which saves listing all the others. Drawing every step so
  // would hardly ever make a long operation.
  bool take_random_step(Cost& travelled) {
    constexpr int kTries = 4;
    for (int tries = 0; tries < kTries && !budget_.exhausted(); ++tries) {
      const ActionId first = successors_.draw(state_, random_);
      if (first == kNoAction) return false;
      next_ = state_;
      simulator_.apply(next_, first);
      Cost cost = task_.costs[first];
      if (is_paid_ && cost == 0) {
        std::size_t seen = 0;
        for_each_successor(State(next_), [&](State& child, Cost paid) {
          if (random_.below(++seen) == 0) next_ = child, cost = paid;
        });
      }
      take_forced_steps(next_);
      if (visited_.has(hash_state(next_), 0)) continue;
      travelled += cost;
      move_on();
      return true;
    }
    return false;
  }

  const GroundTask& task_;
  bool is_paid_;
  const Course& course_;
  Scale scale_;
  Budget& budget_;
  Random random_;
  PairWeights::Reader reader_;
  Simulator simulator_;
  SuccessorGenerator successors_;
  PaidSteps paid_;
  ClosedList visited_;  // By this trial or walk.
  ClosedList free_states_;
  State state_;
  State next_;
  State child_;
};

}  // namespace

// Each step of a puzzle moves a few of its pieces, so the more goals there are, the longer some stay in
// place.
std::size_t longest_walk(const GroundTask& task) {
  return 2 + task.goal.size() / 2;
}

bool can_learn(const GroundTask& task, const Budget& budget) {
  return !task.numbers && PairWeights::bytes_for(task) <=
                              std::min(budget.memory_available() / kMemoryPerWeights, kMostWeightBytes);
}

bool goal_is_a_state(const GroundTask& task) {
  const State goal = bare_goal(task);
  const auto atoms_of = [&](StateView state) {
    std::size_t count = 0;
    for_each_bit(state, [&](Fact fact) { count += fact < task.first_negation ? 1 : 0; });
    return count;
  };
  if (atoms_of(goal) != atoms_of(task.initial)) return false;
  for (ActionId action = 0; action < task.action_count(); ++action) {
    if (holds(goal, task.preconditions[action])) return true;
  }
  return false;
}

std::shared_ptr<PairWeights> Learning::weights_for(Search& search, const BeamStyle& style,
                                                   std::span<const ActionId> like) {
  if (weights_) return weights_;
  const GroundTask& task = search.task;
  const Ticks set_up = PairWeights::set_up_ticks(task);
  if (kEffortPerSetUp * set_up > search.budget.left()) {
    search.wanted = kEffortPerSetUp * set_up;
    return nullptr;
  }
  const auto steps = static_cast<float>(steps_of(task, style, like));
  float cost = 0;
  for (const ActionId action : like) cost += static_cast<float>(task.costs[action]);
  step_cost_ = std::max(cost, 1.0F) / steps;
  // Trials need something to follow from the start.
  const auto false_goals = std::count_if(task.goal.begin(), task.goal.end(),
                                         [&](Fact goal) { return !test_bit(task.initial, goal); });
  const float per_goal =
      style.lesson == Lesson::walks ? 0 : steps / std::max(static_cast<float>(false_goals), 1.0F);
  lasting_.renew(kUnlimited);
  weights_ = std::make_shared<PairWeights>(task, per_goal, lasting_);
  search.budget.spend(set_up);
  if (lasting_.out_of_memory()) weights_.reset();
  return weights_;
}

std::shared_ptr<PairWeights> Learning::take_lesson(Search& search, const BeamStyle& style,
                                                   std::span<const ActionId> like) {
  std::shared_ptr<PairWeights> weights = weights_for(search, style, like);
  if (!weights) return nullptr;
  const GroundTask& task = search.task;
  const Course course(search, style);
  if (search.budget.exhausted()) return nullptr;
  const Learner::Scale scale{steps_of(task, style, like), step_cost_};
  const Ticks effort = search.budget.left() / 2;
  const std::size_t walk_length = std::min(search.known.empty() ? SIZE_MAX : scale.steps, longest_walk(task));
  const auto whole = static_cast<float>(spent_ + effort);
  const std::uint64_t seed = search.random.next();
  // Strands see each other's corrections as they happen to come.
  const unsigned count = search.threads.must_repeat() ? 1 : search.threads.most;
  Strands strands(search);
  strands.run(count, [&](unsigned strand) {
    Budget& budget = strands.budget(strand);
    budget.renew(effort / count);
    Learner learner(search, style, course, scale, *weights, budget, seed + strand);
    while (!budget.exhausted()) {
      if (style.lesson == Lesson::walks) {
        learner.run_walk(walk_length, kFirstWalkRate * static_cast<float>(budget.left() * count) / whole);
      } else if (style.lesson == Lesson::anchored_trials) {
        learner.anchor();
        learner.run_trial(kAnchoredTrialSteps);
      } else {
        learner.run_trial(kTrialSteps);
      }
    }
    budget.renew(0);
  });
  spent_ += effort;
  return weights;
}

}  // namespace bdpo2
