#include "optimise/settings.h"

#include <algorithm>
#include <string_view>

#include "bdpo2/error.h"
#include "optimise/option_names.h"

namespace bdpo2 {
namespace {

using Names = std::vector<std::string>;

constexpr std::string_view kPipelineName = "bdpo2";

struct NamedBandit {
  std::string_view name;
  BanditPolicy policy;
};
constexpr NamedBandit kBandits[] = {{"ucb1", BanditPolicy::ucb1}, {"alternate", BanditPolicy::alternate}};

std::vector<NamedSubplanner> all_subplanners() {
  return {{"ibcs", ibcs}, {"pngs", pngs}, {"lama", lama}};
}

bool contains(const Names& names, std::string_view name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

template <typename Table>
Names names_of(const Table& table) {
  Names names;
  for (const auto& entry : table) names.emplace_back(entry.name);
  return names;
}

void check_names(const std::string& what, const Names& given, const Names& valid) {
  const auto unknown =
      std::find_if(given.begin(), given.end(), [&](auto& name) { return !contains(valid, name); });
  if (unknown == given.end()) return;
  std::string message = "unknown " + what + " '" + *unknown + "'; choose from ";
  for (const std::string& name : valid) message += (name == valid.front() ? "" : ", ") + name;
  throw Error(Error::Kind::bad_input, message);
}

// The entries of `table` that `given` names, once each and in its order; with none given, the preset's.
template <typename Entry>
std::vector<Entry> select(std::span<const Entry> table, const Names& given, const Names& preset) {
  std::vector<Entry> chosen;
  for (const std::string& name : given.empty() ? preset : given) {
    if (contains(names_of(chosen), name)) continue;
    chosen.push_back(
        *std::find_if(table.begin(), table.end(), [&](auto& entry) { return entry.name == name; }));
  }
  return chosen;
}

std::vector<StrategyKind> select_strategies(const Names& given) {
  const Names names = given.empty() ? Names{"rule", "cyclic", "causal"} : given;
  std::vector<StrategyKind> chosen;
  for (const StrategyKind& kind : strategy_kinds()) {
    if (contains(names, kind.name) || contains(names, kind.heuristic)) chosen.push_back(kind);
  }
  return chosen;
}

// Most windows that can be improved at all are improved at once, so every budget starts small.
void use_short_budgets(Settings& settings) {
  settings.deorder_ticks = 50 * kTicksPerMillisecond;
  settings.batch_ticks = 10 * kTicksPerMillisecond;
  settings.filter_ticks = kTicksPerMillisecond;
  settings.first_attempt_ticks = kTicksPerMillisecond;
  settings.retry_factor = 4;
  settings.retry_increment = 0;
}

// An experiment on the paper's pipeline would be drowned out by the walk.
bool is_experiment(const Options& options) {
  return options.preset == Preset::paper || options.deordering || options.restart ||
         !options.subplanners.empty() || !options.windowing.empty() || !options.ranking.empty() ||
         !options.bandit.empty();
}

void select_moves(const Options& options, Settings& settings) {
  if (options.moves.empty() && is_experiment(options)) return;
  const auto is_wanted = [&](std::string_view name) {
    return options.moves.empty() || contains(options.moves, name);
  };
  for (const MoveKind& kind : move_kinds()) {
    if (is_wanted(kind.name)) settings.moves.push_back(kind);
  }
  if (!is_wanted(kPipelineName)) settings.pipeline_share = 0;
}

}  // namespace

Ticks Settings::attempt_ticks(unsigned earlier_tries) const {
  Ticks ticks = first_attempt_ticks;
  for (unsigned retry = 0; retry < earlier_tries; ++retry) {
    if (ticks >= (kUnlimited - retry_increment) / retry_factor) return kUnlimited;
    ticks = ticks * retry_factor + retry_increment;
  }
  return ticks;
}

OptionNames option_names() {
  OptionNames names{names_of(all_subplanners()),
                    {},
                    names_of(ranking_policies()),
                    names_of(kBandits),
                    {std::string(kPipelineName)}};
  for (const MoveKind& kind : move_kinds()) {
    if (!contains(names.moves, kind.name)) names.moves.emplace_back(kind.name);
  }
  for (const auto field : {&StrategyKind::heuristic, &StrategyKind::name}) {
    for (const StrategyKind& kind : strategy_kinds()) {
      if (!contains(names.windowing, kind.*field)) names.windowing.emplace_back(kind.*field);
    }
  }
  return names;
}

void check_options(const Options& options) {
  const OptionNames valid = option_names();
  check_names("move", options.moves, valid.moves);
  check_names("subplanner", options.subplanners, valid.subplanners);
  check_names("windowing strategy", options.windowing, valid.windowing);
  check_names("ranking policy", options.ranking, valid.ranking);
  if (!options.bandit.empty()) check_names("bandit", {options.bandit}, valid.bandits);
}

Settings resolve_settings(const Options& options) {
  check_options(options);
  Settings settings;
  if (options.preset == Preset::standard) use_short_budgets(settings);
  settings.threads = std::max(options.threads, 1U);
  settings.seed = options.seed;
  settings.work_limit = std::min(options.work_limit.value_or(kUnlimited), kUnlimited);
  settings.deordering = options.deordering.value_or(settings.deordering);
  settings.restart = options.restart.value_or(settings.restart);
  settings.strategies = select_strategies(options.windowing);
  settings.rankings = select(ranking_policies(), options.ranking, {"outgoing", "incoming", "gap"});
  settings.subplanners = select<NamedSubplanner>(all_subplanners(), options.subplanners, {"ibcs", "pngs"});
  for (const NamedBandit& bandit : kBandits) {
    if (bandit.name == options.bandit) settings.bandit = bandit.policy;
  }
  select_moves(options, settings);
  return settings;
}

}  // namespace bdpo2
