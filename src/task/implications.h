#pragma once

#include <vector>

#include "task/ground_task.h"

namespace bdpo2 {

// Finds basic facts that vouch for a derived one. If a derived fact can never become false again, and each
// action that adds a basic fact needs it, then it holds wherever that fact does.
class Implications {
 public:
  explicit Implications(const GroundTask& task);

  // In every reachable state.
  bool implies(Fact basic, Fact derived) const;

 private:
  const GroundTask& task_;
  std::vector<bool> may_be_lost_;  // By fact.
  Rows<ActionId> adders_;          // By basic fact.
};

}  // namespace bdpo2
