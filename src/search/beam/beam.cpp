#include "search/beam/beam.h"

#include <algorithm>
#include <memory>

#include "search/beam/beam_strand.h"
#include "search/beam/beam_variety.h"
#include "search/heuristics/batch_ff.h"
#include "search/heuristics/fact_colours.h"
#include "search/heuristics/ff_heuristic.h"
#include "search/shared_indexes.h"
#include "search/space/reversed_task.h"
#include "search/strands.h"

namespace bdpo2 {
namespace {

// A beam that has used this share of its budget gives up if it is going this many times too slowly.
constexpr double kEarliestVerdict = 0.15;
constexpr double kHopelessPace = 1.6;
// A beam takes on another thread only if each strand then has this much to do, for a layer and in all. The
// first layers are too thin to tell.
constexpr std::size_t kParentsPerStrand = 16;
constexpr Ticks kLayerTicksPerStrand = kTicksPerMillisecond / 5;
constexpr std::size_t kSetUpsPerStrand = 8;
constexpr std::size_t kFirstSharedLevel = 5;
// Repetitions in a relaxed plan are believed up to this many steps in all.
constexpr std::size_t kLongestGuess = 20'000;

// Takes the strands of a beam through the layers, at the pace that the budget allows.
class Beam {
 public:
  // With a `task` other than the search's own, the paths run backwards.
  Beam(Search& search, const GroundTask& task, const BeamStyle& style, std::span<const ActionId> like)
      : search_(search),
        task_(task),
        style_(style),
        like_(like),
        budget_(search.budget),
        depth_(style.layers_of(task, like)) {
    knowledge_.indexes =
        &task == &search.task || search.indexes == nullptr ? search.indexes : search.indexes->reversed();
  }

  void run(Learning& learning) {
    if (!gather_knowledge(learning)) return;
    BeamVariety variety(task_, knowledge_.guide ? &*knowledge_.guide : nullptr, budget_);
    const Ticks start = budget_.spent();
    grow_to(1);
    in_each_strand([&](unsigned index) { strands_[index]->start(search_.bound()); });
    for (std::size_t level = 0; level < 3 * depth_ + 16 && !budget_.exhausted(); ++level) {
      if (!any_strand([&](const BeamStrand& strand) { return strand.has_offers(level); })) break;
      const auto spent = static_cast<double>(budget_.spent() - start - set_up_);
      const double used = spent / (spent + static_cast<double>(budget_.left()));
      const double done = static_cast<double>(level) / static_cast<double>(depth_ + 1);
      if (used > kEarliestVerdict && used > kHopelessPace * done && level > 1) {
        const auto wanted = static_cast<Ticks>(spent / done);
        if (!search_.asks_for || !search_.asks_for(with_margin(wanted))) {
          search_.wanted = knowledge_.patterns || knowledge_.weights ? 2 * wanted : wanted;
          break;
        }
        budget_.renew(with_margin(wanted));
      }
      // Some time is always held back, as the plan may turn out longer.
      const std::size_t layers_left = depth_ - std::min(depth_, level) + depth_ / 6 + 2;
      const Ticks layer = std::max(kParentsPerStrand * strands_[0]->parent_ticks(), kLayerTicksPerStrand);
      const Ticks worthwhile = std::max(kSetUpsPerStrand * set_up_ / strands_.size(), layer * layers_left);
      if (level >= kFirstSharedLevel)
        grow_to(std::min<Ticks>(budget_.left() / worthwhile, search_.threads.most));
      const auto count = static_cast<unsigned>(strands_.size());
      const BeamStrand::Stage stage{level, search_.bound(), budget_.left() / layers_left / count, layers_left,
                                    threads_.memory_each(count)};
      if (style_.varied) variety.rescore(offers_for(level));
      in_each_strand([&](unsigned index) { strands_[index]->expand_layer(stage, strands_); });
    }
    // A guided beam has a plan however narrow it is.
    search_.was_easy =
        (search_.plan() && !style_.is_guided) || (search_.wanted == 0 && !budget_.exhausted() &&
                                                  !any_strand(std::mem_fn(&BeamStrand::has_dropped_states)));
  }

 private:
  // A guess at a plan may cost more than any plan can.
  Cost expected_cost() const {
    Cost cost = 0;
    for (const ActionId action : like_) cost = std::min(cost + task_.costs[action], kMaxCost / 4);
    return cost;
  }

  bool gather_knowledge(Learning& learning) {
    if (style_.is_guided) {
      const Ticks wanted = 2 * PlanGuide::set_up_ticks(task_, like_.size());
      if (wanted > budget_.left()) {
        search_.wanted = wanted;
        return false;
      }
      knowledge_.guide.emplace(task_, like_, search_.random, budget_);
    }
    if (style_.patterns > 0) {
      knowledge_.patterns.emplace(search_, expected_cost(), budget_.left() / 2);
      search_.was_easy = search_.is_settled();
    }
    if (style_.lesson != BeamStyle::Lesson::none) {
      knowledge_.weights = learning.take_lesson(search_, style_, like_);
      if (!knowledge_.weights) return false;
    }
    if (style_.lesson == BeamStyle::Lesson::walks) {
      const std::size_t reach = 2 * longest_walk(task_);
      depth_ = search_.known.empty() ? reach : std::min(depth_, reach);
    }
    return search_.wanted == 0 && !search_.is_settled() && !budget_.exhausted();
  }

