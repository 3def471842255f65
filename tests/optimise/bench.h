// Drives an engine without the flow graph, so that a test decides which slice runs when.
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "fixtures/lone_host.h"
#include "improvers/recipes.h"
#include "optimise/engine.h"
#include "optimise/runs.h"

namespace bdpo2::fixtures {

class Bench {
 public:
  Bench(Grounding given, Settings chosen, unsigned workers = kPlainThreads)
      : grounding(std::move(given)), settings(with_threads(std::move(chosen), workers)) {
    ready = engine.advance(nullptr);
  }

  void run(std::size_t index) {
    const SlicePtr done = ready.at(index);
    ready.erase(ready.begin() + static_cast<std::ptrdiff_t>(index));
    LoneHost host;
    done->run(host);
    for (SlicePtr& slice : engine.advance(done)) ready.push_back(std::move(slice));
  }

  // In the order in which they were handed out.
  void run_until(const std::function<bool()>& is_enough) {
    while (!ready.empty() && !is_enough()) run(0);
  }

  RunOutcome finish() {
    stop.request_stop();
    run_until([] { return false; });
    return engine.outcome();
  }

  ~Bench() { finish(); }

  Grounding grounding;
  Settings settings;
  std::vector<Discovery> shown;
  RunListener listener{[this](const Discovery& discovery) { return shown.push_back(discovery), true; }, {}};
  std::stop_source stop;
  Toolkit tools{grounding, settings.threads, kTestMemory};
  Engine engine{grounding,   true,     settings,        recipes_for(settings, tools),
                kTestMemory, listener, stop.get_token()};
  std::vector<SlicePtr> ready;

 private:
  static Settings with_threads(Settings chosen, unsigned workers) {
    chosen.threads = workers;
    return chosen;
  }
};

}  // namespace bdpo2::fixtures
