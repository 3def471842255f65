#include "route/router.h"

#include <functional>
#include <memory>
#include <utility>

#include "route/outline.h"
#include "route/recognise.h"
#include "route/reroute.h"
#include "route/retour.h"
#include "search/rework/rework.h"

namespace bdpo2 {
namespace {

struct Recognised {
  std::string_view shape;
  std::function<std::optional<GroundPlan>(std::span<const ActionId>, Budget&, Random&)> reroute;
};

std::optional<Recognised> recognise_shape(const GroundTask& task, const Rows<Fact>& mutex_groups,
                                          Budget& lasting,
                                          const std::function<void(DeliveryModel&)>& adjust) {
  const auto with = [&task](auto router, auto model) {
    return [&task, router, model](std::span<const ActionId> plan, Budget& budget, Random& random) {
      return router(task, *model, plan, budget, random);
    };
  };
  if (auto model = recognise_deliveries(task, mutex_groups, lasting)) {
    if (adjust) adjust(*model);
    return Recognised{"cargo", with(reroute, std::make_shared<const DeliveryModel>(std::move(*model)))};
  }
  if (const std::shared_ptr<TourMap> map = TourMap::recognise(task, lasting))
    return Recognised{"tour", with(retour, map)};
  return std::nullopt;
}

}  // namespace

std::optional<Router> find_router(const Grounding& grounding, Budget& lasting) {
  const GroundTask& task = grounding.task;
  if (const auto exact =
          task.objective ? std::nullopt : recognise_shape(task, grounding.mutex_groups, lasting, {})) {
    const auto solve = [reroute = exact->reroute](Search& search) {
      if (auto plan = reroute(search.known, search.budget, search.random)) search.report(std::move(*plan));
    };
    return Router{exact->shape, solve};
  }

  const auto roles = std::make_shared<const rework::Roles>(task, lasting);
  if (roles->prices.empty() || grounding.atom_predicates.empty()) return std::nullopt;
  const auto outline = std::make_shared<const Outline>(grounding, *roles);
  const auto rough = recognise_shape(outline->task, outline->mutex_groups, lasting,
                                     [&](DeliveryModel& model) { outline->limit_loads(task, model); });
  if (!rough) return std::nullopt;
  const auto solve = [roles, outline, ways = std::make_shared<rework::Ways>(*roles, lasting),
                      reroute = rough->reroute](Search& search) {
    const std::optional<GroundPlan> known = outline->outline_of(search.known);
    if (!known) return;
    const Ticks for_mending = search.budget.left() / 3;
    search.budget.shorten(2 * for_mending);
    const std::optional<GroundPlan> proposal = reroute(*known, search.budget, search.random);
    search.budget.renew(for_mending);
    if (proposal) rework::adopt(search, *ways, outline->original_of(*proposal));
  };
  return Router{rough->shape, solve, false};
}

}  // namespace bdpo2
