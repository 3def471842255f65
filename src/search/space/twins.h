#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "support/budget.h"
#include "task/grounder.h"

namespace bdpo2 {

// Objects that can trade places without changing the task, such as the spare cars of one garage. None is in
// the goal. They are told by hashes, so a search that relies on them proves nothing.
class Twins {
 public:
  // `task` has the facts of `names`, and may lack some of its actions.
  Twins(const GroundTask& task, const Grounding& names, Budget& budget);

  bool empty() const { return families_.empty(); }
  const Rows<std::uint32_t>& families() const { return families_; }
  // The twins that it reads or changes.
  std::span<const std::uint32_t> used_by(ActionId action) const { return used_by_[action]; }

  // Notes the twins that are in the same situation as an earlier one of their family.
  void look_at(StateView state);
  // Whether another action does the same in that state, but with the earlier twin.
  bool is_redundant(ActionId action) const {
    for (const std::uint32_t twin : used_by_[action]) {
      if (is_spare_[twin] != 0) return true;
    }
    return false;
  }

 private:
  // An object of a fact, and the fact's hash with that object left blank.
  struct Mention {
    std::uint32_t object;
    std::uint64_t hash;
  };

  void list_mentions(const Grounding& names);
  std::vector<std::uint64_t> signatures(const GroundTask& task, std::size_t objects);

  Budget& budget_;
  MemoryClaim claim_;
  std::vector<std::uint64_t> hashes_;  // By fact.
  Rows<Mention> mentions_;             // By fact.
  Rows<std::uint32_t> families_;
  Rows<std::uint32_t> used_by_;
  State is_about_twins_;
  std::vector<std::uint64_t> situations_;  // By object, as is the next.
  std::vector<std::uint8_t> is_spare_;
  std::vector<std::pair<std::uint64_t, std::uint32_t>> sorted_;
};

}  // namespace bdpo2
