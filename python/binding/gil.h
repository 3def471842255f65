#pragma once

#include <pybind11/pybind11.h>

#include <exception>
#include <optional>
#include <type_traits>
#include <utility>

namespace bdpo2::python {

// Lets other Python threads run during `work`. At exit the interpreter unwinds a daemon thread that asks for
// the lock, which would abort the process if that happened in a destructor, as with gil_scoped_release.
template <typename Work>
auto without_gil(const Work& work) {
  std::optional<std::invoke_result_t<Work>> result;
  std::exception_ptr error;
  PyThreadState* const state = PyEval_SaveThread();
  try {
    result.emplace(work());
  } catch (...) {
    error = std::current_exception();
  }
  PyEval_RestoreThread(state);
  if (!result) std::rethrow_exception(error);
  return std::move(*result);
}

}  // namespace bdpo2::python
