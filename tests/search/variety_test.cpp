#include "fixtures/catch.h"
#include "search/beam_layer.h"
#include "search/pair_novelty.h"

using namespace bdpo2;

TEST_CASE("A varied layer puts a state with a new fact before better ones without") {
  MemoryPool memory(std::size_t{1} << 20);
  Budget budget(kUnlimited, memory);
  BeamLayer layer(1, budget);
  layer.reset(8);
  Cost rank = 0;
  for (const Word facts : {0b0011, 0b0001, 0b0001, 0b0010, 0b0110, 0b1000}) {
    layer.offer(static_cast<double>(rank), {rank, 0, {}}, State{facts});
    ++rank;
  }
  std::vector<Cost> ranks;
  for (const BeamLayer::Candidate& candidate : layer.varied_first()) ranks.push_back(candidate.path.g);
  CHECK(ranks == std::vector<Cost>{0, 4, 5, 1, 3, 2});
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
