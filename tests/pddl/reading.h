// Reads texts as a user's files are read, and sums up what came of it in one line.
#pragma once

#include <string>

#include "bdpo2/error.h"
#include "fixtures/catch.h"
#include "pddl/plans/plan_reader.h"
#include "pddl/tasks/task_reader.h"
#include "pddl/validation/validator.h"

namespace bdpo2::pddl {

inline std::string sample(const std::string& name) {
  return read_source(BDPO2_SAMPLES "/" + name).text;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t position = text.find(from);
  REQUIRE(position != std::string::npos);
  return text.replace(position, from.size(), to);
}

inline std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

// A .sas task, or a domain and a problem in one text.
inline LiftedTask task_of(const std::string& bytes, Warnings& warnings) {
  const Source source = decode_source("task", bytes);
  return is_sas(source) ? read_sas_task(source, warnings) : read_task(source, source, warnings);
}

// What `work` returns, or "invalid: ...", "bad: ..." or "unsupported: ..." for its error.
template <typename Work>
std::string result_of(const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::invalid_plan) return std::string("invalid: ") + error.what();
    return (error.kind() == Error::Kind::unsupported ? "unsupported: " : "bad: ") + std::string(error.what());
  }
}

// "cost 3" for a valid plan, and then a line for each warning.
inline std::string outcome(const std::string& task_bytes, const std::string& plan_bytes) {
  return result_of([&] {
    Warnings warnings;
    const LiftedTask task = task_of(task_bytes, warnings);
    const Verdict verdict =
        validate(task, read_plan(task, decode_source("plan", plan_bytes), warnings).steps);
    if (!verdict.valid) return "invalid: " + verdict.reason;
    std::string text = "cost " + verdict.exact_cost.text();
    for (const std::string& warning : warnings) text += "\nwarning: " + warning;
    return text;
  });
}

inline void check_says(const std::string& result, const std::string& start, const std::string& part) {
  INFO(result);
  CHECK(result.substr(0, start.size()) == start);
  CHECK_THAT(result, ContainsSubstring(part));
}

inline std::string task_text(const std::string& domain, const std::string& problem) {
  return "(define (domain d) " + domain + ")\n(define (problem p) (:domain d) " + problem + ")";
}

const std::string kPostPlan = "(start)\n(load box ayr)\n(drive ayr bath)\n(drop box bath)\n";

}  // namespace bdpo2::pddl
