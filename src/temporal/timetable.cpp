#include "temporal/timetable.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <new>
#include <tuple>
#include <utility>

#include "pddl/conditions.h"
#include "temporal/extras.h"

namespace bdpo2::temporal {
namespace {

using pddl::Access;

// Finer times are rounded to the safe side.
constexpr int kMostTimeDecimals = 9;
constexpr std::size_t kBytesPerVariable = 120;
constexpr std::size_t kBytesPerExtras = 2 * sizeof(Extras);

// The slots of one variable. An increase counts as an add. Changes to a bounded fluent all keep their order.
enum SlotKind : std::uint32_t { kForReads, kForAdds, kForDeletes, kForChanges, kSlotKinds };

int decimals_for(const pddl::TimedTask& task, const pddl::TimedPlan& kept) {
  int decimals = pddl::kSeparationDecimals;
  const auto include = [&](const pddl::Number& time) {
    decimals = std::max(decimals, time.decimals().value_or(kMostTimeDecimals));
  };
  for (const pddl::TimedLiterals& literals : task.literals) include(literals.time);
  for (const pddl::StepTime& time : kept.times) {
    include(time.start);
    include(time.end());
  }
  return std::min(decimals, kMostTimeDecimals);
}

class TimetableBuilder {
 public:
  TimetableBuilder(const pddl::TimedTask& task, const Roles& roles, const Compilation& compilation,
                   Timetable& table)
      : task_(task),
        roles_(roles),
        compilation_(compilation),
        table_(table),
        inspector_(task),
        extras_(task, roles, compilation, inspector_, table) {}

  void add_action(pddl::SchemaId schema, std::span<const pddl::ObjectId> arguments) {
    if (schema >= compilation_.origins.size()) {
      table_.entries.emplace_back();
      for (std::size_t row = 0; row < kTieRows; ++row) ties_.close_row();
      return;
    }
    const Origin& origin = compilation_.origins[schema];
    Entry& entry = add_entry(origin, arguments);
    if (origin.part == Part::start || origin.part == Part::end)
      entry.pair = pair_of(origin.part == Part::end ? schema - 1 : schema, arguments);
  }

  void add_past() {
    const pddl::TimedPlan& kept = compilation_.kept;
    if (kept.steps.empty()) return;
    const auto ticks = [&](const pddl::Number& time) { return to_ticks(time, table_.decimals, 1); };
    const pddl::Number& now = kept.times.back().start;
    const pddl::Number long_ago = now - pddl::separation();
    table_.now = ticks(now);
    table_.past_makespan = ticks(kept.makespan());
    const auto add = [&](const Origin& origin, std::span<const pddl::ObjectId> arguments,
                         Interval time) -> Entry& {
      table_.past.push_back({static_cast<ActionId>(table_.entries.size()), time});
      return add_entry(origin, arguments);
    };
    for (std::size_t index = 0; index < kept.steps.size(); ++index) {
      const auto& [schema, arguments] = kept.steps[index];
      const pddl::StepTime& time = kept.times[index];
      if (time.end() <= long_ago) continue;
      const Interval span{ticks(time.start), ticks(time.end())};
      Entry& start = add({Part::start, schema, pddl::constant(0)}, arguments, span);
      if (const auto running = compilation_.running.find(index); running != compilation_.running.end()) {
        start.pair = pair_of(running->second, arguments);
        table_.past.back().is_running = true;
      } else {
        add({Part::end, schema}, arguments, {span.last, span.last});
      }
    }
    for (const auto& [time, schema] : task_.literals) {
      if (time > long_ago && time <= now)
        add({Part::literals, schema, pddl::constant(time)}, {}, {ticks(time), ticks(time)});
    }
  }

