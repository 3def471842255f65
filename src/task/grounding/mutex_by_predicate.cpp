#include <algorithm>
#include <deque>
#include <numeric>
#include <tuple>
#include <utility>

#include "task/grounding/mutex_groups.h"
#include "task/grounding/relation.h"

namespace bdpo2::grounding {
namespace {

constexpr std::size_t kBatchGrowth = 4;

using Positions = std::vector<std::uint32_t>;

// Atoms fall in one group if they have the same objects at their predicates' key positions.
struct Part {
  pddl::PredicateId predicate = 0;
  Positions key;
  bool operator<(const Part& other) const {
    return std::tie(predicate, key) < std::tie(other.predicate, other.key);
  }
};
// Sorted, with each predicate once, and the first key ascending.
using Guess = std::vector<Part>;

class PredicateSearch {
 public:
  PredicateSearch(MutexCheck& check, const Atoms& atoms, const std::vector<AtomId>& fluents, Effort& effort,
                  Groups& groups)
      : check_(check),
        atoms_(atoms),
        effort_(effort),
        groups_(groups),
        by_predicate_(
            Rows<AtomId>::grouped(fluents.empty() ? 0 : atoms[fluents.back()].predicate + 1, [&](auto emit) {
              for (const AtomId atom : fluents) emit(atoms[atom].predicate, atom);
            })) {}

  void run() {
    for (pddl::PredicateId predicate = 0; predicate < by_predicate_.size(); ++predicate) {
      if (!by_predicate_[predicate].empty())
        seed(predicate, atoms_[by_predicate_[predicate][0]].arguments.size());
    }
    for (; !queue_.empty() && check_.has_time(); queue_.pop_front()) examine(*queue_.front());
  }

 private:
  // The keys worth trying are no position, one, all but one, and all.
  void seed(pddl::PredicateId predicate, std::size_t arity) {
    if (arity == 0) return;
    Positions all(arity);
    std::iota(all.begin(), all.end(), 0);
    for (const std::uint32_t position : all) {
      Positions others = all;
      std::erase(others, position);
      propose({{predicate, {position}}});
      propose({{predicate, others}});
    }
    propose({{predicate, {}}});
    propose({{predicate, all}});
  }

  void propose(Guess guess) {
    effort_.spend(tuple_reads::kMutexGuess);
    std::sort(guess.begin(), guess.end());
    const Positions first = guess.front().key;
    Positions order(first.size());
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](auto a, auto b) { return first[a] < first[b]; });
    for (Part& part : guess) {
      const Positions key = part.key;
      for (std::size_t at = 0; at < key.size(); ++at) part.key[at] = key[order[at]];
    }
    const auto [place, is_new] = seen_.insert(std::move(guess));
    if (is_new) queue_.push_back(&*place);
  }

  const std::vector<pddl::ObjectId>& key_of(const Part& part, AtomId atom) {
    key_.clear();
    for (const std::uint32_t position : part.key) key_.push_back(atoms_[atom].arguments[position]);
    return key_;
  }

  Rows<AtomId> groups_of(const Guess& guess) {
    Effort scratch = effort_.for_scratch();
    Relation keys(static_cast<std::uint32_t>(guess.front().key.size()));
    std::vector<std::pair<std::uint32_t, AtomId>> members;
    for (const Part& part : guess) {
      effort_.spend(tuple_reads::kMutexGuessAtom * by_predicate_[part.predicate].size());
      for (const AtomId atom : by_predicate_[part.predicate]) {
        const std::uint32_t known = keys.find(key_of(part, atom));
        members.emplace_back(known == kNone ? keys.size() : known, atom);
        if (known == kNone) keys.insert(key_, scratch);
      }
    }
    return Rows<AtomId>::grouped(keys.size(), [&](auto emit) {
      for (const auto& [group, atom] : members) emit(group, atom);
    });
  }

  // Checks more and more groups at once: the first often gives the hint that spares the others the search for
  // one.
  void examine(const Guess& guess) {
    const Rows<AtomId> groups = groups_of(guess);
    bool extended = false;
    std::vector<AtomId> group;
    std::vector<Tuple> batch;
    for (std::size_t row = 0, size = 1; row < groups.size(); size *= kBatchGrowth) {
      for (batch.clear(); row < groups.size() && batch.size() < size; ++row) {
        if (extended && groups[row].size() < 2) continue;
        group.assign(groups[row].begin(), groups[row].end());
        if (group.size() < 2 || !groups_.contains(group)) batch.push_back(groups[row]);
      }
      const std::vector<MutexCheck::Verdict> verdicts = check_.check(batch, !extended);
      for (std::size_t at = 0; at < batch.size(); ++at) {
        if (verdicts[at].holds) groups_.emplace(batch[at].begin(), batch[at].end());
        if (verdicts[at].hint && !extended) extended = extend(guess, *verdicts[at].hint);
      }
    }
  }

  bool extend(const Guess& guess, const MutexCheck::Hint& hint) {
    const auto part_of = [&](AtomId atom) {
      return std::find_if(guess.begin(), guess.end(),
                          [&](const Part& part) { return part.predicate == atoms_[atom].predicate; });
    };
    key_of(*part_of(hint.added), hint.added);
    bool extended = false;
    for (const AtomId atom : hint.consumed) {
      if (part_of(atom) != guess.end()) continue;
      Guess larger = guess;
      larger.push_back({atoms_[atom].predicate, {}});
      extended |= place_key(larger, atoms_[atom].arguments);
    }
    return extended;
  }

  // Proposes each way to complete the last part so that it finds `key_` among the arguments.
  bool place_key(Guess& guess, Tuple arguments) {
    Positions& key = guess.back().key;
    if (key.size() == key_.size()) {
      propose(guess);
      return true;
    }
    bool placed = false;
    for (std::uint32_t position = 0; position < arguments.size() && check_.has_time(); ++position) {
      effort_.spend(1);
      if (arguments[position] != key_[key.size()] || std::count(key.begin(), key.end(), position) > 0)
        continue;
      key.push_back(position);
      placed |= place_key(guess, arguments);
      key.pop_back();
    }
    return placed;
  }

  MutexCheck& check_;
  const Atoms& atoms_;
  Effort& effort_;
  Groups& groups_;
  Rows<AtomId> by_predicate_;
  std::set<Guess> seen_;
  std::deque<const Guess*> queue_;
  std::vector<pddl::ObjectId> key_;
};

}  // namespace

void add_groups_by_predicate(MutexCheck& check, const Atoms& atoms, const std::vector<AtomId>& fluents,
                             Effort& effort, Groups& groups) {
  PredicateSearch(check, atoms, fluents, effort, groups).run();
}

}  // namespace bdpo2::grounding
