#include "search/heuristics/pattern_collection.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "search/strands.h"

namespace bdpo2 {
namespace {

// A task with few goals gets several patterns for each.
constexpr std::size_t kFewestPatterns = 3;
// The part of the effort that goes to them.
constexpr Ticks kFalseGoalsFifths = 3;
// Distances up to a few times the expected cost fit their sixteen bits.
constexpr Cost kLongestExpectedDistance = 16'000;
constexpr double kFirstTicksPerState = 150;
// The cost of a state is known once a guess at it has been right to within this factor.
constexpr double kCloseGuess = 1.5;
constexpr double kLargestPattern = 1 << 27;
// How much less each further variable of a pattern says about the next.
constexpr double kFadingInfluence = 0.5;

bool has(std::span<const Variable> pattern, Variable variable) {
  return std::ranges::find(pattern, variable) != pattern.end();
}

std::vector<Variable> false_goals(const GroundTask& task, const Variables& variables, Random& random) {
  std::vector<Variable> seeds;
  for (const Fact goal : task.goal) {
    if (!test_bit(task.initial, goal)) seeds.push_back(variables.variable_of[goal]);
  }
  random.shuffle(seeds);
  const std::size_t goals = seeds.size();
  while (goals > 0 && (seeds.size() < kFewestPatterns || seeds.size() % goals != 0))
    seeds.push_back(seeds[seeds.size() - goals]);
  return seeds;
}

// Grows by the variables that the changers of its own most often need or set, small ones first.
std::vector<Variable> choose_pattern(const GroundTask& task, const Variables& variables, Variable seed,
                                     double most_states, Random& random, Budget& budget) {
  constexpr std::size_t kSampledChangers = 256;
  std::vector<Variable> pattern;
  std::vector<double> influence(variables.size());
  std::vector<Variable> candidates;
  double states = 1;
  double weight = 1;
  for (Variable next = seed; next != kNoVariable; weight *= kFadingInfluence) {
    pattern.push_back(next);
    states *= variables.value_count(next);
    const std::span<const ActionId> changers = variables.changers[next];
    const std::size_t samples = std::min(changers.size(), kSampledChangers);
    for (std::size_t sample = 0; sample < samples; ++sample) {
      const ActionId action = samples == changers.size() ? changers[sample] : random.pick(changers);
      const std::size_t facts = task.preconditions[action].size() + task.adds[action].size();
      budget.spend(charge::kProjectedFact(facts));
      for (const std::span<const Fact> row : {task.preconditions[action], task.adds[action]}) {
        for (const Fact fact : row) {
          const Variable other = variables.variable_of[fact];
          if (influence[other] == 0) candidates.push_back(other);
          influence[other] += weight / static_cast<double>(samples * facts);
        }
      }
    }
    std::erase_if(candidates, [&](Variable other) {
      return states * variables.value_count(other) > most_states || variables.value_count(other) == 1 ||
             has(pattern, other);
    });
    budget.spend(charge::kProjectedValue(candidates.size()));
    next = kNoVariable;
    double best = 0;
    for (const Variable other : candidates) {
      const double merit =
          influence[other] / std::sqrt(variables.value_count(other)) * (0.5 + random.fraction());
      if (merit > best) best = merit, next = other;
    }
  }
  return pattern;
}

}  // namespace

PatternCollection::PatternCollection(Search& search, Cost expected_cost, Ticks effort)
    : words_(search.task.state_words()),
      unit_(1 + expected_cost / kLongestExpectedDistance),
      ticks_per_state_(kFirstTicksPerState),
      claim_(search.budget) {
  const GroundTask& task = search.task;
  const Variables variables(task, search.budget);
  const std::vector<Variable> seeds = false_goals(task, variables, search.random);
  const Ticks first_effort = kFalseGoalsFifths * effort / 5;
  cover_false_goals(search, variables, seeds, first_effort);
  if (search.wanted == 0) cover_true_goals(search, variables, seeds.size(), effort - first_effort);
  entries_ = Rows<Entry>::grouped(task.fact_count, [&](auto emit) {
    for (std::uint32_t index = 0; index < databases_.size(); ++index) {
      const PatternDatabase& database = *databases_[index];
      for (std::size_t place = 0; place < database.pattern.size(); ++place) {
        for (const Fact fact : variables.facts[database.pattern[place]])
          emit(fact, {index, variables.value_of[fact] * database.strides[place]});
      }
    }
  });
  const std::optional<Estimate> first = Reader(*this, search.budget).read(task.initial);
  search.prove(first ? first->least : search.bound());
  if (first && first->cost > 0) scale_ = static_cast<double>(expected_cost) / first->cost;
}

std::vector<Variable> PatternCollection::uncovered_goals(const GroundTask& task, const Variables& variables,
                                                         Budget& budget, Random& random) const {
  std::vector<bool> is_covered(variables.size());
  for (const std::unique_ptr<PatternDatabase>& database : databases_) {
    for (const Variable variable : database->pattern) is_covered[variable] = true;
  }
  std::vector<Variable> uncovered;
  for (const Fact goal : task.goal) {
    const Variable variable = variables.variable_of[goal];
    if (!is_covered[variable] && !variables.changers[variable].empty()) uncovered.push_back(variable);
  }
  random.shuffle(uncovered);
  budget.spend(charge::kProjectedValue(task.goal.size() + databases_.size()));
  return uncovered;
}

// One at a time until the cost of a state is known, as many threads would multiply what a wrong guess
// overspends.
void PatternCollection::cover_false_goals(Search& search, const Variables& variables,
                                          std::span<const Variable> seeds, Ticks effort) {
  Budget& budget = search.budget;
  const std::size_t threads = std::min<std::size_t>(search.threads.most, seeds.size());
  const Ticks start = budget.spent();
  for (std::size_t first = 0; first < seeds.size() && !budget.exhausted();) {
    const Ticks spent = budget.spent() - start;
    if (spent > 3 * effort / 2) {
      search.wanted = 2 * spent * seeds.size() / first;
      return;
    }
    const Ticks share = std::max(effort - std::min(spent, effort), effort / 8) / (seeds.size() - first);
    const double states = most_states(budget, share, threads, seeds.size());
    const std::size_t count =
        is_cost_known_ ? std::min({threads, seeds.size() - first, databases_.size() + 2}) : 1;
    std::vector<Pattern> patterns;
    for (const Variable seed : seeds.subspan(first, count))
      patterns.push_back(choose_pattern(search.task, variables, seed, states, search.random, budget));
    build(search, variables, patterns, std::max(3 * share, effort / std::max<std::size_t>(count, 2)),
          start + spent);
    first += count;
  }
}

// A goal that is true may have to be undone on the way, and that must not look free. One that another pattern
// of the batch has taken in gets none, or it would count twice.
void PatternCollection::cover_true_goals(Search& search, const Variables& variables, std::size_t most,
                                         Ticks effort) {
  Budget& budget = search.budget;
  for (std::size_t left = most; left > 0;) {
    const std::vector<Variable> seeds = uncovered_goals(search.task, variables, budget, search.random);
    if (seeds.empty() || budget.exhausted()) return;
    const Ticks start = budget.spent();
    const std::size_t count = std::min<std::size_t>({search.threads.most, seeds.size(), left});
    const double states = most_states(budget, effort / most, count, count);
    std::vector<Pattern> patterns;
    for (auto seed = seeds.begin(); seed != seeds.end() && patterns.size() < count; ++seed) {
      if (std::ranges::none_of(patterns, [&](const Pattern& other) { return has(other, *seed); }))
        patterns.push_back(choose_pattern(search.task, variables, *seed, states, search.random, budget));
    }
    build(search, variables, patterns, 3 * (effort / most), start);
    left -= patterns.size();
  }
}

double PatternCollection::most_states(const Budget& budget, Ticks effort, std::size_t at_once,
                                      std::size_t in_all) const {
  const double fitting = static_cast<double>(budget.memory_available()) / 2 /
                         static_cast<double>(at_once * PatternDatabase::kBytesPerState + 2 * in_all);
  return std::min({static_cast<double>(effort) / ticks_per_state_, fitting, kLargestPattern});
}

void PatternCollection::build(Search& search, const Variables& variables, std::span<const Pattern> patterns,
                              Ticks most_each, Ticks start) {
  std::vector<std::unique_ptr<PatternDatabase>> built(patterns.size());
  Strands strands(search);
  strands.run(static_cast<unsigned>(patterns.size()), [&](unsigned strand) {
    Budget& own = strands.budget(strand);
    own.renew(most_each);
    built[strand] = std::make_unique<PatternDatabase>(search.task, variables, patterns[strand], unit_, own);
    // Running out of memory does not end the search, as the other databases may be of use.
    own.renew(0);
  });
  std::size_t states = 1;
  for (std::unique_ptr<PatternDatabase>& database : built) {
    states += database->distances.size();
    keep(std::move(database), variables, search.budget);
  }
  const double seen = static_cast<double>(search.budget.spent() - start) / static_cast<double>(states);
  is_cost_known_ |= std::max(seen / ticks_per_state_, ticks_per_state_ / seen) < kCloseGuess;
  ticks_per_state_ = std::sqrt(ticks_per_state_ * seen);
}

void PatternCollection::keep(std::unique_ptr<PatternDatabase> database, const Variables& variables,
                             Budget& budget) {
  if (database->distances.empty()) return;
  std::size_t facts = 0;
  for (const Variable variable : database->pattern) facts += variables.facts[variable].size();
  budget.spend(charge::kVariableEffect(facts));
  bytes_ += sizeof(Entry) * facts + sizeof(PatternDatabase::Distance) * database->distances.size();
  if (claim_.cover(bytes_)) databases_.push_back(std::move(database));
}

PatternCollection::Reader::Reader(const PatternCollection& patterns, Budget& budget)
    : patterns_(patterns),
      budget_(budget),
      last_(patterns.words_),
      indices_(patterns.databases_.size()),
      distances_(indices_.size()) {
  for (std::uint32_t database = 0; database < indices_.size(); ++database) changed_.push_back(database);
}

std::optional<PatternCollection::Estimate> PatternCollection::Reader::read(StateView state) {
  for_each_bit(
      last_.size(), [&](std::size_t word) { return last_[word] ^ state[word]; },
      [&](Fact fact) {
        const bool is_true = test_bit(state, fact);
        for (const Entry& entry : patterns_.entries_[fact]) {
          indices_[entry.database] += is_true ? entry.offset : -entry.offset;
          changed_.push_back(entry.database);
        }
      });
  std::copy(state.begin(), state.end(), last_.begin());
  budget_.spend(charge::kPatternReading() + charge::kPatternReadingWord(last_.size()) +
                charge::kPatternLookup(changed_.size()));
  // The greatest of those that have changed is bound enough.
  Cost greatest = 0;
  for (const std::uint32_t database : changed_) {
    const PatternDatabase::Distance distance = patterns_.databases_[database]->distances[indices_[database]];
    const PatternDatabase::Distance old = std::exchange(distances_[database], distance);
    sum_ = sum_ + distance - old;
    dead_ends_ = dead_ends_ + (distance == PatternDatabase::kDeadEnd) - (old == PatternDatabase::kDeadEnd);
    greatest = std::max<Cost>(greatest, distance);
  }
  changed_.clear();
  if (dead_ends_ > 0) return std::nullopt;
  return Estimate{patterns_.scale_ * static_cast<double>(sum_), greatest * patterns_.unit_};
}

}  // namespace bdpo2
