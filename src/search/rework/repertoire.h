#pragma once

#include <array>

#include "search/rework/batching.h"
#include "search/rework/rebuilding.h"

namespace bdpo2::rework {

// All the kinds of change. They share the time by what each has lately saved.
class Repertoire {
 public:
  static constexpr std::size_t kSmallKinds = 16;
  static constexpr std::size_t kKinds = kSmallKinds + 2;

  explicit Repertoire(Workshop& own) : shop(own) {}

  // Judges a change of one of the small kinds, and leaves it in the trial. Empty if the strain would pass the
  // limit.
  std::optional<Judgement> try_small(std::size_t kind, double most_strain);
  // Makes a change of that kind, unless the strain would pass the limit.
  std::optional<Judgement> make(std::size_t kind, double most_strain);
  // Likewise, for the kind whose turn it is. `strain` is the present one.
  std::optional<Judgement> make_next(double strain, double most_strain);
  void forget_a_little();

  Workshop& shop;
  Placer placer{shop};
  Changes changes{shop, placer};
  Batching batching{shop, placer, changes};
  Rebuilding rebuilding{shop, placer, changes};

 private:
  struct Record {
    double gain = 0;   // For each tick, lately.
    double place = 0;  // In the queue: the lowest goes next.
    double share = 1;
  };

  bool set_up(std::size_t kind);
  void reward(Record& paid, double saving);

  std::array<Record, kKinds> records_;
};

}  // namespace bdpo2::rework
