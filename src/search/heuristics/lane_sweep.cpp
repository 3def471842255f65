#include "search/heuristics/lane_sweep.h"

#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace bdpo2 {
namespace {

using Narrow = std::uint16_t __attribute__((vector_size(16), may_alias));
using Wide = std::uint16_t __attribute__((vector_size(32), may_alias));
using Pair = std::uint64_t __attribute__((vector_size(16)));

// Vectors are passed by reference throughout, as wide ones by value would depend on the instruction set.
template <typename Vector>
[[gnu::always_inline]] inline bool any_lane(const Vector& vector) {
  std::array<Pair, sizeof(Vector) / sizeof(Pair)> parts;
  std::memcpy(parts.data(), &vector, sizeof vector);
  const Pair folded = parts.front() | parts.back();
  return (folded[0] | folded[1]) != 0;
}

template <typename Vector>
[[gnu::always_inline]] inline SweepResult sweep_with(const AchieverTrie& trie, std::span<const Fact> order,
                                                     Lanes* distances, Lanes* supporters, Lanes* sums) {
  constexpr std::size_t kParts = sizeof(Lanes) / sizeof(Vector);
  const auto parts_of = [](Lanes& lanes) { return reinterpret_cast<Vector*>(&lanes); };
  const AchieverTrie::Node* const nodes = trie.nodes.data();
  SweepResult result;
  for (const Fact fact : order) {
    Vector* const best = parts_of(distances[fact]);
    Vector* const supporter = parts_of(supporters[fact]);
    const std::uint32_t first = trie.first_node[fact];
    const std::uint32_t end = trie.first_node[fact + 1];
    for (std::uint32_t index = first; index < end; ++result.nodes_visited) {
      const AchieverTrie::Node node = nodes[index];
      Vector sum[kParts];
      Vector gain = {};
      for (std::size_t part = 0; part < kParts; ++part) {
        sum[part] = parts_of(sums[node.depth])[part] + parts_of(distances[node.fact])[part] + node.weight;
        sum[part] = sum[part] < best[part] ? sum[part] : best[part];
        gain |= sum[part] ^ best[part];
      }
      if (!any_lane(gain)) {
        index = node.next_sibling;
        continue;
      }
      if (node.op == AchieverTrie::kNoOperator) {
        for (std::size_t part = 0; part < kParts; ++part) parts_of(sums[node.depth + 1])[part] = sum[part];
      } else {
        const Vector offset = Vector{} + static_cast<std::uint16_t>(index - first);
        for (std::size_t part = 0; part < kParts; ++part) {
          supporter[part] = sum[part] == best[part] ? supporter[part] : offset;
          best[part] = sum[part];
        }
        result.changed = true;
      }
      ++index;
    }
  }
  return result;
}

#ifdef __x86_64__
[[gnu::target("avx2")]] SweepResult sweep_wide(const AchieverTrie& trie, std::span<const Fact> order,
                                               Lanes* distances, Lanes* supporters, Lanes* sums) {
  return sweep_with<Wide>(trie, order, distances, supporters, sums);
}
#endif

}  // namespace

SweepResult sweep(const AchieverTrie& trie, std::span<const Fact> order, Lanes* distances, Lanes* supporters,
                  Lanes* sums) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return sweep_wide(trie, order, distances, supporters, sums);
#endif
  return sweep_with<Narrow>(trie, order, distances, supporters, sums);
}

LaneMask lanes_equal_to(const Lanes& lanes, std::uint16_t value) {
#ifdef __SSE2__
  const auto* halves = reinterpret_cast<const __m128i*>(&lanes);
  const __m128i wanted = _mm_set1_epi16(static_cast<std::int16_t>(value));
  return _mm_movemask_epi8(
      _mm_packs_epi16(_mm_cmpeq_epi16(halves[0], wanted), _mm_cmpeq_epi16(halves[1], wanted)));
#else
  LaneMask mask = 0;
  for (std::size_t lane = 0; lane < kLanes; ++lane) mask |= LaneMask{lanes.lane[lane] == value} << lane;
  return mask;
#endif
}

}  // namespace bdpo2
