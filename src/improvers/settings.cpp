#include "improvers/settings.h"

#include <algorithm>
#include <string_view>

#include "bdpo2/error.h"
#include "improvers/move_tables.h"
#include "improvers/option_names.h"

namespace bdpo2 {
namespace {

using Names = std::vector<std::string>;

struct NamedBandit {
  std::string_view name;
  BanditPolicy policy;
};
constexpr NamedBandit kBandits[] = {{"ucb1", BanditPolicy::ucb1}, {"alternate", BanditPolicy::alternate}};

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

// An experiment on the paper's algorithm would be drowned out by the other moves.
bool is_experiment(const Options& options) {
  return options.preset == Preset::paper || options.deordering || options.restart ||
         !options.subplanners.empty() || !options.windowing.empty() || !options.ranking.empty() ||
         !options.bandit.empty();
}

// Edits wait just long enough for restarts to be a small part of the work.
RestartRule prompt_restarts() {
  return {.failures = 1000, .longest_wait = 8, .merges_at_once = false};
}

}  // namespace

OptionNames option_names() {
  OptionNames names{
      names_of(paper_methods()), {}, names_of(ranking_policies()), names_of(kBandits), {"bdpo2"}};
  for (const Move& kind : standard_moves()) {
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

BlockSettings resolve_block_settings(const Options& options) {
  check_options(options);
  BlockSettings blocks;
  blocks.deordering = options.deordering.value_or(blocks.deordering);
  blocks.strategies = select_strategies(options.windowing);
  blocks.rankings = select(ranking_policies(), options.ranking, {"outgoing", "incoming", "gap"});
  for (const NamedBandit& bandit : kBandits) {
    if (bandit.name == options.bandit) blocks.policy = bandit.policy;
  }
  if (options.preset == Preset::paper) return blocks;
  blocks.deorder_ticks = 50 * kTicksPerMillisecond;
  blocks.batch_ticks = 10 * kTicksPerMillisecond;
  blocks.filter_ticks = kTicksPerMillisecond;
  return blocks;
}

Settings resolve_settings(const Options& options) {
  BlockSettings blocks = resolve_block_settings(options);
  Settings settings;
  settings.threads = std::max(options.threads, 1U);
  settings.seed = options.seed;
  settings.work_limit = std::min(options.work_limit.value_or(kUnlimited), kUnlimited);
  settings.must_repeat = should_repeat(options);
  settings.descents = descent_moves();
  settings.first_plans = first_plan_moves(settings.threads);

  const bool is_listed = !options.moves.empty();
  for (const Move& move : standard_moves()) {
    if (is_listed ? contains(options.moves, move.name) : !is_experiment(options))
      settings.moves.push_back(move);
  }
  if (!is_listed && !is_experiment(options)) settings.trims_plans_from = 500;
  Move paper = bdpo2_move(select<Method>(paper_methods(), options.subplanners, {"ibcs", "pngs"}), blocks,
                          options.preset == Preset::standard);
  if (is_listed) settings.fallback = paper;
  if (!settings.moves.empty()) {
    paper.starts_at_once = false;
    // Retries would otherwise earn budgets that starve the other moves.
    paper.effort.most_of_run = 0.1;
    if (options.subplanners.empty() && options.preset == Preset::standard) paper = with_quick_searches(paper);
    blocks.compile_ticks = 2 * paper.effort.first;
    paper.improver = block_windows_improver(blocks);
    if (options.restart != Restart::delayed) settings.restart = prompt_restarts();
  }
  if (!is_listed || contains(options.moves, paper.name)) settings.moves.push_back(paper);
  settings.moves.push_back(bound_move());
  if (options.restart == Restart::immediate) settings.restart.longest_wait = 0;
  return settings;
}

}  // namespace bdpo2
