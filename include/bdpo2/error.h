#pragma once

#include <stdexcept>
#include <string>

namespace bdpo2 {

/// What the library throws. The message is ready to show: it names file, place and cause.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    invalid_plan,  ///< The files are well formed, but the plan does not solve the task.
    bad_input,     ///< A bad option, or input that is unreadable, malformed or past a limit.
    unsupported,   ///< PDDL that is not supported, such as continuous effects.
    no_plan,       ///< No plan was given and none was found.
    internal,      ///< A fault of the library.
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}

  Kind kind() const noexcept { return kind_; }

 private:
  Kind kind_;
};

}  // namespace bdpo2
