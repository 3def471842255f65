#include "search/heuristics/fact_colours.h"

#include "search/shared_indexes.h"
#include "support/random.h"

namespace bdpo2 {
namespace {

std::vector<std::uint16_t> colour_facts(const Relaxation& relaxation, std::span<const Fact> goal,
                                        Budget& budget) {
  constexpr int kRounds = 3;
  std::vector<std::uint64_t> colours(relaxation.fact_count, mix(0));
  for (const Fact fact : goal) colours[fact] = mix(1);
  for (int round = 0; round < kRounds; ++round) {
    std::vector<std::uint64_t> sums = colours;
    for (std::uint32_t op = 0; op < relaxation.operator_count(); ++op) {
      std::uint64_t colour = 0;
      for (const Fact fact : relaxation.preconditions[op]) colour += colours[fact];
      for (const Fact fact : relaxation.adds[op]) colour += 3 * colours[fact];
      colour = mix(colour);
      for (const Fact fact : relaxation.preconditions[op]) sums[fact] += colour;
      for (const Fact fact : relaxation.adds[op]) sums[fact] += std::rotl(colour, 32);
    }
    for (Fact fact = 0; fact < relaxation.fact_count; ++fact) colours[fact] = mix(sums[fact]);
    budget.spend(charge::kColouringFact(relaxation.preconditions.items().size() +
                                        relaxation.adds.items().size() + colours.size()));
  }
  return {colours.begin(), colours.end()};
}

}  // namespace

std::shared_ptr<const std::vector<std::uint16_t>> colours_of(const Relaxation& relaxation,
                                                             std::span<const Fact> goal, Budget& budget,
                                                             SharedIndexes* shared) {
  return SharedIndexes::get(shared, SharedIndexes::Kind::colours, budget, [&](Budget& payer) {
    return std::make_shared<std::vector<std::uint16_t>>(colour_facts(relaxation, goal, payer));
  });
}

}  // namespace bdpo2
