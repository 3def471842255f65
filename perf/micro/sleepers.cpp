#include "sleepers.h"

#include <sys/prctl.h>

#include <algorithm>
#include <chrono>
#include <thread>

#include "support/stopwatch.h"

namespace bdpo2::perf {
namespace {

// A sleeper looks this often whether it was told to stop.
constexpr double kLongestNap = 0.02;

// Replaces each subplanner of a kind of move by `wrap` of it.
template <typename Wrap>
void wrap_subplanners(MoveKind& kind, const Wrap& wrap) {
  kind.methods = [wrap, real = kind.methods](const Grounding& grounding, Budget& budget) {
    std::vector<Method> methods = real(grounding, budget);
    for (Method& method : methods) {
      for (Subplanner& subplanner : method.styles) subplanner = wrap(subplanner);
    }
    return methods;
  };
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
  return std::all_of(moves_.begin(), moves_.end(), [](auto& kind) { return kind.empty(); });
}

Settings Recording::recorders(Settings settings) {
  moves_.resize(settings.moves.size());
  for (std::size_t index = 0; index < moves_.size(); ++index) {
    wrap_subplanners(settings.moves[index], [&searches = moves_[index]](const Subplanner& real) {
      return [&searches, real](Search& search) {
        const Stopwatch watch;
        const Ticks start = search.budget.spent();
        real(search);
        searches.push_back({watch.seconds(), search.budget.spent() - start, search.plan().has_value()});
      };
    });
  }
  return settings;
}

Settings Recording::sleepers(Settings settings, Sleep& sleep) const {
  for (std::size_t index = 0; index < moves_.size(); ++index) {
    MoveKind& kind = settings.moves[index];
    if (moves_[index].empty()) kind.share = 0;
    wrap_subplanners(kind, [&searches = moves_[index], &sleep](const Subplanner&) {
      return [&searches, &sleep](Search& search) {
        const RecordedSearch& recorded = search.random.pick(searches);
        sleep.in_place_of(recorded, search.budget);
        if (recorded.found) search.report({search.known.begin(), search.known.end()});
      };
    });
  }
  return settings;
}

}  // namespace bdpo2::perf
