#include "merge/splice.h"

#include <algorithm>
#include <unordered_map>

#include "deorder/ordering_graph.h"

namespace bdpo2 {
namespace {

// A producer far from its consumer has many deleters in between, and trying it costs a search for each.
constexpr std::size_t kMaxProducers = 32;

bool lists(const std::vector<Fact>& facts, Fact fact) {
  return std::find(facts.begin(), facts.end(), fact) != facts.end();
}

class Repair {
 public:
  Repair(const Splice& splice, const Contract& contract, std::span<const Edge> orderings)
      : splice_(splice), contract_(contract), graph_(splice.blocks.size(), orderings) {}

  // `links` are those of the plan without the newcomer.
  bool run(std::span<const Link> links) {
    const Effects& newcomer = *splice_.blocks[splice_.newcomer];
    std::vector<Link> open;
    for (const Fact fact : newcomer.needs) {
      if (!keep_input(fact)) open.push_back({kNoPosition, fact, splice_.newcomer});
    }
    std::vector<Fact> deleted = newcomer.deletes;
    std::sort(deleted.begin(), deleted.end());
    for (const Link& link : links) {
      if (link.producer == kNoPosition) {
        if (!keep_output(link)) open.push_back(link);
      } else if (std::binary_search(deleted.begin(), deleted.end(), link.fact) && !order_threat_away(link)) {
        open.push_back(link);  // T3.
      }
    }
    return std::all_of(open.begin(), open.end(),
                       [&](const Link& link) { return relink(link.fact, link.consumer); });
  }

  std::span<const Position> order() const { return graph_.order(); }

 private:
  struct Changers {
    std::vector<Position> adders;
    std::vector<Position> deleters;
  };

  const Changers& changers_of(Fact fact) {
    const auto [entry, is_new] = changers_.try_emplace(fact);
    for (Position block = 0; is_new && block < splice_.blocks.size(); ++block) {
      if (lists(splice_.blocks[block]->adds, fact)) entry->second.adders.push_back(block);
      if (lists(splice_.blocks[block]->deletes, fact)) entry->second.deleters.push_back(block);
    }
    return entry->second;
  }

  bool keep_input(Fact fact) {
    return std::any_of(splice_.window_inputs.begin(), splice_.window_inputs.end(), [&](const Link& link) {
      return link.fact == fact && try_link({link.producer, fact, splice_.newcomer});
    });
  }

  bool keep_output(const Link& link) {
    return lists(splice_.blocks[splice_.newcomer]->adds, link.fact) &&
           try_link({splice_.newcomer, link.fact, link.consumer});
  }

  bool put_before(Position threat, const Link& link) {
    return link.producer != kOutside && graph_.try_order(threat, link.producer);
  }

  bool put_after(Position threat, const Link& link) {
    return link.consumer != kOutside && graph_.try_order(link.consumer, threat);
  }

  // T1, then T2.
  bool order_threat_away(const Link& link) {
    return (link.consumer < splice_.newcomer && put_after(splice_.newcomer, link)) ||
           (link.producer > splice_.newcomer && put_before(splice_.newcomer, link));
  }

  // Adds the link and the orderings that keep every deleter out of it, or nothing.
  bool try_link(const Link& link) {
    const std::size_t mark = graph_.added_count();
    if (link.producer != kOutside && link.consumer != kOutside &&
        !graph_.try_order(link.producer, link.consumer)) {
      return false;
    }
    for (const Position threat : changers_of(link.fact).deleters) {
      if (threat == link.consumer) continue;
      const bool resolved = threat < link.consumer ? put_before(threat, link) || put_after(threat, link)
                                                   : put_after(threat, link) || put_before(threat, link);
      if (!resolved) {
        graph_.roll_back(mark);
        return false;
      }
    }
    return true;
  }

  // Those before the consumer, nearest first, and then those after it.
  std::vector<Position> producers_for(Fact fact, Position consumer) {
    const std::vector<Position>& adders = changers_of(fact).adders;
    const auto split = std::lower_bound(adders.begin(), adders.end(), consumer);
    std::vector<Position> producers(std::make_reverse_iterator(split), adders.rend());
    if (lists(contract_.initial, fact)) producers.push_back(kOutside);
    producers.resize(std::min(producers.size(), kMaxProducers));
    producers.insert(producers.end(), split,
                     split + std::min<std::ptrdiff_t>(adders.end() - split, kMaxProducers));
    return producers;
  }

  // C1 tries the producers that already precede the consumer, and C2 the others.
  bool relink(Fact fact, Position consumer) {
    std::vector<Position> unordered;
    for (const Position producer : producers_for(fact, consumer)) {
      if (producer != kOutside && consumer != kOutside && !graph_.precedes(producer, consumer)) {
        unordered.push_back(producer);
      } else if (try_link({producer, fact, consumer})) {
        return true;
      }
    }
    return std::any_of(unordered.begin(), unordered.end(), [&](Position producer) {
      return try_link({producer, fact, consumer});
    });
  }

  const Splice& splice_;
  const Contract& contract_;
  OrderingGraph graph_;
  std::unordered_map<Fact, Changers> changers_;
};

}  // namespace

std::optional<std::vector<Position>> repair(const Splice& splice, const Contract& contract,
                                            LinkScanner& scanner) {
  // Deordering the other blocks by themselves drops the orderings that only the window needed, and restores
  // those that were implied through the window and still guard a link.
  const Effects nothing;
  std::vector<const Effects*> others = splice.blocks;
  others[splice.newcomer] = &nothing;
  std::vector<Link> links;
  std::vector<Edge> orderings;
  scanner.scan(others, contract, links,
               [&](Position before, Position after) { orderings.emplace_back(before, after); });

  Repair attempt(splice, contract, orderings);
  if (!attempt.run(links)) return std::nullopt;
  return std::vector<Position>(attempt.order().begin(), attempt.order().end());
}

}  // namespace bdpo2
