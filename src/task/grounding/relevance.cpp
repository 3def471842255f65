#include "task/grounding/relevance.h"

#include <algorithm>
#include <utility>

#include "task/grounding/chunks.h"
#include "task/grounding/number_table.h"

namespace bdpo2::grounding {
namespace {

class Regression {
 public:
  Regression(const Draft& draft, const Atoms& atoms, RelevanceRules rules, Effort& effort)
      : draft_(draft),
        formulas_(draft.formulas),
        atoms_(atoms),
        rules_(rules),
        effort_(effort),
        makers_(draft, formulas_.first_compound(), effort,
                [&](std::uint32_t action, const auto& emit) {
                  for (const Change& change : draft.changes(action))
                    emit(change.literal, ChangeOf{action, change.condition});
                }),
        wanted_true_(formulas_.end()),
        wanted_false_(formulas_.end()),
        useful_(draft.action_count),
        made_(formulas_.first_compound(), 1) {
    for (AtomId atom = 0; rules.lets_stand && atom < atoms.size(); ++atom) {
      if (!atoms[atom].derived && !atoms[atom].is_comparison) made_[opposite(initial_literal(atom))] = 0;
    }
  }

  Relevance run() {
    if (draft_.numbers) index_updates();
    want(draft_.goal, true);
    for (std::uint32_t action = 0; rules_.keeps_plan && action < draft_.action_count; ++action) {
      if (draft_.origin(action).planned) use(action);
    }
    while (!queue_.empty() || !newly_made_.empty() || !trend_queue_.empty() || !newly_useful_.empty()) {
      if (!queue_.empty()) {
        regress(take_last(queue_));
      } else if (!newly_made_.empty()) {
        wake_waiters(take_last(newly_made_));
      } else if (!trend_queue_.empty()) {
        regress_trend(take_last(trend_queue_));
      } else {
        regress_actions();
      }
    }
    return result();
  }

 private:
  struct Updater {
    std::uint32_t action = 0;
    DraftUpdate effect;
  };

  // A formula that keeps `value` as long as one of its operands, from `next` on, stands with that value.
  // After that all of them are wanted or, if it is the condition of a change, `change` can be made.
  struct Waiter {
    Formula formula;
    bool value;
    Literal change = kTrue;
    std::uint32_t next = 0;
    std::uint32_t earlier = kNone;  // That waits for the same literal.
  };

  // What the regression of an action has found.
  struct Finding {
    enum class Kind : std::uint8_t { wanted, unwanted, made, made_if } kind;
    Formula formula;
    Literal change = kTrue;
  };

  static std::uint32_t take_last(std::vector<std::uint32_t>& queue) {
    const std::uint32_t last = queue.back();
    queue.pop_back();
    return last;
  }

  Literal initial_literal(AtomId atom) const {
    return atoms_[atom].initial ? positive(atom) : negative(atom);
  }
  bool stands(Literal literal) const { return made_[opposite(literal)] == 0; }

  Relevance result() {
    Relevance found{{}, Flags(atoms_.size()), Flags(updaters_.size()), {}, resting_choices_ > 0};
    for (Fluent fluent = 0; fluent < updaters_.size(); ++fluent) {
      const auto is_useful = [&](const Updater& updater) { return useful_[updater.action] != 0; };
      const bool is_constant =
          draft_.numbers->values()[fluent].is_number() && std::ranges::none_of(updaters_[fluent], is_useful);
      if (!is_constant)
        found.fluents[fluent] =
            wanted_trends_[trend_of(fluent, false)] | wanted_trends_[trend_of(fluent, true)];
    }
    for (AtomId atom = 1; atom < atoms_.size(); ++atom) {
      const Literal initial = initial_literal(atom);
      found.atoms[atom] = wanted_true_[initial] | wanted_true_[opposite(initial)];
      if (found.atoms[atom] == 0 || !stands(initial)) continue;
      found.atoms[atom] = 0;
      found.is_provisional |= has_formulas_ || wanted_true_[opposite(initial)] != 0;
    }
    found.actions = std::move(useful_);
    found.wanted = std::move(wanted_true_);
    return found;
  }