  // Keeps only the slots that some point raises and another waits for.
  void finish() {
    std::vector<std::uint8_t> uses(kSlotKinds * inspector_.variable_count());
    constexpr std::uint8_t kRaised = 1;
    constexpr std::uint8_t kAwaited = 2;
    for (std::size_t row = 0; row < ties_.size(); ++row) {
      for (const Tie tie : ties_[row]) uses[tie.slot] |= row % kTieRows >= kStartRaises ? kRaised : kAwaited;
    }
    pddl::Touches goals;
    inspector_.enter_goal();
    inspector_.add_reads(task_.points.goal, goals);
    combine(goals);
    uses.resize(kSlotKinds * inspector_.variable_count());
    for (const pddl::Touch goal : goals) uses[kSlotKinds * goal.variable + kForReads] |= kAwaited;
    std::vector<std::uint32_t> numbers(uses.size(), kNone);
    for (std::size_t slot = 0; slot < uses.size(); ++slot) {
      if (uses[slot] == (kRaised | kAwaited)) numbers[slot] = static_cast<std::uint32_t>(table_.slot_count++);
    }
    for (const pddl::Touch goal : goals) {
      if (const std::uint32_t slot = numbers[kSlotKinds * goal.variable + kForReads]; slot != kNone)
        table_.goal_slots.push_back(slot);
    }
    for (std::size_t row = 0; row < ties_.size(); ++row) {
      for (const Tie tie : ties_[row]) {
        if (numbers[tie.slot] != kNone) table_.ties.push({numbers[tie.slot], tie.gap});
      }
      table_.ties.close_row();
    }
    double total = 0;
    for (const Entry& entry : table_.entries)
      total += entry.part == Part::literals ? 0 : static_cast<double>(entry.least);
    table_.mean_duration = std::max(static_cast<Time>(total / static_cast<double>(table_.entries.size() + 1)),
                                    table_.separation);
  }

  std::size_t bytes() const {
    return 2 * ties_.bytes() + table_.entries.capacity() * sizeof(Entry) +
           table_.code.capacity() * sizeof(Instruction) + kBytesPerExtras * table_.extras.size() +
           kBytesPerVariable * inspector_.variable_count();
  }

 private:
  std::uint32_t pair_of(pddl::SchemaId start, std::span<const pddl::ObjectId> arguments) {
    table_.has_split_steps = true;
    return pairs_.try_emplace({start, {arguments.begin(), arguments.end()}}, pairs_.size()).first->second;
  }

  void tie(TieRow row, pddl::StateVariable variable, SlotKind kind, Time gap) {
    rows_[row].push_back({kSlotKinds * variable + kind, static_cast<std::int32_t>(gap)});
  }

  void tie_point(const pddl::Touches& touches, TieRow waits, TieRow raises) {
    for (const auto [variable, access] : touches) {
      if (extras_.is_without_slots(variable)) continue;
      const SlotKind own = access == Access::read     ? kForReads
                           : access == Access::remove ? kForDeletes
                                                      : kForAdds;
      for (const SlotKind kind : {kForReads, kForAdds, kForDeletes}) {
        if (kind == own || (access == Access::assign && kind == kForDeletes)) tie(waits, variable, kind, 0);
        if (kind != own || access == Access::assign) tie(raises, variable, kind, table_.separation);
      }
      if (access != Access::read && inspector_.is_fluent(variable) &&
          roles_.functions[inspector_.symbol_of(variable)].is_bounded) {
        tie(waits, variable, kForChanges, 0);
        tie(raises, variable, kForChanges, 0);
      }
    }
  }

  void tie_invariant() {
    pddl::Touches reads;
    const auto hold = [&](pddl::StateVariable variable, bool bars_adds, bool bars_deletes) {
      if (extras_.is_without_slots(variable)) return;
      tie(kStartWaits, variable, kForReads, -table_.separation);
      if (bars_adds) tie(kEndRaises, variable, kForAdds, 0);
      if (bars_deletes) tie(kEndRaises, variable, kForDeletes, 0);
    };
    const auto hold_part = [&](const pddl::Condition& part) {
      if (part.kind == pddl::Condition::Kind::atom)
        return hold(inspector_.variable(part.atom), part.negated, !part.negated);
      reads.clear();
      inspector_.add_reads(part, reads);
      for (const pddl::Touch read : reads) hold(read.variable, !extras_.covers(part), !extras_.covers(part));
    };
    inspector_.for_each_invariant(std::cref(hold_part));
    reads.clear();
    inspector_.add_lasting_reads(reads);
    for (const pddl::Touch read : reads) hold(read.variable, true, true);
  }

