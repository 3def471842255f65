// Step-wise deordering (section 2.3) of a sequence of steps and blocks, in one pass: each need is linked to
// its earliest unthreatened producer, and every deleter stays on its side of every link.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "deorder/effects.h"
#include "task/footprints.h"

namespace bdpo2 {

// As a producer, whatever precedes the sequence. As a consumer, whatever follows it.
constexpr Position kOutside = kNoPosition - 1;

struct Link {
  Position producer;  // kNoPosition if the sequence leaves the need unmet.
  Fact fact;
  Position consumer;
};

// What holds before a sequence, and what must hold after it.
struct Contract {
  std::vector<Fact> initial;
  std::vector<Fact> goal;
};

class LinkScanner {
 public:
  explicit LinkScanner(std::size_t fact_count) : facts_(fact_count) {}

  // Calls `order(before, after)`, with repeats, for enough pairs to imply every ordering that the links need.
  template <typename Order>
  void scan(std::span<const Effects* const> sequence, const Contract& contract, std::vector<Link>& links,
            const Order& order) {
    begin();
    links.clear();
    for (const Fact fact : contract.initial) hold_initially(fact);
    for (Position position = 0; position < sequence.size(); ++position) {
      const Effects& effects = *sequence[position];
      for (const Fact fact : effects.needs) links.push_back({consume(fact, position, order), fact, position});
      apply(effects.deletes, effects.adds, position, order);
    }
    for (const Fact fact : contract.goal) links.push_back({consume(fact, kOutside, order), fact, kOutside});
  }

  // The same for a valid plan of single steps, without the links.
  template <typename Order>
  void scan(StateView initial, const Footprints& footprints, const Order& order) {
    begin();
    for_each_bit(initial, [&](Fact fact) { hold_initially(fact); });
    for (Position step = 0; step < footprints.adds.size(); ++step) {
      for (const Fact fact : footprints.preconditions[step]) consume(fact, step, order);
      apply(footprints.deletes[step], footprints.adds[step], step, order);
    }
    for (const Fact fact : footprints.goal) consume(fact, kOutside, order);
  }

 private:
  using List = std::uint32_t;
  static constexpr List kEmpty = kNoPosition;
  // Many consumers followed by many deleters need an ordering a pair. Past this many, one deleter is put
  // between the two groups, which keeps time and memory linear.
  static constexpr std::uint32_t kMaxPairs = 4096;

  struct Cell {
    Position position;
    List rest;
  };

  // Older consumers and deleters are already ordered before these.
  struct History {
    Position producer = kNoPosition;
    List consumers = kEmpty;  // Of the last producer that had any.
    List deleters = kEmpty;   // Since that producer.
    std::uint32_t pairs = 0;
  };

  void begin() {
    std::fill(facts_.begin(), facts_.end(), History{});
    cells_.clear();
  }

  void hold_initially(Fact fact) { facts_[fact].producer = kOutside; }

  template <typename Order>
  void apply(std::span<const Fact> deletes, std::span<const Fact> adds, Position position,
             const Order& order) {
    for (const Fact fact : deletes) destroy(facts_[fact], position, order);
    for (const Fact fact : adds) {
      if (facts_[fact].producer == kNoPosition) facts_[fact].producer = position;
    }
  }

  List prepend(Position position, List rest) {
    cells_.push_back({position, rest});
    return static_cast<List>(cells_.size() - 1);
  }

  template <typename Order>
  Position consume(Fact fact, Position consumer, const Order& order) {
    History& history = facts_[fact];
    const Position producer = history.producer;
    if (producer == kNoPosition) return producer;
    if (history.deleters != kEmpty) {
      for (List at = history.deleters; at != kEmpty; at = cells_[at].rest)
        order(cells_[at].position, producer);
      history = {.producer = producer};
    }
    if (producer != kOutside && consumer != kOutside) order(producer, consumer);
    history.consumers = prepend(consumer, history.consumers);
    return producer;
  }

  template <typename Order>
  void destroy(History& history, Position deleter, const Order& order) {
    bool consumes = false;
    for (List at = history.consumers; at != kEmpty; at = cells_[at].rest, ++history.pairs) {
      if (cells_[at].position == deleter) {
        consumes = true;
      } else {
        order(cells_[at].position, deleter);
      }
    }
    if (consumes || history.pairs > kMaxPairs) {
      history.consumers = prepend(deleter, kEmpty);
      history.pairs = 0;
    }
    history.deleters = prepend(deleter, history.deleters);
    history.producer = kNoPosition;
  }

  std::vector<History> facts_;
  std::vector<Cell> cells_;
};

}  // namespace bdpo2
