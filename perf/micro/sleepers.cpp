#include "sleepers.h"

#include <sys/prctl.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <memory>
#include <thread>
#include <utility>

#include "support/stopwatch.h"

namespace bdpo2::perf {
namespace {

// A sleeper looks this often whether it was told to stop.
constexpr double kLongestNap = 0.02;

class MovesBy final : public Neighbourhood {
 public:
  using Attempt = std::function<MoveResult(const FootholdPtr&, Walker&, Budget&)>;

  explicit MovesBy(Attempt attempt) : attempt_(std::move(attempt)) {}

  MoveResult attempt(const FootholdPtr& from, Walker& walker, Budget& budget) override {
    return attempt_(from, walker, budget);
  }

 private:
  Attempt attempt_;
};

template <typename Search>
auto recorded(std::vector<RecordedSearch>& searches, const Budget& budget, const Search& search) {
  const Stopwatch watch;
  const Ticks start = budget.spent();
  auto result = search();
  searches.push_back({watch.seconds(), budget.spent() - start, result.plan.has_value()});
  return result;
}

}  // namespace

void Sleep::in_place_of(const RecordedSearch& search, Budget& budget) {
  // By default Linux may wake a thread 50 microseconds late, which is as long as the shortest searches.
  [[maybe_unused]] thread_local const int has_exact_timer = prctl(PR_SET_TIMERSLACK, 1);
  const double seconds = stretch_ * search.seconds;
  const Stopwatch watch;
  for (double left = seconds; left > 0 && !budget.stopped(); left = seconds - watch.seconds()) {
    std::this_thread::sleep_for(std::chrono::duration<double>(std::min(left, kLongestNap)));
  }
  seconds_ += std::min(seconds, watch.seconds());
  budget.spend(search.ticks);
}

bool Recording::empty() const {
  return subplanners_.empty() &&
         std::all_of(moves_.begin(), moves_.end(), [](auto& kind) { return kind.empty(); });
}

Settings Recording::recorders(Settings settings) {
  for (NamedSubplanner& subplanner : settings.subplanners) {
    subplanner.search = [this, search = subplanner.search](const GroundTask& task,
                                                           std::span<const ActionId> known, Budget& budget,
                                                           Random& random) {
      return recorded(subplanners_, budget, [&] { return search(task, known, budget, random); });
    };
  }
  moves_.resize(settings.moves.size());
  for (std::size_t index = 0; index < moves_.size(); ++index) {
    MoveKind& kind = settings.moves[index];
    kind.make = [&searches = moves_[index], make = kind.make](const Grounding& grounding, Budget& set_up) {
      const std::shared_ptr<Neighbourhood> real = make(grounding, set_up);
      const auto attempt = [&searches, real](const FootholdPtr& from, Walker& walker, Budget& budget) {
        return recorded(searches, budget, [&] { return real->attempt(from, walker, budget); });
      };
      return real ? std::make_unique<MovesBy>(attempt) : nullptr;
    };
  }
  return settings;
}

Settings Recording::sleepers(Settings settings, Sleep& sleep) const {
  for (NamedSubplanner& subplanner : settings.subplanners) {
    subplanner.search = [this, &sleep](const GroundTask&, std::span<const ActionId>, Budget& budget,
                                       Random& random) {
      if (!subplanners_.empty()) sleep.in_place_of(random.pick(subplanners_), budget);
      return SearchResult{};
    };
  }
  for (std::size_t index = 0; index < moves_.size(); ++index) {
    const std::vector<RecordedSearch>& searches = moves_[index];
    const auto attempt = [&searches, &sleep](const FootholdPtr& from, Walker& walker, Budget& budget) {
      const RecordedSearch& search = walker.random.pick(searches);
      sleep.in_place_of(search, budget);
      return MoveResult{"sleep", kWholePlan, search.moved ? std::optional(from->plan) : std::nullopt};
    };
    settings.moves[index].make = [&searches, attempt](const Grounding&, Budget&) {
      return searches.empty() ? nullptr : std::make_unique<MovesBy>(attempt);
    };
  }
  return settings;
}

}  // namespace bdpo2::perf
