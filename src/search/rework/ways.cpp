#include "search/rework/ways.h"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

#include "support/charges.h"

namespace bdpo2::rework {

Ways::Ways(const Roles& found, const Budget& lasting)
    : roles(found),
      numbers(found.tracks.size()),
      sizes_(found.task.first_derived),
      rows_(found.tracks.size(), lasting, lasting.memory_available() / 4),
      lasting_(lasting) {
  const auto values = Rows<Fact>::grouped(sizes_.size(), [&](auto emit) {
    for (Fact fact = 0; fact < numbers.size(); ++fact) {
      if (roles.tracks[fact] != kNoFact) emit(roles.tracks[fact], fact);
    }
  });
  std::vector<Mask> masks;
  for (Fact track = 0; track < sizes_.size(); ++track) {
    masks.clear();
    for (const Fact value : values[track]) {
      numbers[value] = sizes_[track]++;
      if (masks.empty() || masks.back().word != value / kWordBits) masks.push_back({value / kWordBits, 0});
      masks.back().bits |= Word{1} << (value % kWordBits);
    }
    masks_.add_row(masks);
    most_values = std::max<std::size_t>(most_values, sizes_[track]);
  }
  for (Fact to = 0; to < numbers.size(); ++to) {
    for (const Achiever achiever :
         roles.tracks[to] == kNoFact ? std::span<const Achiever>() : roles.achievers[to]) {
      // A job that only passes a count on is no way of getting one.
      const ActionId action = achiever.action;
      if (roles.is_service[to] != 0 && !roles.is_setup[action] && roles.shifts(action) &&
          !roles.arrives[action])
        continue;
      for (const Fact from : roles.task.preconditions[achiever.action]) {
        if (roles.track_of(from) == roles.tracks[to]) arriving_.push({from, achiever.action});
      }
    }
    arriving_.close_row();
  }
  leaving = Rows<Change>::grouped(numbers.size(), [&](auto emit) {
    for (Fact to = 0; to < numbers.size(); ++to) {
      for (const Change& change : arriving_[to]) emit(change.value, Change{to, change.action});
    }
  });
  claim_.cover(arriving_.bytes() + leaving.bytes());
}

const Ways::Way* Ways::measure_ways_to(Fact to, Budget& budget) {
  return rows_.make(to, sizes_[roles.tracks[to]], {}, [&](std::vector<Way>& row) {
    row[numbers[to]].price = 0;
    using Entry = std::pair<Price, Fact>;
    std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
    for (queue.emplace(0, to); !queue.empty();) {
      const auto [price, value] = queue.top();
      queue.pop();
      if (price > row[numbers[value]].price) continue;
      budget.spend_on_shared(charge::kWayVisit() + charge::kWayChange(arriving_[value].size()));
      for (const Change& change : arriving_[value]) {
        const Price further = price + roles.prices[change.action];
        if (further >= row[numbers[change.value]].price) continue;
        row[numbers[change.value]] = {further, change.action};
        queue.emplace(further, change.value);
      }
    }
  });
}

}  // namespace bdpo2::rework
