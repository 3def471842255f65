// The kernel's figures on the machine, as far as this process's control groups let it use it.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <mutex>
#include <optional>
#include <vector>

#include "support/stopwatch.h"

namespace bdpo2::api {

// Control groups may be of version 1 or 2. The tightest of the process's own and their ancestors counts.
class Machine {
 public:
  // `root` holds proc and sys.
  explicit Machine(const std::filesystem::path& root = "/");

  std::optional<double> cpu_quota() const { return cpu_quota_; }
  double total_bytes() const { return total_bytes_; }
  // What can be allocated now without swapping. Cached files count as available.
  double available_bytes() const;

 private:
  struct LimitedGroup {
    std::filesystem::path folder;
    double bytes;
  };

  std::filesystem::path meminfo_;
  std::vector<LimitedGroup> limited_groups_;
  std::optional<double> cpu_quota_;
  double total_bytes_;
};

// Tells when other programs leave too little memory. Any thread may ask, and often.
class MemoryWatch {
 public:
  static constexpr double kLookSeconds = 0.02;

  explicit MemoryWatch(Machine machine = Machine(), double look_seconds = kLookSeconds);

  // What is available beyond a reserve. Less than 0 means that the machine is short.
  std::int64_t spare_bytes();
  double reserve_bytes() const { return reserve_; }

 private:
  Machine machine_;
  double look_seconds_;
  double reserve_;
  std::atomic<std::int64_t> spare_;
  std::mutex mutex_;
  Stopwatch since_look_;
};

std::size_t resident_bytes();
std::size_t peak_resident_bytes();

}  // namespace bdpo2::api
