#include "walk/window_moves.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "search/astar.h"
#include "search/beam.h"
#include "search/pngs.h"
#include "walk/beam_styles.h"

namespace bdpo2 {
namespace {

enum class Search { beam, pngs, dijkstra };
constexpr std::array<std::string_view, 3> kSearchNames = {"beam", "pngs", "astar"};

struct Method {
  Search search;
  Scope scope;
  double share;  // Of the time, before anything is known of the task.
};

constexpr Method kMethods[] = {
    {Search::beam, Scope::whole, 1.5},       {Search::beam, Scope::subjects, 2},
    {Search::beam, Scope::touched, 2},       {Search::beam, Scope::familiar, 2},
    {Search::beam, Scope::tight, 1},         {Search::pngs, Scope::whole, 0.5},
    {Search::pngs, Scope::subjects, 1},      {Search::pngs, Scope::touched, 1},
    {Search::pngs, Scope::familiar, 1},      {Search::pngs, Scope::tight, 0.7},
    {Search::dijkstra, Scope::touched, 0.5},
};

// Windows grow after a success and shrink after a failure, so they settle where a search succeeds half the
// time.
constexpr double kResizeStep = 1.08;
constexpr double kSmallestWindow = 3;
// However small the effort, a search may run a few times as long as it takes to set up.
constexpr Ticks kSetUpTicksPerAction = 300;
constexpr Ticks kSearchPerSetUp = 4;
// With less than this for each step of a window, PNGS hardly gets off the plan.
constexpr double kPngsTicksPerStep = 2000;

// Ten steps for a third of a millisecond, and twice as many for sixteen times the effort.
double first_size(Ticks effort) {
  return 10 * std::pow(3.0 * static_cast<double>(effort) / kTicksPerMillisecond, 0.25);
}

struct Solution {
  std::optional<GroundPlan> plan;  // It costs no more than the known one.
  bool was_easy = false;
};

Solution solve(const Subproblem& subproblem, Search search, const BeamStyle& style, Budget& budget,
               Random& random) {
  const GroundTask& task = subproblem.task;
  const Cost bound = task.cost_of(subproblem.known) + 1;
  Solution solution;
  if (search == Search::pngs) {
    solution.plan = search_neighbourhood(task, subproblem.known, budget, random);
    solution.was_easy = !budget.exhausted();
  } else if (search == Search::beam) {
    BeamResult result = beam_search(task, style, subproblem.known, bound, budget, random);
    solution.was_easy = result.plan || result.had_room;
    solution.plan = std::move(result.plan);
  } else {
    solution.plan = astar(task, Admissible::blind, bound, budget, random).plan;
    solution.was_easy = solution.plan.has_value();
  }
  return solution;
}

}  // namespace

WindowMoves::WindowMoves(const GroundTask& task, Ticks effort)
    : effort_(effort),
      beam_styles_(beam_styles_for(task, BeamUse::window)),
      sizes_(std::size(kMethods), first_size(effort)) {
  for (std::size_t growth = 0; growth < kGrowths.size(); ++growth) growths_.add_arm(1, effort);
  for (const Method& method : kMethods) methods_.add_arm(method.share, effort);
  for (std::size_t style = 0; style < beam_styles_.size(); ++style) styles_.add_arm(1, effort);
}

WindowMoves::Choice WindowMoves::choose() {
  const std::lock_guard lock(mutex_);
  Choice choice{growths_.pull(), methods_.pull(), {}, 0};
  if (kMethods[choice.method.arm].search == Search::beam) choice.style = styles_.pull();
  choice.size = sizes_[choice.method.arm];
  return choice;
}

void WindowMoves::learn(const Choice& choice, Ticks ticks, double gain, bool was_easy,
                        std::size_t plan_size) {
  const std::lock_guard lock(mutex_);
  growths_.settle(choice.growth, ticks, gain);
  methods_.settle(choice.method, ticks, gain);
  if (kMethods[choice.method.arm].search == Search::beam) styles_.settle(choice.style, ticks, gain);
  if (gain > 0) return;
  double& size = sizes_[choice.method.arm];
  size = std::min(was_easy ? size * kResizeStep : size / kResizeStep, static_cast<double>(plan_size));
  size = std::max(size, kSmallestWindow);
}

MoveResult WindowMoves::attempt(const FootholdPtr& from, Walker& walker, Budget& budget) {
  const Ticks start = budget.spent();
  const Choice choice = choose();
  const Method& method = kMethods[choice.method.arm];
  const NamedGrowth& growth = kGrowths[choice.growth.arm];
  double size = choice.size * std::exp(walker.random.fraction() - 0.5);
  // PNGS is also of use on windows far larger than it can exhaust.
  if (method.search == Search::pngs) {
    const double most =
        std::min(static_cast<double>(from->plan.size()), static_cast<double>(effort_) / kPngsTicksPerStep);
    size *= std::pow(std::max(most / size, 1.0), walker.random.fraction());
  }

  MoveResult move{kSearchNames[static_cast<std::size_t>(method.search)], growth.name};
  bool was_easy = false;
  if (auto window =
          walker.open_window(from, growth.growth, static_cast<std::size_t>(size) + 1, method.scope, budget)) {
    const Ticks set_up = kSetUpTicksPerAction * window->subproblem.task.action_count();
    budget.renew(std::max(effort_, kSearchPerSetUp * set_up));
    const Solution solution =
        solve(window->subproblem, method.search, beam_styles_[choice.style.arm], budget, walker.random);
    was_easy = solution.was_easy && set_up < effort_;
    // Even the known plan is a move if it has lost irrelevant steps.
    const GroundPlan& best = solution.plan ? *solution.plan : window->subproblem.known;
    if (solution.plan || best.size() < window->inside.size()) move.fill(*window, best);
  }
  const double gain = move.plan ? gain_of(from->plan.size(), from->cost, walker.task.cost_of(*move.plan)) : 0;
  learn(choice, budget.spent() - start, gain, was_easy, from->plan.size());
  return move;
}

}  // namespace bdpo2
