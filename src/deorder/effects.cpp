#include "deorder/effects.h"

#include <algorithm>

namespace bdpo2 {

void EffectSum::clear() {
  for (const Fact fact : touched_) uses_[fact] = {};
  touched_.clear();
}

EffectSum::Use& EffectSum::touch(Fact fact) {
  Use& use = uses_[fact];
  if (use.first_need == kNoPosition && use.adds_end == 0 && use.deletes_end == 0) touched_.push_back(fact);
  return use;
}

void EffectSum::include(Position position, std::span<const Fact> needed, std::span<const Fact> added,
                        std::span<const Fact> deleted) {
  for (const Fact fact : needed) {
    Use& use = touch(fact);
    use.first_need = std::min(use.first_need, position);
  }
  for (const Fact fact : added) {
    Use& use = touch(fact);
    use.first_add = std::min(use.first_add, position);
    use.adds_end = std::max(use.adds_end, position + 1);
  }
  for (const Fact fact : deleted) {
    Use& use = touch(fact);
    use.deletes_end = std::max(use.deletes_end, position + 1);
  }
}

void EffectSum::include(Position position, const Effects& effects) {
  include(position, effects.needs, effects.adds, effects.deletes);
}

void EffectSum::assign(const Footprints& footprints, std::span<const Step> steps) {
  clear();
  Position position = 0;
  for (const Step step : steps) {
    include(position++, footprints.preconditions[step], footprints.adds[step], footprints.deletes[step]);
  }
}

void EffectSum::assign(const Footprints& footprints, Step begin, Step end) {
  clear();
  for (Step step = begin; step < end; ++step) {
    include(step - begin, footprints.preconditions[step], footprints.adds[step], footprints.deletes[step]);
  }
}

Effects EffectSum::total() const {
  Effects effects;
  for (const Fact fact : touched_) {
    if (needs(fact)) effects.needs.push_back(fact);
    if (adds(fact)) effects.adds.push_back(fact);
    if (deletes(fact)) effects.deletes.push_back(fact);
  }
  return effects;
}

}  // namespace bdpo2
