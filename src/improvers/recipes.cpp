#include "improvers/recipes.h"

#include <algorithm>
#include <utility>

#include "search/beam/beam.h"

namespace bdpo2 {
namespace {

// Rows that are slow to make, and of one name, come together and share their methods.
class Maker {
 public:
  Maker(Toolkit& tools, Budget& lasting) : tools_(tools), lasting_(lasting) {}

  // Returns whether the move suits the task.
  bool add(const Move& move) {
    if (!move.is_slow_to_make || move.name != last_name_) methods_ = move.methods(tools_.grounding, lasting_);
    last_name_ = move.name;
    if (methods_.empty()) return false;
    // Its first jobs would all wait for them.
    if (move.needs_beam_indexes && tools_.indexes_ahead())
      beam_indexers(tools_.task, tools_.indexes()).front()(lasting_);
    improvers.push_back(move.improver(move, methods_, tools_));
    return true;
  }

  Improvers improvers;

 private:
  Toolkit& tools_;
  Budget& lasting_;
  std::string_view last_name_;
  Methods methods_;
};

template <typename Filter>
Recipe recipe_of(Role role, const std::vector<Move>& moves, Toolkit& tools, Filter is_in) {
  return {role, [&moves, &tools, is_in](Budget& lasting) {
            Maker maker(tools, lasting);
            for (const Move& move : moves) {
              if (is_in(move)) maker.add(move);
            }
            return std::move(maker.improvers);
          }};
}

// Whether the fallback is needed shows only when all the moves have been tried. The bound's has no name.
Recipe recipe_with_fallback(const Settings& settings, Toolkit& tools,
                            const std::function<void(const std::string&)>& idle_move) {
  return {Role::leader, [&settings, &tools, idle_move](Budget& lasting) {
            Maker maker(tools, lasting);
            std::vector<std::string_view> told;
            for (const Move& move : settings.moves) {
              if (maker.add(move) && !move.name.empty()) told.push_back(move.name);
            }
            if (told.empty()) maker.add(*settings.fallback);
            for (const Move& move : settings.moves) {
              if (!idle_move || move.name.empty() || std::ranges::count(told, move.name) > 0) continue;
              idle_move(std::string(told.emplace_back(move.name)));
            }
            return std::move(maker.improvers);
          }};
}

}  // namespace

std::vector<Recipe> recipes_for(const Settings& settings, Toolkit& tools,
                                const std::function<void(const std::string&)>& idle_move) {
  const auto all = [](const Move&) { return true; };
  std::vector<Recipe> recipes{recipe_of(Role::first_plan, settings.first_plans, tools, all)};
  if (settings.fallback) {
    recipes.push_back(recipe_with_fallback(settings, tools, idle_move));
  } else {
    std::string_view last;
    for (const Move& slow : settings.moves) {
      if (!slow.is_slow_to_make || std::exchange(last, slow.name) == slow.name) continue;
      recipes.push_back(recipe_of(Role::leader, settings.moves, tools,
                                  [&slow](const Move& move) { return move.name == slow.name; }));
    }
    recipes.push_back(recipe_of(Role::leader, settings.moves, tools,
                                [](const Move& move) { return !move.is_slow_to_make; }));
  }
  recipes.push_back(recipe_of(Role::challenger, settings.descents, tools, all));
  if (tools.indexes_ahead() && std::ranges::count(settings.moves, true, &Move::needs_beam_indexes) > 0) {
    for (const auto& indexer : beam_indexers(tools.task, tools.indexes()))
      recipes.push_back({Role::leader, [indexer](Budget& lasting) { return indexer(lasting), Improvers(); }});
  }
  return recipes;
}

}  // namespace bdpo2
