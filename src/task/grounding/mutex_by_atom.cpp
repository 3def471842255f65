#include <algorithm>
#include <tuple>
#include <utility>

#include "task/grounding/mutex_groups.h"

namespace bdpo2::grounding {
namespace {

// A good guess seldom has to go back on a choice.
constexpr int kMaxRetreats = 16;
// Bounds the stack.
constexpr int kMaxOpenChoices = 2000;

// Grows a group until every action that adds a member also deletes one.
class Grower {
 public:
  Grower(MutexCheck& check, const Draft& draft, const Atoms& atoms, Effort& effort)
      : check_(check),
        draft_(draft),
        atoms_(atoms),
        effort_(effort),
        is_member_(atoms.size()),
        needed_with_(atoms.size()),
        added_with_(atoms.size()),
        tried_for_(atoms.size()),
        users_(Rows<std::uint32_t>::grouped(atoms.size(), [&](auto emit) {
          for (std::uint32_t action = 0; action < draft.action_count; ++action) {
            effort.spend(draft.preconditions(action).size());
            for (const Formula conjunct : draft.preconditions(action)) {
              if (is_atom(conjunct)) emit(atom_of(conjunct), action);
            }
          }
        })) {}

  // Sorted; empty if none was found.
  std::vector<AtomId> group_around(AtomId seed) {
    std::vector<AtomId> group;
    if (try_member(seed)) {
      const std::size_t core = members_.size();
      add_successors(seed);
      if (check_.holds(members_)) {
        group = members_;
      } else if (core < members_.size() && check_.holds(Tuple(members_).first(core))) {
        shrink(core);
        group = members_;
      }
    }
    shrink(0);
    std::sort(group.begin(), group.end());
    return group;
  }

 private:
  bool is_atom(Formula formula) const { return draft_.formulas.is_literal(formula) && !is_negative(formula); }
  bool fits(AtomId atom) const {
    return added_with_[atom] == 0 && !(atoms_[atom].initial && initial_members_ > 0);
  }

  void count_member(AtomId atom, int step) {
    is_member_[atom] = step > 0 ? 1 : 0;
    if (atoms_[atom].initial) initial_members_ += step;
    for (const std::uint32_t action : users_[atom]) {
      effort_.spend(1 + draft_.preconditions(action).size() / 2);
      for (const Formula conjunct : draft_.preconditions(action)) {
        if (is_atom(conjunct)) needed_with_[atom_of(conjunct)] += step;
      }
    }
    for (const std::uint32_t action : check_.adders(atom)) {
      effort_.spend(1 + draft_.changes(action).size() / 2);
      for (const Change& change : draft_.changes(action)) {
        if (change.condition == kTrue && is_atom(change.literal))
          added_with_[atom_of(change.literal)] += step;
      }
    }
  }

  void add(AtomId atom) {
    members_.push_back(atom);
    count_member(atom, 1);
  }

  void shrink(std::size_t size) {
    for (; members_.size() > size; members_.pop_back()) count_member(members_.back(), -1);
  }

  bool changes_member(std::uint32_t action, bool by_deleting) const {
    const auto changes = draft_.changes(action);
    effort_.spend(1 + changes.size() / 2);
    return std::any_of(changes.begin(), changes.end(), [&](const Change& change) {
      return is_negative(change.literal) == by_deleting && is_member_[atom_of(change.literal)] != 0;
    });
  }

  // Atoms that are needed together most likely hold together, so those come last. Otherwise the nearest come
  // first, since the values of one variable tend to be declared together.
  std::vector<AtomId> choices(std::uint32_t action, bool deleted, AtomId near) const {
    std::vector<AtomId> found;
    for (const Change& change : draft_.changes(action)) {
      const AtomId atom = atom_of(change.literal);
      if (is_negative(change.literal) == deleted && fits(atom)) found.push_back(atom);
    }
    const auto rank = [&](AtomId atom) {
      return std::tuple(needed_with_[atom] > 0, std::max(atom, near) - std::min(atom, near), atom);
    };
    std::sort(found.begin(), found.end(), [&](AtomId a, AtomId b) { return rank(a) < rank(b); });
    return found;
  }

  // Balances the adders of the members from `first` on.
  bool close(std::size_t first, int open_choices) {
    for (std::size_t at = first; at < members_.size(); ++at) {
      for (const std::uint32_t action : check_.adders(members_[at])) {
        if (changes_member(action, true)) continue;
        const std::vector<AtomId> options = choices(action, true, members_[at]);
        if (options.size() != 1) return choose(options, at, open_choices + 1);
        add(options.front());
      }
    }
    return true;
  }

  bool choose(const std::vector<AtomId>& options, std::size_t first, int open_choices) {
    const std::size_t size = members_.size();
    for (const AtomId option : options) {
      if (retreats_ > kMaxRetreats || open_choices > kMaxOpenChoices || !check_.has_time()) break;
      add(option);
      if (close(first, open_choices)) return true;
      shrink(size);
      ++retreats_;
    }
    return false;
  }

  bool try_member(AtomId atom) {
    retreats_ = 0;
    return choose({atom}, members_.size(), 0);
  }

  // Where an action uses up a member and adds none, what it does add may be the next value.
  void add_successors(AtomId seed) {
    for (std::size_t at = 0; at < members_.size(); ++at) {
      for (const std::uint32_t action : users_[members_[at]]) {
        if (changes_member(action, false) || !changes_member(action, true)) continue;
        for (const AtomId option : choices(action, false, members_[at])) {
          if (needed_with_[option] > 0) break;
          if (std::exchange(tried_for_[option], seed) != seed && try_member(option)) break;
        }
      }
    }
  }

  MutexCheck& check_;
  const Draft& draft_;
  const Atoms& atoms_;
  Effort& effort_;
  std::vector<AtomId> members_;
  Flags is_member_;
  // By atom: how often an action needs it, or adds it, together with a member.
  std::vector<int> needed_with_;
  std::vector<int> added_with_;
  std::vector<AtomId> tried_for_;
  Rows<std::uint32_t> users_;
  int initial_members_ = 0;
  int retreats_ = 0;
};

}  // namespace

void add_groups_by_atom(MutexCheck& check, const Draft& draft, const Atoms& atoms, std::vector<AtomId> seeds,
                        Effort& effort, Groups& groups) {
  Flags covered(atoms.size());
  const auto cover = [&](const std::vector<AtomId>& group) {
    for (const AtomId atom : group) covered[atom] = 1;
  };
  std::for_each(groups.begin(), groups.end(), cover);
  // Each variable has a value at first, and those that hold together rule out the most wrong choices.
  std::stable_partition(seeds.begin(), seeds.end(), [&](AtomId atom) { return atoms[atom].initial; });
  Grower grower(check, draft, atoms, effort);
  for (const AtomId seed : seeds) {
    if (covered[seed] == 0 && check.has_time()) cover(*groups.insert(grower.group_around(seed)).first);
  }
}

}  // namespace bdpo2::grounding
