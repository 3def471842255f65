#pragma once

#include <algorithm>
#include <exception>
#include <string>
#include <string_view>
#include <vector>

namespace bdpo2 {

// What went wrong without ending the run.
class FaultLog {
 public:
  void add(const std::string& fault) {
    const bool is_new = std::find(faults_.begin(), faults_.end(), fault) == faults_.end();
    if (is_new && faults_.size() < kCapacity) faults_.push_back(fault);
  }

  // Runs `work` and logs whatever it throws. Returns whether it threw nothing.
  template <typename Work>
  bool guard(std::string_view source, const Work& work) {
    try {
      work();
      return true;
    } catch (const std::exception& error) {
      add(std::string(source) + ": " + error.what());
    } catch (...) {
      add(std::string(source) + ": unknown exception");
    }
    return false;
  }

  std::vector<std::string> list() const { return faults_; }

 private:
  // A fault tends to recur for as long as the run lasts.
  static constexpr std::size_t kCapacity = 32;

  std::vector<std::string> faults_;
};

}  // namespace bdpo2
