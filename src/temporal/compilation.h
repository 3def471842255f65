// A timed task as a classical one, whose plans are the sequences that the scheduler gives times.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <tuple>
#include <vector>

#include "pddl/timed/timed_task.h"
#include "temporal/forms.h"
#include "temporal/roles.h"
#include "temporal/sequencing.h"

namespace bdpo2::temporal {

enum class Part : std::uint8_t { whole, start, end, literals };

// What a classical schema stands for. That of an end comes right after that of its start.
struct Origin {
  Part part = Part::whole;
  pddl::SchemaId source = 0;                      // An action, or timed literals.
  std::optional<pddl::Expression> duration = {};  // As in Form. For timed literals, their time.
};

struct Compilation {
  // It has no metric. It starts where the kept steps leave off, and lacks what is the scheduler's (roles.h).
  pddl::LiftedTask task;
  std::vector<Origin> origins;  // By schema.

  // These keep their times, and no other step starts before the last of them.
  pddl::TimedPlan kept;
  std::map<std::size_t, pddl::SchemaId>
      running;  // Those that have not ended by then, with their starts' schemas.
};

class Compiler {
 public:
  // With `adds_whole_forms`, an action that `roles` splits can also be taken whole. Throws Error
  // (invalid_plan) if `kept` cannot be carried out.
  Compiler(const pddl::TimedTask& timed, const Roles& roles, pddl::TimedPlan kept, bool adds_whole_forms);

  // Which steps of a plan that begins with the kept ones must be split.
  std::vector<bool> splits_in(const pddl::TimedPlan& plan) const;
  // Adds the schemas that its steps need beyond the usual ones.
  pddl::LiftedPlan add_plan(const pddl::TimedPlan& plan, const Sequence& sequence);
  Compilation finish();

 private:
  // A form for some steps of the given plans only.
  struct Special {
    pddl::SchemaId schema = 0;
    pddl::PredicateId only_for = 0;
    std::optional<pddl::FunctionId> duration;
    std::optional<pddl::PredicateId> running;
    std::map<std::vector<pddl::ObjectId>, std::optional<pddl::Number>> steps;  // With their durations.
  };
  using Running = std::map<std::pair<pddl::SchemaId, std::vector<pddl::ObjectId>>, std::size_t>;

  pddl::SchemaId add_form(const Form& form, std::optional<pddl::PredicateId>& running);
  void start_after_kept_steps();
  void add_literals();
  pddl::SchemaId schema_for(const pddl::TimedPlan& plan, std::size_t index, bool is_split,
                            const Running& running);
  Special& special_for(const pddl::PlanStep& step, bool is_split, const std::optional<pddl::Number>& duration,
                       const Running& running);
  void leave_windows_to_scheduler();
  void leave_numbers_to_scheduler();

  const pddl::TimedTask& timed_;
  const Roles& roles_;
  Compilation result_;
  pddl::LiftedTask& task_ = result_.task;
  std::vector<pddl::SchemaId> usual_;  // By action: its first form.
  // By action, whether they are split, and whether they have a duration.
  std::map<std::tuple<pddl::SchemaId, bool, bool>, std::vector<Special>> specials_;
  std::map<std::size_t, pddl::SchemaId> literals_;  // Those that are steps of a sequence.
};

}  // namespace bdpo2::temporal
