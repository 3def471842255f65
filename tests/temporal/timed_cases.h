#pragma once

#include <string>

#include "bdpo2/bdpo2.h"
#include "fixtures/catch.h"
#include "pddl/source.h"

namespace bdpo2 {

inline Task timed_task(const std::string& domain, const std::string& problem) {
  return Task::from_text("(define (domain d) " + domain + ")",
                         "(define (problem p) (:domain d) " + problem + ")");
}

inline std::string project_file(const std::string& path) {
  return pddl::read_source(BDPO2_ROOT "/" + path).text;
}

inline Task robots() {
  return Task::from_text(project_file("examples/robots/domain.pddl"),
                         project_file("examples/robots/problem.pddl"));
}

// "cost 3", or why the plan is invalid.
inline std::string verdict(const Task& task, const std::string& plan) {
  const Validation validation = validate(Plan::from_text(task, plan));
  return validation.valid ? "cost " + validation.cost.text() : validation.reason;
}

// "unsupported: ..." or "error: ..." for what `work` throws.
template <typename Work>
std::string refusal(const Work& work) {
  try {
    work();
  } catch (const Error& error) {
    return (error.kind() == Error::Kind::unsupported ? "unsupported: " : "error: ") +
           std::string(error.what());
  }
  return "nothing was thrown";
}

inline Options briefly(std::uint64_t work = 3000) {
  Options options;
  options.threads = 1;
  options.time_limit.reset();
  options.work_limit = work;
  return options;
}

// It ends at a plan of that cost, and fails the test if the run survives a fault.
template <typename Input>
Solution solved(const Input& input, const std::string& target, Options options = briefly(300'000)) {
  options.target_cost = PlanCost::from_text(target);
  const Result result = optimise(input, options);
  CAPTURE(result.statistics.faults);
  CHECK(result.statistics.faults.empty());
  CHECK(result.ending != Ending::optimal);
  return result.best;
}

const std::string kCellar = R"(
  (:predicates (light) (hand) (unused ?m) (broken ?f) (mended ?f))
  (:durative-action strike :parameters (?m) :duration (= ?duration 5) :condition (at start (unused ?m))
    :effect (and (at start (not (unused ?m))) (at start (light)) (at end (not (light)))))
  (:durative-action mend :parameters (?f) :duration (= ?duration 2)
    :condition (and (at start (hand)) (at start (broken ?f)) (over all (light)))
    :effect (and (at start (not (hand))) (at end (hand)) (at end (mended ?f)))))";
const std::string kTwoFuses =
    "(:objects m1 m2 f1 f2) (:init (hand) (unused m1) (unused m2) (broken f1) (broken f2)) "
    "(:goal (and (mended f1) (mended f2)))";

}  // namespace bdpo2
