// What a sequence of steps looks like from outside (Definition 5).
#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "task/footprints.h"

namespace bdpo2 {

// A place in a sequence of steps and blocks, from 0.
using Position = std::uint32_t;
constexpr Position kNoPosition = std::numeric_limits<Position>::max();

// Unsorted. A fact that is needed is never added: if it is not deleted, it persists.
struct Effects {
  std::vector<Fact> needs;
  std::vector<Fact> adds;
  std::vector<Fact> deletes;

  std::size_t size() const { return needs.size() + adds.size() + deletes.size(); }
};

// Sums up the effects of a sequence whose members may be included in any order.
class EffectSum {
 public:
  explicit EffectSum(std::size_t fact_count) : uses_(fact_count) {}

  void clear();
  void include(Position position, const Effects& effects);
  // Starts anew with `steps`, in that order, or with the steps from `begin` up to `end`.
  void assign(const Footprints& footprints, std::span<const Step> steps);
  void assign(const Footprints& footprints, Step begin, Step end);

  bool needs(Fact fact) const {
    return first_need(fact) != kNoPosition && first_need(fact) <= first_add(fact);
  }
  bool adds(Fact fact) const { return ends_added(fact) && !needs(fact); }
  bool deletes(Fact fact) const { return uses_[fact].deletes_end > uses_[fact].adds_end; }
  // Deleted, and then added again.
  bool hides(Fact fact) const { return ends_added(fact) && uses_[fact].deletes_end != 0; }

  Position first_need(Fact fact) const { return uses_[fact].first_need; }
  Position first_add(Fact fact) const { return uses_[fact].first_add; }
  Position last_add(Fact fact) const { return uses_[fact].adds_end - 1; }
  Position last_delete(Fact fact) const { return uses_[fact].deletes_end - 1; }

  std::span<const Fact> touched() const { return touched_; }
  Effects total() const;

 private:
  struct Use {
    Position first_need = kNoPosition;
    Position first_add = kNoPosition;
    Position adds_end = 0;  // One past the last.
    Position deletes_end = 0;
  };

  bool ends_added(Fact fact) const { return uses_[fact].adds_end > uses_[fact].deletes_end; }
  Use& touch(Fact fact);
  void include(Position position, std::span<const Fact> needed, std::span<const Fact> added,
               std::span<const Fact> deleted);

  std::vector<Use> uses_;
  std::vector<Fact> touched_;
};

}  // namespace bdpo2