  void index_updates() {
    const NumberTable& table = *draft_.numbers;
    wanted_trends_.resize(trend_of(table.numbers().fluent_count, false));
    updaters_ = Rows<Updater>::grouped(table.numbers().fluent_count, [&](auto emit) {
      for (std::uint32_t action = 0; action < draft_.action_count; ++action) {
        for (const DraftUpdate& effect : draft_.updates(action)) {
          if (const Fluent target = table.update(effect.update).target; target != kStepCost) {
            emit(target, Updater{action, effect});
          } else if (rules_.may_gain) {
            use(action);
          }
        }
      }
    });
  }

  void want_trend(Trend trend) {
    if (std::exchange(wanted_trends_[trend], 1) == 0) trend_queue_.push_back(trend);
  }

  void want_condition(Formula condition, bool value) {
    if (condition == kTrue) return;
    has_formulas_ = true;
    want(condition, value);
  }

  void want_inputs(const DraftUpdate& effect) {
    for (const bool value : {false, true}) {
      want_condition(effect.condition, value);
      draft_.numbers->numbers().for_each_fluent(draft_.numbers->update(effect.update).amount,
                                                [&](Fluent fluent) { want_trend(trend_of(fluent, value)); });
    }
  }

  void want_low_cost(std::uint32_t action) {
    for (const DraftUpdate& effect : draft_.updates(action)) {
      const Update& update = draft_.numbers->update(effect.update);
      if (update.target != kStepCost) continue;
      if (rules_.may_gain) want_inputs(effect);
      want_condition(effect.condition, false);
      if (!update.amount.is_constant() || update.amount.constant.is_negative())
        want_condition(effect.condition, true);
      draft_.numbers->numbers().for_each_raising_trend(update.amount,
                                                       [&](Trend trend) { want_trend(trend ^ 1); });
    }
  }

  void regress_trend(Trend trend) {
    effort_.spend(updaters_[trend / 2].size());
    for (const Updater& updater : updaters_[trend / 2]) {
      const Update& update = draft_.numbers->update(updater.effect.update);
      bool helps = false;
      for_each_trend(update, [&](Trend caused) { helps |= caused == trend; });
      if (helps) use(updater.action);
      update.is_fixed_step() ? want_condition(updater.effect.condition, helps) : want_inputs(updater.effect);
    }
  }

  void want(Formula formula, bool value) {
    if (formulas_.is_literal(formula)) {
      const Literal literal = value ? formula : opposite(formula);
      if (std::exchange(wanted_true_[literal], 1) == 0) queue_.push_back(literal);
    } else if (std::exchange((value ? wanted_true_ : wanted_false_)[formula], 1) == 0) {
      const bool is_choice = formulas_.is(value ? Junction::any : Junction::all, formula);
      has_formulas_ |= formula != draft_.goal || is_choice;
      if (is_choice && rests({formula, value})) {
        ++resting_choices_;
      } else {
        want_parts(formula, value);
      }
    }
  }

  void want_parts(Formula formula, bool value) {
    effort_.spend(formulas_.parts(formula).size());
    for (const Formula part : formulas_.parts(formula)) want(part, value);
  }

  // Files the waiter under the next literal that stands for it, if there is one.
  bool rests(Waiter waiter) {
    const Tuple operands = formulas_.operands(waiter.value ? Junction::any : Junction::all, waiter.formula);
    for (; waiter.next < operands.size() && formulas_.is_literal(operands[waiter.next]); ++waiter.next) {
      const Literal literal = waiter.value ? operands[waiter.next] : opposite(operands[waiter.next]);
      if (!stands(literal)) continue;
      last_waiters_.resize(made_.size(), kNone);
      waiter.earlier =
          std::exchange(last_waiters_[opposite(literal)], static_cast<std::uint32_t>(waiters_.size()));
      waiters_.push_back(waiter);
      return true;
    }
    return false;
  }

  void make(Literal literal) {
    if (std::exchange(made_[literal], 1) != 0) return;
    if (wanted_true_[opposite(literal)] != 0) queue_.push_back(opposite(literal));
    if (!last_waiters_.empty()) newly_made_.push_back(literal);
  }

