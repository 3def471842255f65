#include <deque>
#include <map>

#include "fixtures/catch.h"
#include "search/beam/beam_variety.h"
#include "search/space/pair_novelty.h"

using namespace bdpo2;

namespace {

struct Offer {
  Word facts;
  std::uint64_t key;
};

// Deals the offers, best first, to the parts in turn. Returns the ranks of those kept, in their new order.
std::vector<Cost> varied_order(const std::vector<Offer>& best_first, std::size_t parts) {
  MemoryPool memory(std::size_t{1} << 20);
  Budget budget(kUnlimited, memory);
  std::deque<BeamLayer> layers;
  std::vector<BeamLayer*> offers;
  while (layers.size() < parts) {
    offers.push_back(&layers.emplace_back(1, budget));
    layers.back().reset(8);
  }
  Cost rank = 0;
  for (const Offer& offer : best_first) {
    const BeamPath path{.g = rank, .weight = 0, .last = {}, .key = offer.key};
    layers[rank++ % parts].offer(static_cast<double>(path.g), path, State{offer.facts});
  }
  for (BeamLayer& layer : layers) layer.best_first();
  GroundTask task;
  task.fact_count = 4;
  BeamVariety(task, nullptr, budget).rescore(offers);

  std::map<double, Cost> by_score;
  for (const BeamLayer& layer : layers) {
    for (const BeamLayer::Candidate& candidate : layer.candidates()) {
      if (!candidate.is_spare_copy) by_score[candidate.score] = candidate.path.g;
    }
  }
  std::vector<Cost> ranks;
  ranks.reserve(by_score.size());
  for (const auto& [score, old_rank] : by_score) ranks.push_back(old_rank);
  return ranks;
}

}  // namespace

TEST_CASE("A varied layer puts a state with a new fact before better ones without, whichever part has it") {
  const std::size_t parts = GENERATE(1, 2, 3, 7);
  CAPTURE(parts);
  CHECK(varied_order({{0b0011, 0}, {0b0001, 1}, {0b0001, 2}, {0b0010, 3}, {0b0110, 4}, {0b1000, 5}}, parts) ==
        std::vector<Cost>{0, 4, 5, 1, 3, 2});
}

TEST_CASE("A state that several parts offer takes only the place of its best copy") {
  CHECK(varied_order({{0b0011, 0}, {0b0011, 0}, {0b0011, 0}, {0b0001, 1}, {0b0100, 2}}, 3) ==
        std::vector<Cost>{0, 4, 3});
}

TEST_CASE("A state is novel until each added fact has been seen beside each of its facts") {
  MemoryPool memory(std::size_t{1} << 20);
  Budget budget(kUnlimited, memory);
  PairNovelty novelty(1, budget);
  const std::vector<Fact> added{0};
  novelty.record(State{0b011}, added, 5);
  CHECK(!novelty.is_novel(State{0b011}, added, 5));
  CHECK(novelty.is_novel(State{0b011}, added, 4));
  CHECK(novelty.is_novel(State{0b011}, std::vector<Fact>{0, 1}, 5));
  CHECK(novelty.is_novel(State{0b111}, added, 5));
  novelty.record(State{0b101}, added, 5);
  CHECK(!novelty.is_novel(State{0b111}, added, 5));
}
