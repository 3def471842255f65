#include "task/grounding/analysis.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "task/grounding/exploration.h"
#include "task/grounding/mutex_groups.h"
#include "task/grounding/opening.h"
#include "task/grounding/resources.h"
#include "task/grounding/simplification.h"

namespace bdpo2::grounding {
namespace {

// Each round of simplification may show new constants, but seldom after the first few. Likewise each pass,
// which starts again with fewer actions.
constexpr int kMaxRounds = 6;
constexpr int kMaxPasses = 5;
// A cheaper plan is unlikely to be this much longer than the given one.
constexpr std::size_t kLikelyGrowth = 4;
constexpr std::size_t kLikelyExtraSteps = 100;

class Analyser {
 public:
  Analyser(const Database& database, Draft& draft, Atoms& atoms, GroundingAim aim,
           std::span<const std::uint32_t> steps, Effort& effort)
      : database_(database),
        draft_(draft),
        atoms_(atoms),
        steps_(steps),
        effort_(effort),
        rules_{aim != GroundingAim::likely_plan, database.task().may_gain, true} {
    if (aim != GroundingAim::any_plan && !rules_.may_gain) bound_ = most_cost_of(draft, steps);
  }

  Analysis run() {
    if (bound_)
      draft_.rule_out([&](std::uint32_t action) { return draft_.origin(action).cost > *bound_; }, effort_);
    settle_comparisons(draft_, atoms_, nullptr, {bound_, {}}, effort_);
    for (int pass = 1;; ++pass) {
      rules_.lets_stand = pass < kMaxPasses;
      analyse();
      if (pass == kMaxPasses || draft_.goal == kFalse || !reduce()) return std::move(result_);
    }
  }

 private:
  void analyse() {
    std::size_t analysed_size = draft_.item_count();
    const bool reaches_all =
        is_explored_exactly(database_) && std::ranges::none_of(draft_.blocks, &ActionBlock::has_ruled_out);
    Flags possible =
        (reaches_all ? literals_of_reachable_actions : possible_literals)(draft_, atoms_, effort_);
    simplify(draft_, atoms_, possible, {}, effort_);
    result_.mutex_groups = find_mutex_groups(draft_, atoms_, possible, effort_);
    for (int round = 1;; ++round) {
      simplify(draft_, atoms_, possible, result_.mutex_groups, effort_);
      const bool is_plain = draft_.formulas.end() == draft_.formulas.first_compound();
      const bool has_shrunk = std::exchange(analysed_size, draft_.item_count()) != draft_.item_count();
      // Most often the draft is final, so relevance does not wait to hear that it is.
      std::atomic<bool> is_final = true;
      const auto look_for_constants = [&](Effort& own) {
        if (round == kMaxRounds || (is_plain && !has_shrunk)) return;
        Flags fewer = possible_literals(draft_, atoms_, own);
        is_final = fewer == possible;
        possible = std::move(fewer);
      };
      const auto look_for_relevance = [&](Effort& own) {
        if (is_final) result_.relevance = find_relevance(draft_, atoms_, rules_, own);
      };
      effort_.share({look_for_constants, look_for_relevance}, draft_.blocks.size());
      if (is_final) return;
    }
  }

  // Returns whether the draft needs another pass.
  bool reduce() {
    const Relevance& relevance = result_.relevance;
    std::optional<std::uint32_t> opening;
    const bool has_settled = settle_comparisons(draft_, atoms_, &relevance, {bound_, {}}, effort_);
    if (!has_settled && !relevance.is_provisional) {
      if (rules_.keeps_plan) return false;
      const Horizon likely{bound_, kLikelyGrowth * steps_.size() + kLikelyExtraSteps};
      if (settle_comparisons(draft_, atoms_, &relevance, likely, effort_)) {
        result_.is_relaxed = true;
      } else {
        if (!rules_.may_gain) opening = find_opening(draft_, atoms_, relevance, steps_, effort_);
        if (!opening) return false;
        start_after(*opening);
      }
    }
    draft_.rule_out([&](std::uint32_t action) { return relevance.actions[action] == 0 || action == opening; },
                    effort_);
    return true;
  }

  void start_after(std::uint32_t action) {
    result_.opening.push_back(draft_.origin(action));
    for (const Change& change : draft_.changes(action))
      atoms_[atom_of(change.literal)].initial = !is_negative(change.literal);
  }

  const Database& database_;
  Draft& draft_;
  Atoms& atoms_;
  std::span<const std::uint32_t> steps_;
  Effort& effort_;
  RelevanceRules rules_;
  std::optional<Cost> bound_;  // No plan that matters costs more.
  Analysis result_;
};

}  // namespace

Analysis simplify_and_analyse(const Database& database, Draft& draft, Atoms& atoms, GroundingAim aim,
                              std::span<const std::uint32_t> steps, Effort& effort) {
  return Analyser(database, draft, atoms, aim, steps, effort).run();
}

}  // namespace bdpo2::grounding