  void grow_to(std::size_t count) {
    const std::size_t first_new = strands_.size();
    if (count <= first_new) return;
    const unsigned most = search_.threads.most;
    strands_.resize(count);
    const std::uint64_t seed = search_.random.next();
    const Ticks start = budget_.spent();
    in_each_strand([&](unsigned index) {
      if (index < first_new) return;
      strands_[index] =
          std::make_unique<BeamStrand>(task_, style_, like_, knowledge_, BeamStrand::Place{index, most},
                                       most > 1 ? threads_.budget(index) : budget_, seed + index);
    });
    set_up_ += budget_.spent() - start;
  }

  std::vector<BeamLayer*> offers_for(std::size_t level) {
    std::vector<BeamLayer*> offers(strands_.size());
    std::ranges::transform(strands_, offers.begin(),
                           [&](auto& strand) { return &strand->offers_for(level); });
    return offers;
  }

  template <typename Test>
  bool any_strand(const Test& test) const {
    return std::any_of(strands_.begin(), strands_.end(), [&](const auto& strand) { return test(*strand); });
  }

  template <typename Work>
  void in_each_strand(const Work& work) {
    search_.threads.most == 1 ? work(0) : threads_.run(static_cast<unsigned>(strands_.size()), work);
    for (const std::unique_ptr<BeamStrand>& strand : strands_) {
      if (const std::optional<BeamPath> goal = strand->take_goal()) report(goal->last);
    }
  }

  void report(Trace trace) {
    GroundPlan plan;
    for (; trace.previous != BeamStrand::kRoot;
         trace = strands_[trace.previous % search_.threads.most]->trace(trace.previous)) {
      plan.push_back(trace.action);
    }
    if (&task_ == &search_.task) {
      std::reverse(plan.begin(), plan.end());
    } else if (!Simulator(search_.task).solves(plan)) {
      return;
    }
    search_.report(std::move(plan));
  }

  Search& search_;
  const GroundTask& task_;
  const BeamStyle& style_;
  std::span<const ActionId> like_;
  Budget& budget_;
  std::size_t depth_;
  BeamStrand::Knowledge knowledge_;
  Ticks set_up_ = 0;
  Strands threads_{search_};
  std::vector<std::unique_ptr<BeamStrand>> strands_;
};

// A plan may be many times as long as the relaxed one.
GroundPlan guess_at_plan(Search& search) {
  const auto relaxation = relaxation_of(search.task, search.budget, search.indexes);
  FfHeuristic ff(search.task, *relaxation, action_weights(search.task, Weighting::unit, 1), search.budget);
  ff.evaluate(search.task.initial);
  GroundPlan guess;
  for (unsigned copies = 1U << search.random.below(4); copies > 0; --copies) {
    for (const ActionId action : ff.relaxed_plan())
      guess.insert(
          guess.end(),
          std::min<std::size_t>(ff.repetitions(action), kLongestGuess / ff.relaxed_plan().size() + 1),
          action);
  }
  return guess;
}

// From the state in which the known plan ends to the initial one.
void search_backwards(Search& search, const BeamStyle& style, Learning& learning) {
  GroundTask task = reversed(search.task);
  search.budget.spend(charge::kGraphReversedAction(task.action_count()));
  MemoryClaim claim(search.budget);
  if (!claim.cover(task.bytes())) return;
  task.initial = search.task.initial;
  for_each_bit(task.initial, [&](Fact fact) { task.goal.push_back(fact); });
  Simulator(search.task).run(task.initial, search.known);
  Beam(search, task, style, search.known).run(learning);
}

}  // namespace

std::vector<std::function<void(Budget&)>> beam_indexers(const GroundTask& task, SharedIndexes& shared) {
  std::vector<std::function<void(Budget&)>> indexers;
  const auto successors = [&](Budget& budget) { const SuccessorGenerator built(task, budget, &shared); };
  if (task.numbers) return {successors};
  for (const Weighting weighting : {Weighting::cost_plus_one, Weighting::unit})
    indexers.emplace_back(
        [&, weighting](Budget& budget) { const BatchFf built(task, weighting, budget, &shared); });
  indexers.emplace_back(successors);
  indexers.emplace_back(
      [&](Budget& budget) { colours_of(*relaxation_of(task, budget, &shared), task.goal, budget, &shared); });
  return indexers;
}

void beam_search(Search& search, const BeamStyle& style) {
  Learning learning(search.budget.memory());
  beam_search(search, style, learning);
}

void beam_search(Search& search, const BeamStyle& style, Learning& learning) {
  if (style.is_backward && search.task.is_strips() && !search.known.empty())
    return search_backwards(search, style, learning);
  const GroundPlan guess = search.known.empty() ? guess_at_plan(search) : GroundPlan();
  Beam(search, search.task, style, guess.empty() ? search.known : guess).run(learning);
}

}  // namespace bdpo2
