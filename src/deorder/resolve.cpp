#include "deorder/resolve.h"

#include <algorithm>
#include <bit>

namespace bdpo2 {

void GrowingBlock::clear() {
  sum_.clear();
  members_.clear();
  step_count_ = 0;
  for (std::vector<Word>* row : {&inside_, &up_to_, &onwards_}) row->assign(order_.row_words(), 0);
}

void GrowingBlock::extend(Position position) {
  unite(up_to_, order_.earlier(position));
  unite(onwards_, order_.later(position));
  set_bit(up_to_, position);
  set_bit(onwards_, position);
  for (std::size_t index = 0; index < inside_.size(); ++index) {
    const Word joining = up_to_[index] & onwards_[index] & ~inside_[index];
    inside_[index] |= joining;
    for (Word rest = joining; rest != 0; rest &= rest - 1) {
      const auto member = static_cast<Position>(index * kWordBits + std::countr_zero(rest));
      members_.push_back(member);
      step_count_ += order_[member].step_count;
      sum_.include(member, order_[member]);
    }
  }
}

bool Resolver::resolve(std::span<const Position> firsts, std::span<const Position> seconds, Prefer rule) {
  rule_ = rule;
  had_choice_ = false;
  first_.clear();
  second_.clear();
  unchecked_.clear();
  postponed_.clear();
  for (const Position position : firsts) extend(first_, position);
  for (const Position position : seconds) extend(second_, position);
  return remove_reasons() && !has_intermediates();
}

bool Resolver::has_intermediates() const {
  for (std::size_t index = 0; index < order_.row_words(); ++index) {
    const Word members = first_.inside()[index] | second_.inside()[index];
    if ((first_.onwards()[index] & second_.up_to()[index] & ~members) != 0) return true;
  }
  return false;
}

void Resolver::extend(GrowingBlock& block, Position position) {
  const std::size_t known = block.members().size();
  block.extend(position);
  budget_.spend(charge::kDeorderWord(3 * order_.row_words()));
  for (const Position member : block.members().subspan(known)) {
    const Sibling& sibling = order_[member];
    for (const std::vector<Fact>* facts : {&sibling.needs, &sibling.adds, &sibling.deletes}) {
      unchecked_.insert(unchecked_.end(), facts->begin(), facts->end());
    }
    budget_.spend(charge::kDeorderFact(sibling.size()));
  }
}

bool Resolver::remove_reasons() {
  while (true) {
    if (!unchecked_.empty()) {
      const Fact fact = unchecked_.back();
      unchecked_.pop_back();
      if (!remove_producer_consumer(fact) || !remove_deleter_producer(fact)) return false;
      if (is_consumer_deleter(fact)) postponed_.push_back(fact);
    } else if (!postponed_.empty()) {
      const Fact fact = postponed_.back();
      postponed_.pop_back();
      if (!remove_consumer_deleter(fact)) return false;
    } else {
      return true;
    }
  }
}

// Rule 1: once the first block needs the fact itself, its own producer can supply the second block too.
bool Resolver::remove_producer_consumer(Fact fact) {
  if (!first_.sum().adds(fact) || !second_.sum().needs(fact)) return true;
  const Position producer = order_.links_from(fact, second_.sum().first_need(fact)).front().producer;
  if (!first_.contains(producer)) return true;
  const std::span<const Link> links = order_.links_of(fact);
  for (std::size_t at = links.size() - order_.links_from(fact, first_.sum().first_add(fact)).size();
       at-- > 0;) {
    if (order_.precedes(links[at].consumer, producer)) {
      extend(first_, links[at].consumer);
      return true;
    }
  }
  return false;
}

// Rule 4: a link is safe from the first block's delete once it lies wholly inside the second.
bool Resolver::remove_deleter_producer(Fact fact) {
  if (!first_.sum().deletes(fact) || !second_.sum().adds(fact)) return true;
  const Position producer = second_.sum().last_add(fact);
  const std::span<const Link> links = order_.links_from(fact, producer + 1);
  for (const Link& link : links) {
    if (link.producer != links.front().producer || !second_.contains(link.producer)) break;
    if (link.consumer == kOutside) return false;
    if (!second_.contains(link.consumer)) extend(second_, link.consumer);
  }
  return true;
}

// Rule 2: the first block produces the fact for itself. Rule 3: the second block restores it.
bool Resolver::remove_consumer_deleter(Fact fact) {
  if (!is_consumer_deleter(fact)) return true;
  const Position producer = nearest_adder_before(fact, first_.sum().first_need(fact));
  const Position restorer = nearest_adder_after(fact, second_.sum().last_delete(fact));
  if (producer == kNoPosition && restorer == kNoPosition) return false;
  had_choice_ |= producer != kNoPosition && restorer != kNoPosition;
  if (restorer == kNoPosition || (producer != kNoPosition && rule_ == Prefer::rule_2)) {
    extend(first_, producer);
  } else {
    extend(second_, restorer);
  }
  return true;
}

Position Resolver::nearest_adder_before(Fact fact, Position consumer) const {
  const std::span<const Position> adders = order_.adders_of(fact);
  const auto found =
      std::find_if(std::make_reverse_iterator(std::lower_bound(adders.begin(), adders.end(), consumer)),
                   adders.rend(), [&](Position adder) { return order_.precedes(adder, consumer); });
  return found == adders.rend() ? kNoPosition : *found;
}

Position Resolver::nearest_adder_after(Fact fact, Position deleter) const {
  const std::span<const Position> adders = order_.adders_of(fact);
  const auto found = std::find_if(std::upper_bound(adders.begin(), adders.end(), deleter), adders.end(),
                                  [&](Position adder) { return order_.precedes(deleter, adder); });
  return found == adders.end() ? kNoPosition : *found;
}

}  // namespace bdpo2
