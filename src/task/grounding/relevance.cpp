#include "task/grounding/relevance.h"

#include <utility>

#include "task/grounding/chunks.h"
#include "task/grounding/number_table.h"

namespace bdpo2::grounding {
namespace {

class Regression {
 public:
  Regression(const Draft& draft, const Atoms& atoms, Effort& effort)
      : draft_(draft),
        atoms_(atoms),
        effort_(effort),
        makers_(draft, draft.formulas.first_compound(), effort,
                [&](std::uint32_t action, const auto& emit) {
                  for (const Change& change : draft.changes(action))
                    emit(change.literal, ChangeOf{action, change.condition});
                }),
        wanted_true_(draft.formulas.end()),
        wanted_false_(draft.formulas.end()),
        useful_(draft.action_count) {}

  Relevance run() {
    if (draft_.numbers) index_updates();
    want(draft_.goal, true);
    for (std::uint32_t action = 0; action < draft_.action_count; ++action) {
      if (draft_.origin(action).planned) use(action);
    }
    while (!queue_.empty() || !trend_queue_.empty() || !newly_useful_.empty()) {
      if (!queue_.empty()) {
        regress(take_last(queue_));
      } else if (!trend_queue_.empty()) {
        regress_trend(take_last(trend_queue_));
      } else {
        regress_actions();
      }
    }
    Flags fluents(updaters_.size());
    for (Fluent fluent = 0; fluent < fluents.size(); ++fluent) {
      fluents[fluent] = wanted_trends_[trend_of(fluent, false)] | wanted_trends_[trend_of(fluent, true)];
    }
    Flags atoms(atoms_.size());
    for (AtomId atom = 1; atom < atoms.size(); ++atom) {
      atoms[atom] = wanted_true_[positive(atom)] | wanted_true_[negative(atom)];
    }
    return {std::move(useful_), std::move(atoms), std::move(fluents)};
  }

 private:
  struct Updater {
    std::uint32_t action = 0;
    DraftUpdate effect;
  };

  static std::uint32_t take_last(std::vector<std::uint32_t>& queue) {
    const std::uint32_t last = queue.back();
    queue.pop_back();
    return last;
  }

  // An action whose cost varies always stays, so that assembly sees whether it can improve the metric.
  void index_updates() {
    const NumberTable& table = *draft_.numbers;
    wanted_trends_.resize(trend_of(table.numbers().fluent_count, false));
    updaters_ = Rows<Updater>::grouped(table.numbers().fluent_count, [&](auto emit) {
      for (std::uint32_t action = 0; action < draft_.action_count; ++action) {
        for (const DraftUpdate& effect : draft_.updates(action)) {
          if (const Fluent target = table.update(effect.update).target; target != kStepCost)
            emit(target, Updater{action, effect});
        }
      }
    });
    for (std::uint32_t action = 0; action < draft_.action_count; ++action) {
      for (const DraftUpdate& effect : draft_.updates(action)) {
        if (table.update(effect.update).target != kStepCost) continue;
        use(action);
        want_inputs(effect);
      }
    }
  }

  void want_trend(Trend trend) {
    if (std::exchange(wanted_trends_[trend], 1) == 0) trend_queue_.push_back(trend);
  }

  void want_inputs(const DraftUpdate& effect) {
    for (const bool value : {false, true}) {
      if (effect.condition != kTrue) want(effect.condition, value);
      draft_.numbers->numbers().for_each_fluent(draft_.numbers->update(effect.update).amount,
                                                [&](Fluent fluent) { want_trend(trend_of(fluent, value)); });
    }
  }

  void regress_trend(Trend trend) {
    effort_.spend(updaters_[trend / 2].size());
    for (const Updater& updater : updaters_[trend / 2]) {
      want_inputs(updater.effect);
      for_each_trend(draft_.numbers->update(updater.effect.update), [&](Trend caused) {
        if (caused == trend) use(updater.action);
      });
    }
  }

  void want(Formula formula, bool value) {
    if (draft_.formulas.is_literal(formula)) {
      const Literal literal = value ? formula : opposite(formula);
      if (std::exchange(wanted_true_[literal], 1) == 0) queue_.push_back(literal);
    } else if (std::exchange((value ? wanted_true_ : wanted_false_)[formula], 1) == 0) {
      effort_.spend(draft_.formulas.parts(formula).size());
      for (const Formula part : draft_.formulas.parts(formula)) want(part, value);
    }
  }

  void use(std::uint32_t action) {
    if (std::exchange(useful_[action], 1) == 0) newly_useful_.push_back(action);
  }

  void regress_actions() {
    using Wish = std::pair<Formula, bool>;
    const auto look = [&](std::uint32_t action, std::vector<Wish>& found, Effort& own) {
      own.spend(draft_.preconditions(action).size() + draft_.changes(action).size());
      for (const Formula conjunct : draft_.preconditions(action)) {
        if (wanted_true_[conjunct] == 0) found.emplace_back(conjunct, true);
      }
      for (const Change& change : draft_.changes(action)) {
        if (change.condition != kTrue && wanted_true_[opposite(change.literal)] != 0)
          found.emplace_back(change.condition, false);
      }
    };
    gather<Wish>(draft_, newly_useful_, effort_, look,
                 [&](const Wish& wish) { want(wish.first, wish.second); });
    newly_useful_.clear();
  }

  // Whatever makes the literal should fire, and whatever a useful action does against it should not.
  void regress(Literal literal) {
    if (atoms_[atom_of(literal)].is_comparison) {
      draft_.numbers->numbers().for_each_raising_trend(draft_.numbers->comparison_of(literal).sum,
                                                       [&](Trend trend) { want_trend(trend); });
    }
    if (atoms_[atom_of(literal)].derived) want(draft_.definitions[atom_of(literal)], !is_negative(literal));
    effort_.spend(1 + makers_[literal].size());
    for (const ChangeOf& maker : makers_[literal]) {
      use(maker.action);
      if (maker.other != kTrue) want(maker.other, true);
    }
    for (const ChangeOf& breaker : makers_[opposite(literal)]) {
      if (breaker.other != kTrue && useful_[breaker.action] != 0) want(breaker.other, false);
    }
  }

  const Draft& draft_;
  const Atoms& atoms_;
  Effort& effort_;
  DraftIndex<ChangeOf> makers_;
  Flags wanted_true_;
  Flags wanted_false_;
  Flags useful_;
  std::vector<Literal> queue_;
  std::vector<std::uint32_t> newly_useful_;
  Rows<Updater> updaters_;  // By fluent.
  Flags wanted_trends_;
  std::vector<Trend> trend_queue_;
};

}  // namespace

Relevance find_relevance(const Draft& draft, const Atoms& atoms, Effort& effort) {
  return Regression(draft, atoms, effort).run();
}

}  // namespace bdpo2::grounding
