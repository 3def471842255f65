#include "deorder/level.h"

#include <algorithm>
#include <tuple>

#include "deorder/block_search.h"

namespace bdpo2 {

Level::Level(LevelContext& context, std::span<const Node> nodes, const Terms& terms, Deordering mode)
    : context_(context), order_(load(nodes, terms), contract_) {
  std::vector<const Sibling*> sequence;
  sequence.reserve(siblings_.size());
  for (const Sibling& sibling : siblings_) sequence.push_back(&sibling);
  order_.build(sequence, context.budget);
  order_.index(context.budget);
  if (mode == Deordering::block) form_blocks(order_, siblings_, context.tree, context.budget);
}

Level::~Level() {
  for (const FactInfo& info : facts_) context_.local_facts[info.original] = kNoFact;
}

Fact Level::localise(Fact fact) {
  Fact& local = context_.local_facts[fact];
  if (local == kNoFact) {
    local = static_cast<Fact>(facts_.size());
    facts_.push_back({fact});
  }
  return local;
}

// Returns the number of facts.
std::size_t Level::load(std::span<const Node> nodes, const Terms& terms) {
  for (const Node node : nodes) {
    const std::vector<Step> steps = flatten(context_.tree, node);
    context_.sum.assign(context_.footprints, steps);
    Sibling& sibling =
        siblings_.emplace_back(Sibling{context_.sum.total(), node, static_cast<std::uint32_t>(steps.size())});
    for (std::vector<Fact>* facts : {&sibling.needs, &sibling.adds, &sibling.deletes}) {
      for (Fact& fact : *facts) fact = localise(fact);
    }
    context_.budget.spend(charge::kDeorderFact(steps.size() + context_.sum.touched().size()));
  }
  for (const Supply& input : terms.inputs) {
    contract_.initial.push_back(localise(input.fact));
    facts_[contract_.initial.back()].outside_supplier = input.supplier;
  }
  for (const Demand& output : terms.outputs) {
    contract_.goal.push_back(localise(output.fact));
    facts_[contract_.goal.back()].only_protects = output.only_protects;
  }
  return facts_.size();
}

std::vector<Node> Level::nodes() const {
  std::vector<Node> result(order_.size());
  for (Position position = 0; position < order_.size(); ++position) result[position] = order_[position].node;
  return result;
}

Supply Level::supply_of(const Link& link) const {
  const FactInfo& info = facts_[link.fact];
  return {info.original, link.producer == kOutside ? info.outside_supplier : order_[link.producer].node};
}

// A producer's links are the first ones after it.
Level::Supplies Level::what_supplies(Position producer, Fact fact) const {
  const std::span<const Link> links = order_.links_from(fact, producer + 1);
  if (links.empty() || links.front().producer != producer) return Supplies::nothing;
  return links.front().consumer == kOutside && facts_[fact].only_protects ? Supplies::protection
                                                                          : Supplies::step;
}

std::vector<Reason> Level::reasons(Position before, Position after) const {
  std::vector<Reason> result;
  const auto link_to = [&](Position consumer, Fact fact) -> const Link* {
    const std::span<const Link> links = order_.links_from(fact, consumer);
    return !links.empty() && links.front().consumer == consumer ? &links.front() : nullptr;
  };
  const auto add = [&](ReasonKind kind, Fact fact) { result.push_back({kind, facts_[fact].original}); };
  for (const Fact fact : order_[after].needs) {
    if (link_to(after, fact)->producer == before) add(ReasonKind::producer_consumer, fact);
  }
  for (const Fact fact : order_[after].deletes) {
    if (link_to(before, fact) != nullptr) add(ReasonKind::consumer_deleter, fact);
  }
  for (const Fact fact : order_[before].deletes) {
    const Supplies supplies = what_supplies(after, fact);
    if (supplies == Supplies::step) add(ReasonKind::deleter_producer, fact);
    if (supplies == Supplies::protection) add(ReasonKind::threat_protection, fact);
  }
  if (result.empty()) result.push_back({ReasonKind::input_order, kNoFact});
  std::sort(result.begin(), result.end(), [](const Reason& a, const Reason& b) {
    return std::tie(a.kind, a.fact) < std::tie(b.kind, b.fact);
  });
  return result;
}

std::vector<Supply> Level::inputs_of(Position position) const {
  std::vector<Supply> inputs;
  for (const Fact fact : order_[position].needs)
    inputs.push_back(supply_of(order_.links_from(fact, position).front()));
  return inputs;
}

// Whether the sibling can fall between the ends of a link for `fact`.
bool Level::could_interrupt(Position position, Fact fact) const {
  const std::span<const Link> links = order_.links_of(fact);
  return std::any_of(links.begin(), links.end(), [&](const Link& link) {
    const bool before_link = link.producer != kOutside && order_.precedes(position, link.producer);
    const bool after_link =
        link.consumer != kOutside && (link.consumer == position || order_.precedes(link.consumer, position));
    return !before_link && !after_link;
  });
}

std::vector<Demand> Level::outputs_of(Position position) const {
  EffectSum& sum = context_.sum;
  sum.assign(context_.footprints, flatten(context_.tree, order_[position].node));
  std::vector<Demand> outputs;
  for (const Fact original : sum.touched()) {
    const Fact fact = context_.local_facts[original];
    if (fact == kNoFact) continue;
    const Supplies supplies = what_supplies(position, fact);
    // Definition 7: a delete must stay hidden only where a link relies on that.
    if (supplies != Supplies::nothing || (sum.hides(original) && could_interrupt(position, fact))) {
      outputs.push_back({original, supplies != Supplies::step});
    }
  }
  return outputs;
}

std::vector<Supply> Level::deliveries() const {
  std::vector<Supply> result;
  for (const Link& link : order_.links().last(contract_.goal.size())) result.push_back(supply_of(link));
  return result;
}

}  // namespace bdpo2