  void touch(pddl::Phase phase, pddl::Touches& touches) {
    touches.clear();
    inspector_.add_reads(phase, touches);
    inspector_.add_possible_writes(phase, touches);
  }

  bool interfere(const pddl::Touches& first, const pddl::Touches& second) const {
    return std::ranges::any_of(first, [&](const pddl::Touch& touch) {
      const auto same = std::ranges::lower_bound(second, touch.variable, {}, &pddl::Touch::variable);
      return same != second.end() && same->variable == touch.variable &&
             (same->access != touch.access || touch.access == Access::assign);
    });
  }

  Entry& add_entry(const Origin& origin, std::span<const pddl::ObjectId> arguments) {
    Entry& entry = table_.entries.emplace_back();
    entry.part = origin.part;
    inspector_.enter(origin.source, arguments);
    extras_.write(origin, entry);
    touch(pddl::Phase::start, at_start_);
    if (origin.part != Part::end) tie_point(at_start_, kStartWaits, kStartRaises);
    if (origin.part != Part::literals) {
      if (origin.part != Part::end) tie_invariant();
      touch(pddl::Phase::end, at_end_);
      if (origin.part != Part::start) tie_point(at_end_, kEndWaits, kEndRaises);
      if (entry.least == 0) {
        combine(at_start_);
        combine(at_end_);
        entry.needs_time = interfere(at_start_, at_end_);
      }
    }
    for (std::vector<Tie>& row : rows_) {
      std::ranges::sort(row, [](Tie a, Tie b) { return std::tie(a.slot, b.gap) < std::tie(b.slot, a.gap); });
      row.erase(std::unique(row.begin(), row.end(), [](Tie a, Tie b) { return a.slot == b.slot; }),
                row.end());
      ties_.add_row(row);
      row.clear();
    }
    return entry;
  }

  const pddl::TimedTask& task_;
  const Roles& roles_;
  const Compilation& compilation_;
  Timetable& table_;
  pddl::StepInspector inspector_;
  ExtrasWriter extras_;
  Rows<Tie> ties_;
  std::array<std::vector<Tie>, kTieRows> rows_;
  pddl::Touches at_start_;
  pddl::Touches at_end_;
  std::map<std::pair<pddl::SchemaId, std::vector<pddl::ObjectId>>, std::uint32_t> pairs_;
};

}  // namespace

Time Timetable::duration_of(double units, int rounding) const {
  constexpr double kNearlyWhole = 1e-6;
  if (!(units * ticks_per_unit > kNearlyWhole)) return 0;
  const double ticks = std::min(units * ticks_per_unit, static_cast<double>(kEndOfTime));
  const double carry = rounding > 0 ? 1 - kNearlyWhole : rounding < 0 ? kNearlyWhole : 0.5;
  return std::max(static_cast<Time>(ticks + carry), separation);
}

std::optional<Timetable> make_timetable(const pddl::TimedTask& task, const Roles& roles,
                                        const Compilation& compilation,
                                        std::span<const pddl::SchemaId> schemas,
                                        const Rows<pddl::ObjectId>& arguments, std::size_t most_bytes,
                                        const std::stop_token& stop) {
  Timetable table;
  table.decimals = decimals_for(task, compilation.kept);
  table.ticks_per_unit = pddl::Number::power_of_ten(table.decimals).approximately();
  table.separation = to_ticks(pddl::separation(), table.decimals, 0);
  TimetableBuilder builder(task, roles, compilation, table);
  for (std::size_t action = 0; action < schemas.size(); ++action) {
    if (stop.stop_requested()) return {};
    if (builder.bytes() > most_bytes) throw std::bad_alloc();
    builder.add_action(schemas[action], arguments[action]);
  }
  builder.add_past();
  builder.finish();
  return table;
}

}  // namespace bdpo2::temporal