  void wake_waiters(Literal literal) {
    for (std::uint32_t at = last_waiters_[literal]; at != kNone; at = waiters_[at].earlier) {
      effort_.spend(1);
      const Waiter waiter = waiters_[at];
      if (rests(waiter)) continue;
      if (waiter.change != kTrue) {
        make(waiter.change);
      } else {
        --resting_choices_;
        want_parts(waiter.formula, waiter.value);
      }
    }
  }

  void use(std::uint32_t action) {
    if (std::exchange(useful_[action], 1) == 0) newly_useful_.push_back(action);
  }

  void regress_actions() {
    const auto look = [&](std::uint32_t action, std::vector<Finding>& found, Effort& own) {
      own.spend(draft_.preconditions(action).size() + draft_.changes(action).size());
      for (const Formula conjunct : draft_.preconditions(action)) {
        if (wanted_true_[conjunct] == 0) found.push_back({Finding::Kind::wanted, conjunct});
      }
      for (const auto& [condition, literal] : draft_.changes(action)) {
        if (made_[literal] == 0)
          found.push_back(
              {condition == kTrue ? Finding::Kind::made : Finding::Kind::made_if, condition, literal});
        if (condition != kTrue && wanted_true_[opposite(literal)] != 0)
          found.push_back({Finding::Kind::unwanted, condition});
      }
    };
    const auto take = [&](const Finding& finding) {
      if (finding.kind == Finding::Kind::wanted) {
        want(finding.formula, true);
      } else if (finding.kind == Finding::Kind::unwanted) {
        want_condition(finding.formula, false);
      } else if (finding.kind == Finding::Kind::made || !rests({finding.formula, false, finding.change})) {
        make(finding.change);
      }
    };
    gather<Finding>(draft_, newly_useful_, effort_, look, take);
    for (std::size_t at = 0; draft_.numbers && at < newly_useful_.size(); ++at)
      want_low_cost(newly_useful_[at]);
    newly_useful_.clear();
  }

  // Whatever makes the literal should fire, and whatever a useful action does against it should not. One that
  // stands comes here again when it falls.
  void regress(Literal literal) {
    const AtomOrigin& atom = atoms_[atom_of(literal)];
    if (atom.is_comparison) {
      draft_.numbers->numbers().for_each_raising_trend(draft_.numbers->comparison_of(literal).sum,
                                                       [&](Trend trend) { want_trend(trend); });
    }
    has_formulas_ |= atom.derived;
    if (atom.derived) want(draft_.definitions[atom_of(literal)], !is_negative(literal));
    effort_.spend(1 + makers_[literal].size());
    for (const ChangeOf& maker : stands(literal) ? std::span<const ChangeOf>() : makers_[literal]) {
      use(maker.action);
      want_condition(maker.other, true);
    }
    for (const ChangeOf& breaker : makers_[opposite(literal)]) {
      if (breaker.other != kTrue && useful_[breaker.action] != 0) want_condition(breaker.other, false);
    }
  }

  const Draft& draft_;
  const Formulas& formulas_;
  const Atoms& atoms_;
  RelevanceRules rules_;
  Effort& effort_;
  DraftIndex<ChangeOf> makers_;
  Flags wanted_true_;
  Flags wanted_false_;
  Flags useful_;
  Flags made_;  // By literal: it holds at first, or a useful action can make it.
  std::vector<Literal> queue_;
  std::vector<Literal> newly_made_;
  std::vector<std::uint32_t> newly_useful_;
  std::vector<Waiter> waiters_;
  std::vector<std::uint32_t> last_waiters_;  // By the literal that wakes them. Empty until there is one.
  std::size_t resting_choices_ = 0;
  bool has_formulas_ = false;  // More is read than the literals of preconditions and of the goal.
  Rows<Updater> updaters_;     // By fluent.
  Flags wanted_trends_;
  std::vector<Trend> trend_queue_;
};

}  // namespace

Relevance find_relevance(const Draft& draft, const Atoms& atoms, RelevanceRules rules, Effort& effort) {
  return Regression(draft, atoms, rules, effort).run();
}

}  // namespace bdpo2::grounding
