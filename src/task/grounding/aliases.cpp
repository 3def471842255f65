#include "task/grounding/aliases.h"

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace bdpo2::grounding {
namespace {

constexpr int kDeepestAlias = 8;
constexpr std::uint64_t kShortConjunction = 64;
// What spelling out a longer one may add to the draft.
constexpr std::uint64_t kMostAddedLiterals = 1 << 16;

// By formula, roughly.
std::vector<std::uint32_t> count_mentions(const Draft& draft, Effort& effort) {
  const Formulas& formulas = draft.formulas;
  std::vector<std::uint32_t> mentions(formulas.end());
  for (const ActionBlock& block : draft.blocks) {
    effort.spend(block.preconditions.items().size() + block.changes.items().size());
    for (const Formula conjunct : block.preconditions.items()) ++mentions[conjunct];
    for (const Change& change : block.changes.items()) ++mentions[change.condition];
    for (const DraftUpdate& update : block.updates.items()) ++mentions[update.condition];
  }
  for (const Formula definition : draft.definitions) ++mentions[definition];
  for (Formula compound = formulas.first_compound(); compound < formulas.end(); compound += 2) {
    for (const Formula part : formulas.parts(compound)) ++mentions[part];
  }
  return mentions;
}

}  // namespace

Flags find_aliases(const Draft& draft, const Atoms& atoms, Effort& effort) {
  const Formulas& formulas = draft.formulas;
  Flags aliases(formulas.first_compound());
  std::vector<Literal> open;
  for (AtomId atom = 0; atom < atoms.size(); ++atom) {
    if (atoms[atom].derived) open.insert(open.end(), {positive(atom), negative(atom)});
  }
  std::vector<std::uint64_t> lengths(open.empty() ? 0 : aliases.size());
  std::vector<std::uint32_t> mentions;
  const auto is_alias = [&](Literal literal, int depth) {
    const Junction junction = is_negative(literal) ? Junction::any : Junction::all;
    std::uint64_t length = 0;
    for (const Formula part : formulas.operands(junction, draft.definitions[atom_of(literal)])) {
      effort.spend(1);
      if (!formulas.is_literal(part)) return false;
      const Literal inner = is_negative(literal) ? opposite(part) : part;
      if (atoms[atom_of(inner)].derived && aliases[inner] == 0) return false;
      length += std::max<std::uint64_t>(lengths[inner], 1);
    }
    if (length > kShortConjunction) {
      if (mentions.empty()) mentions = count_mentions(draft, effort);
      if (depth > 0 || length * (std::max(mentions[literal], 1U) - 1) > kMostAddedLiterals) return false;
    }
    lengths[literal] = length;
    return true;
  };
  std::vector<Literal> found;
  for (int depth = 0; depth < kDeepestAlias && (depth == 0 || !found.empty()); ++depth) {
    found.clear();
    std::erase_if(open, [&](Literal literal) {
      if (!is_alias(literal, depth)) return false;
      found.push_back(literal);
      return true;
    });
    for (const Literal literal : found) aliases[literal] = 1;
  }
  return aliases;
}

}  // namespace bdpo2::grounding
