// Small numeric tasks, ground with a plan and for plans of any cost.
#pragma once

#include <string>

#include "fixtures/catch.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/task_reader.h"
#include "task/grounder.h"

namespace bdpo2 {

inline Grounding ground_example(const std::string& domain, const std::string& problem,
                                const std::string& plan) {
  const pddl::Source source{
      "task", "(define (domain d) " + domain + ") (define (problem p) (:domain d) " + problem + ")"};
  pddl::Warnings warnings;
  const pddl::LiftedTask task = pddl::read_task(source, source, warnings);
  return ground(task, pddl::read_plan(task, {"plan", plan}, warnings).steps,
                {.stop = {}, .aim = GroundingAim::any_plan})
      .value();
}

// A bucket takes 10 litres at the tap, two at a time. Each plant gets one litre at a time.
inline Grounding garden(const std::string& start, const std::string& goal, const std::string& plan) {
  return ground_example(
      "(:constants rose fern) (:functions (bucket) (watered ?p))"
      "(:action fill :precondition (<= (bucket) 8) :effect (increase (bucket) 2))"
      "(:action pour :parameters (?p) :precondition (>= (bucket) 1)"
      "  :effect (and (decrease (bucket) 1) (increase (watered ?p) 1)))",
      "(:init (= (watered rose) 0) (= (watered fern) 0) (= (bucket) " + start + ")) (:goal (and " + goal +
          "))",
      plan);
}

}  // namespace bdpo2
